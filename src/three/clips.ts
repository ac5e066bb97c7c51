// Gives each track of a scene's clips the rule of the property that it animates.
import { addToGroup } from '../core/mesh/groups.js';
import { applied, changesNothing, type Rule } from '../core/quantities/rule.js';
import * as quantities from '../core/quantities/table.js';
import { type Edits, MATRIX_KEYS, type Property, QUATERNION_KEYS, VECTOR_KEYS } from './edits.js';
import type { Frames, ObjectRules } from './frames.js';
import type { Model } from './model.js';
import { type ClipLike, nameOf, type SceneObject, type TrackLike } from './object-like.js';
import { type SceneGraph, topOf } from './scene-graph.js';
import { readTrackPath, type TrackPath, type TrackTarget, TrackTargets, withKey } from './track-targets.js';

/** three's `AdditiveAnimationBlendMode`. */
const ADDITIVE = 2501;

const TRANSFORM_PARTS = ['position', 'quaternion', 'scale', 'rotation'] as const;

export interface TrackChange {
  /** What an error calls the track. */
  readonly name: string;
  /** For one value. A track that has to stay as it is has none. */
  readonly rule: Rule | undefined;
  /** The new name: a track of one coordinate, such as `.position[y]`, follows it to its new axis. */
  readonly trackName: string;
}

interface Context {
  readonly graph: SceneGraph;
  readonly frames: Frames;
  readonly edits: Edits;
}

/** `edits` has to know the scene's properties already. */
export function planTracks(model: Model, context: Context): Map<TrackLike, TrackChange> {
  const { roots } = model;
  const targets = new TrackTargets();
  const changes = new Map<TrackLike, TrackChange>();
  const eulerAnimated = new Set<SceneObject>();
  const unbound: [ClipLike, TrackLike][] = [];
  let hasUnnamedEulerTrack = false;
  for (const [clip, players] of clipsWithPlayers(model, context.graph)) {
    for (const track of clip.tracks) {
      const path = readTrackPath(track.name);
      let isBound = false;
      for (const player of players) {
        const target = targets.find(path, player) ?? targets.find(path, roots[0]);
        if (!target) continue;
        isBound = true;
        const change = changeOf(clip, track, target.key, propertyAt(clip, track, target, context));
        checkAgrees(change, changes.get(track));
        changes.set(track, change);
        const owner = target.owner as SceneObject;
        if (target.holder === owner.rotation) eulerAnimated.add(owner);
      }
      if (!isBound) unbound.push([clip, track]);
      hasUnnamedEulerTrack ||=
        path.property === 'rotation' && !path.nodeName && !path.member && players === roots;
    }
  }
  for (const [clip, track] of unbound) {
    if (changes.has(track)) continue;
    const path = readTrackPath(track.name);
    // A node that is elsewhere in the scene does not convert, so neither does its track.
    const isElsewhere = roots.some((root) => root.parent && targets.find(path, topOf(root)));
    const property = isElsewhere ? undefined : propertyOfMissingNode(path, clip, context.frames);
    changes.set(track, changeOf(clip, track, path.component, property));
  }
  if (eulerAnimated.size > 0) {
    // A mixer may play the clip on any clone, whose nodes have the same names. A track with no name fits any object.
    const names = new Set(Array.from(eulerAnimated, ({ name }) => name).filter(Boolean));
    context.graph.forEach((object, rules) => {
      if (hasUnnamedEulerTrack || eulerAnimated.has(object) || names.has(object.name))
        planEulerAngles(object, rules, context);
    });
  }
  return changes;
}

/** Each clip, with the objects that it is played on: those that list it, or else the roots. */
function clipsWithPlayers({ roots, clips }: Model, graph: SceneGraph): Map<ClipLike, readonly SceneObject[]> {
  const listed = new Map<ClipLike, SceneObject[]>();
  let skinned: SceneObject | undefined;
  graph.forEach((object) => {
    if (object.animations?.length) for (const clip of object.animations) addToGroup(listed, clip, object);
    if (object.skeleton) skinned ??= object;
  });
  if (skinned && !clips && listed.size === 0) {
    throw new TypeError(
      `${nameOf(skinned)} has a skeleton, but no clips were found, and any that are missed would stay in the old ` +
        "axes: pass the loader's whole result, or the option animations, which is [] if there are none.",
    );
  }
  const all = new Map<ClipLike, readonly SceneObject[]>(listed);
  for (const clip of clips ?? []) if (!all.has(clip)) all.set(clip, roots);
  return all;
}

function propertyAt(
  clip: ClipLike,
  track: TrackLike,
  target: TrackTarget,
  context: Context,
): Property | undefined {
  const { graph, frames, edits } = context;
  const { holder, key } = target;
  const object = target.owner as SceneObject;
  const rules = graph.get(object);
  if (rules) {
    if (holder === object.rotation && !rules.local.hasSameAxes) {
      throw new RangeError(
        `${nameOfTrack(clip, track)} has Euler angles, which cannot be converted one by one for ${nameOf(object)}, ` +
          'as it or its parent is a camera, a light or a sprite: animate its quaternion instead.',
      );
    }
    if (object.isLight && key === 'decay' && frames.conversion.scale !== 1) {
      throw new RangeError(
        `${nameOfTrack(clip, track)} changes how a scale affects the light's intensity: remove it, or leave scale out.`,
      );
    }
    const part =
      holder === object.matrix.elements ? 'matrix' : TRANSFORM_PARTS.find((name) => holder === object[name]);
    if (part) return partOfTransform(part, rules, clip, frames);
  }
  return edits.propertiesOf(holder).find(({ keys }) => key === undefined || keys.includes(key));
}

/** A clip may be made for a fuller model, such as one with more bones. Its nodes are taken for ordinary objects. */
function propertyOfMissingNode(
  { member, property }: TrackPath,
  clip: ClipLike,
  frames: Frames,
): Property | undefined {
  if (member !== undefined && member !== 'bones') return undefined;
  return partOfTransform(property, frames.rulesFor(frames.world, frames.world), clip, frames);
}

function partOfTransform(
  part: string,
  { local, frame }: ObjectRules,
  clip: ClipLike,
  frames: Frames,
): Property | undefined {
  switch (part) {
    case 'position':
    case 'scale':
      return { keys: VECTOR_KEYS, rule: local[part] };
    case 'quaternion': {
      // An additive rotation follows the object's own, so it starts and ends in the object's frame.
      const { quaternion } = clip.blendMode === ADDITIVE ? frames.between(frame, frame) : local;
      return { keys: QUATERNION_KEYS, rule: quaternion };
    }
    case 'rotation':
      return { keys: VECTOR_KEYS, rule: quantities.axialVector.rule(frames.within(frame)) };
    case 'matrix':
      return { keys: MATRIX_KEYS, rule: local.matrix };
    default:
      return undefined;
  }
}

/** Each Euler angle follows its axis, and the order changes to match. */
function planEulerAngles(
  { rotation }: SceneObject,
  { local, frame }: ObjectRules,
  { frames, edits }: Context,
): void {
  if (!local.hasSameAxes) return;
  const rule = quantities.axialVector.rule(frames.within(frame));
  const [x, y, z] = applied(rule, [rotation.x, rotation.y, rotation.z]);
  const order = [...rotation.order].map((axis) => 'XYZ'[rule.sources.indexOf('XYZ'.indexOf(axis))]).join('');
  edits.later(() => rotation.set(x, y, z, order));
}

function nameOfTrack(clip: ClipLike, track: TrackLike): string {
  return `AnimationClip '${clip.name}', track '${track.name}'`;
}

function changeOf(
  clip: ClipLike,
  track: TrackLike,
  key: string | undefined,
  property: Property | undefined,
): TrackChange {
  const name = nameOfTrack(clip, track);
  const unchanged = { name, rule: undefined, trackName: track.name };
  if (!property || changesNothing(property.rule)) return unchanged;
  const { keys, rule } = property;
  // Tangents and additive values are differences, to which nothing may be added.
  if (rule.scalings?.some(({ addend }) => addend !== 0)) {
    throw new RangeError(`${name} cannot be mirrored: remove it, and make a new one afterwards.`);
  }
  if (key === undefined) return { ...unchanged, rule };
  const index = rule.sources.indexOf(keys.indexOf(key));
  if (index < 0) return unchanged;
  if (rule.mixes?.some(({ indices }) => indices.includes(index))) {
    throw new RangeError(
      `${name} has one number of a quaternion, which mixes with the others: animate all four.`,
    );
  }
  return { name, rule: ruleForOne(rule, index), trackName: withKey(track.name, key, keys[index]) };
}

/** What the rule does to the one number that lands at `index`. */
function ruleForOne({ signs, scalings = [] }: Rule, index: number): Rule {
  const own = scalings.filter((scaling) => scaling.index === index);
  return { sources: [0], signs: [signs[index]], scalings: own.map((scaling) => ({ ...scaling, index: 0 })) };
}

function checkAgrees(change: TrackChange, earlier: TrackChange | undefined): void {
  if (!earlier || (earlier.trackName === change.trackName && isSameRule(earlier.rule, change.rule))) return;
  throw new RangeError(
    `${change.name} is shared by objects or clips that convert differently, such as a camera and a mesh: ` +
      'give each its own clip.clone().',
  );
}

function isSameRule(a: Rule | undefined, b: Rule | undefined): boolean {
  return a === b || JSON.stringify(a) === JSON.stringify(b);
}
