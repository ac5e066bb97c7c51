// The spatial properties of each class of object and material, other than transforms and geometries.
import type { Conversion } from '../core/conventions/conversion.js';
import { identity } from '../core/conventions/signed-permutation.js';
import { applied, changesNothing, type Rule, reordered } from '../core/quantities/rule.js';
import type { Quantity } from '../core/quantities/table.js';
import * as quantities from '../core/quantities/table.js';
import { type Edits, VECTOR_KEYS } from './edits.js';
import type { Frames } from './frames.js';
import { type Euler, type Material, nameOf, type Plane, type SceneObject } from './object-like.js';
import type { SceneGraph } from './scene-graph.js';

/** three's `ObjectSpaceNormalMap`. */
const OBJECT_SPACE_NORMAL_MAP = 1;
/** Of a box's six numbers, the least and the greatest x. */
const LEFT_AND_RIGHT = [0, 3];

interface Context {
  readonly graph: SceneGraph;
  readonly frames: Frames;
  readonly edits: Edits;
  /** The quantity's rule under the whole scene's conversion, derived once. */
  rule(quantity: Quantity): Rule;
}

export function planProperties(graph: SceneGraph, frames: Frames, edits: Edits): void {
  const rules = new Map<Quantity, Rule>();
  const rule = (quantity: Quantity): Rule => {
    const found = rules.get(quantity) ?? quantity.rule(frames.conversion);
    rules.set(quantity, found);
    return found;
  };
  const context = { graph, frames, edits, rule };
  const materials = new Map<Material, SceneObject>();
  graph.forEach((object, { local }) => {
    const { material, pivot } = object;
    if (pivot) edits.convert(pivot, VECTOR_KEYS, local.position);
    if (object.skeleton) planSkin(object, context);
    if (object.isCamera) planCamera(object, context);
    if (object.isLight) planLight(object, context);
    if (object.isScene) planFogAndEnvironment(object, context);
    if (object.isSprite && object.center)
      edits.convert(object.center, ['x'], rule(quantities.screenFraction));
    if (object.isLOD) for (const level of object.levels ?? []) planLengths(level, ['distance'], context);
    if (object.panner) planLengths(object.panner, ['refDistance', 'maxDistance'], context);
    if (object.clippingPlanes) planPlanes(object.clippingPlanes, context);
    if (Array.isArray(material)) for (const each of material) materials.set(each, object);
    else if (material) materials.set(material as Material, object);
  });
  for (const [material, user] of materials) if (material) planMaterial(material, user, context);
}

function planLengths(holder: object, keys: readonly string[], { edits, rule }: Context): void {
  for (const key of keys) edits.convert(holder, [key], rule(quantities.length));
}

function planPlanes(planes: readonly Plane[], context: Context): void {
  for (const plane of planes) {
    context.edits.convert(plane.normal, VECTOR_KEYS, context.rule(quantities.direction));
    planLengths(plane, ['constant'], context);
  }
}

function planSkin(mesh: SceneObject, { graph, frames, edits, rule }: Context): void {
  edits.convertMatrix(mesh.bindMatrix, rule(quantities.transform));
  edits.convertMatrix(mesh.bindMatrixInverse, rule(quantities.transform));
  const { bones = [], boneInverses = [] } = mesh.skeleton ?? {};
  for (const [index, bone] of bones.entries()) {
    const frame = bone ? graph.get(bone)?.frame : frames.world;
    if (!frame) {
      throw new RangeError(
        `${nameOf(mesh)} is bound to ${nameOf(bone as SceneObject)}, which is not below root: ` +
          'convert an object that holds both. To copy a skinned mesh with its bones, use SkeletonUtils.clone.',
      );
    }
    edits.convertMatrix(boneInverses[index], frames.between(frame, frames.world).matrix);
  }
}

/** Under a mirror the camera sees a mirror image, so a view that is off centre moves to the other side. */
function planCamera(camera: SceneObject, context: Context): void {
  const { frames, edits, rule } = context;
  const own = frames.within(frames.aimed);
  // `lookAt` reads it, so it decides which side of a shadow map or a spot light's picture is up.
  edits.convert(camera.up, VECTOR_KEYS, rule(quantities.direction));
  edits.convertMatrix(camera.matrixWorldInverse, rule(quantities.worldToCamera));
  planLengths(camera, ['near', 'far', 'focus', 'top', 'bottom'], context);
  edits.convert(camera, ['left', 'right'], reordered(quantities.bounds.rule(own), LEFT_AND_RIGHT));
  edits.convert(camera, ['filmOffset'], rule(quantities.screenShift));
  const { view } = camera;
  if (view) {
    const margins = view.fullWidth - view.width;
    const [shift] = applied(rule(quantities.screenShift), [view.offsetX - margins / 2]);
    edits.later(() => Object.assign(view, { offsetX: margins / 2 + shift }));
  }
  planProjection(camera, own, edits);
}

/** `updateProjectionMatrix` would lose a matrix that was set by hand. */
function planProjection(
  { projectionMatrix, projectionMatrixInverse }: SceneObject,
  own: Conversion,
  edits: Edits,
): void {
  if (!projectionMatrix) return;
  const { elements } = projectionMatrix;
  const mirrored = applied(quantities.transform.rule({ ...own, scale: 1 }), elements);
  const kind = elements[15] === 0 ? quantities.perspective : quantities.orthographic;
  const scaled = applied(kind.rule({ ...own, camera: identity(3) }), mirrored);
  edits.later(() => {
    Object.assign(elements, scaled);
    projectionMatrixInverse?.copy(projectionMatrix).invert();
  });
}

function planLight(light: SceneObject, context: Context): void {
  const { frames, edits, rule } = context;
  const { decay, shadow } = light;
  edits.convert(light.up, VECTOR_KEYS, rule(quantities.direction));
  planLengths(light, ['distance', 'width', 'height'], context);
  if (decay !== undefined) {
    // The table's intensity is for a decay of 2. The picture stays the same with s to the power of the decay.
    const { conversion } = frames;
    const intensity = quantities.intensity.rule({ ...conversion, scale: conversion.scale ** (decay / 2) });
    edits.convert(light, ['intensity'], intensity);
    edits.declare(light, ['power'], intensity);
  }
  // An area light's intensity stays, so its power grows with its area.
  if (light.isRectAreaLight) edits.declare(light, ['power'], rule(quantities.intensity));
  if (shadow) {
    planCamera(shadow.camera, context);
    planLengths(shadow, ['normalBias'], context);
    edits.later(() => Object.assign(shadow, { needsUpdate: true }));
  }
}

function planFogAndEnvironment(scene: SceneObject, context: Context): void {
  const { fog, background, backgroundRotation, environment, environmentRotation } = scene;
  if (fog) {
    planLengths(fog, ['near', 'far'], context);
    context.edits.convert(fog, ['density'], context.rule(quantities.perLength));
  }
  if (background?.isTexture && backgroundRotation) planPanorama(scene, backgroundRotation, context);
  if (environment && environmentRotation) planPanorama(scene, environmentRotation, context);
}

/** A picture cannot be mirrored, so it turns as a camera does, which keeps its top and its front. */
function planPanorama({ quaternion }: SceneObject, angles: Euler, { edits, rule }: Context): void {
  if (changesNothing(rule(quantities.cameraRotation))) return;
  const turn = quaternion.clone().setFromEuler(angles);
  const [x, y, z, w] = applied(rule(quantities.cameraRotation), [turn.x, turn.y, turn.z, turn.w]);
  edits.changed.add(angles);
  edits.later(() => angles.setFromQuaternion(turn.set(x, y, z, w)));
}

function planMaterial(material: Material, user: SceneObject, context: Context): void {
  const { edits, rule } = context;
  const { normalMap, normalMapType, clippingPlanes, envMap, envMapRotation } = material;
  if (normalMap && normalMapType === OBJECT_SPACE_NORMAL_MAP && !changesNothing(rule(quantities.direction))) {
    throw new RangeError(
      `${nameOf(user)} has a normal map in object space, whose pixels hold the old axes: ` +
        'use one in tangent space, or take the map off and bake a new one afterwards.',
    );
  }
  planLengths(material, ['thickness', 'attenuationDistance', 'dashSize', 'gapSize', 'dashOffset'], context);
  if (material.displacementMap) planLengths(material, ['displacementScale', 'displacementBias'], context);
  if (material.worldUnits) planLengths(material, ['linewidth'], context);
  if (material.sizeAttenuation) planLengths(material, ['size'], context);
  if (user.isSprite) edits.convert(material, ['rotation'], rule(quantities.screenShift));
  if (clippingPlanes) planPlanes(clippingPlanes, context);
  if (envMap && envMapRotation) planPanorama(user, envMapRotation, context);
}
