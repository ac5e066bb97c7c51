// What is known of each extension. One whose spatial data is plain JSON needs only an entry here.

import { changesNothing } from '../../../core/quantities/rule.js';
import * as quantities from '../../../core/quantities/table.js';
import type { FileTask } from '../../converter.js';
import { type Extensible, type Gltf, isObject, MESHOPT_EXTENSIONS } from '../document/schema.js';
import { forEachProperty } from '../document/traverse.js';
import { type AimedPart, type ExtensionDescription, fieldsOf } from './description.js';
import { PHYSICS_EXTENSIONS } from './physics.js';
import { matchesOf, valueAt } from './pointers.js';
import { changesAxes, changesUnits, reportUnconvertible } from './unconvertible.js';
import { VENDOR_EXTENSIONS } from './vendors.js';
import { VRM_EXTENSIONS } from './vrm.js';

export const DRACO_EXTENSION = 'KHR_draco_mesh_compression';
export const SPLAT_EXTENSION = 'KHR_gaussian_splatting';
export const MANIFOLD_EXTENSION = 'EXT_mesh_manifold';
export const RESTART_EXTENSION = 'EXT_mesh_primitive_restart';
export const SINGLE_ROOT_EXTENSION = 'GODOT_single_root';

/** One part with no `key`: the whole of a node's extension points along its local −z. */
const AIMED: readonly AimedPart[] = [{}];

/** The extensions that are known to hold spatial data. */
const SPATIAL: Record<string, ExtensionDescription> = {
  KHR_lights_punctual: {
    aimedParts: AIMED,
    properties: fieldsOf('/extensions/KHR_lights_punctual/lights/*', {
      range: quantities.length,
      intensity: {
        quantity: quantities.intensity,
        defaultValue: 1,
        appliesTo: ({ type }) => type === 'point' || type === 'spot',
      },
    }),
  },
  EXT_lights_ies: {
    aimedParts: AIMED,
    properties: fieldsOf('/nodes/*/extensions/EXT_lights_ies', {
      multiplier: { quantity: quantities.intensity, defaultValue: 1 },
    }),
    unconvertible: [
      {
        pointers: ['/nodes/*/extensions/EXT_lights_ies'],
        isAffected: ({ conversion }) => conversion.determinant < 0,
        problem:
          'The lights of EXT_lights_ies keep their aim, but their profiles were not mirrored, which matters if one is lopsided.',
        // Most profiles are their own mirror image, and they are not read.
        report: 'warnIncomplete',
      },
    ],
  },
  EXT_lights_image_based: {
    unconvertible: [
      {
        // Its rotation cannot mirror, and its text does not say which way that turns the light.
        pointers: ['/extensions/EXT_lights_image_based/lights/*'],
        isInWorld: true,
        isAffected: changesAxes,
        problem:
          'The cube maps and harmonics of EXT_lights_image_based cannot follow a change of axes or a rotation.',
      },
    ],
  },
  KHR_materials_common: {
    aimedParts: AIMED,
    unconvertible: [
      {
        pointers: ['/extensions/KHR_materials_common/lights/*'],
        isAffected: (task, light) =>
          changesUnits(task) && /^(?:point|spot)$/.test(String(valueAt(light, ['type']))),
        problem: 'The attenuation of the lights of KHR_materials_common cannot be scaled.',
      },
    ],
  },
  KHR_audio_emitter: {
    aimedParts: AIMED,
    properties: fieldsOf('/extensions/KHR_audio_emitter/emitters/*/positional', {
      refDistance: { quantity: quantities.length, defaultValue: 1 },
      maxDistance: quantities.length,
    }),
  },
  KHR_materials_volume: {
    properties: fieldsOf('/materials/*/extensions/KHR_materials_volume', {
      thicknessFactor: quantities.length,
      attenuationDistance: quantities.length,
    }),
  },
  // Its root must have no transform.
  [SINGLE_ROOT_EXTENSION]: { fixedNodes: ['/scenes/*/nodes/*'] },
  ...VRM_EXTENSIONS,
  ...PHYSICS_EXTENSIONS,
  ...VENDOR_EXTENSIONS,
  // These are about accessors, and have code of their own.
  ...Object.fromEntries(MESHOPT_EXTENSIONS.map((name) => [name, {}])),
  [DRACO_EXTENSION]: {},
  [SPLAT_EXTENSION]: {},
  [MANIFOLD_EXTENSION]: {},
  [RESTART_EXTENSION]: {},
  EXT_mesh_gpu_instancing: {},
  KHR_animation_pointer: {},
  KHR_mesh_quantization: {},
};

/** These hold nothing in the model's axes or units. Iridescence has a thickness, but in nanometres. */
const NOT_SPATIAL = [
  /^KHR_materials_(?:anisotropy|clearcoat|diffuse_transmission|dispersion|emissive_strength|ior|iridescence)$/,
  /^KHR_materials_(?:pbrSpecularGlossiness|sheen|specular|transmission|unlit|variants|volume_scatter)$/,
  /^ADOBE_materials_(?:clearcoat_specular|clearcoat_tint|thin_transparency)$/,
  /^KHR_texture_(?:transform|basisu|ktx)$/,
  /^GOOGLE_texture_basis$/,
  /^(?:EXT|MSFT)_texture_(?:webp|avif|astc|dds)$/,
  /^KHR_node_(?:visibility|selectability|hoverability)$/,
  /^KHR_xmp(?:_json_ld)?$/,
  /^EXT_(?:mesh|instance)_features$/,
  /^MSFT_(?:lod|packing_\w+)$/,
  /^OMI_audio_(?:ogg_vorbis|opus)$/,
  /^(?:CESIUM_primitive_outline|KHR_mesh_primitive_restart)$/,
];

/** Any material's directions are in tangent space, which follows the mesh. But one may have lengths. */
const MATERIAL = /^(?:KHR|ADOBE)_materials_/;

/** By the name of the extension. */
export type Descriptions = ReadonlyMap<string, ExtensionDescription>;

/** Extensions with no known spatial data have no description. */
export function descriptionsOf(names: ReadonlySet<string>): Descriptions {
  return new Map(Object.entries(SPATIAL).filter(([name]) => names.has(name)));
}

/** The indices of the nodes that the descriptions' `fixedNodes` or `weightNodes` point to. */
export function nodesNamedAs(
  field: 'fixedNodes' | 'weightNodes',
  gltf: Gltf,
  descriptions: Descriptions,
): Set<unknown> {
  const pointers = [...descriptions.values()].flatMap((description) => description[field] ?? []);
  return new Set(matchesOf(gltf, pointers));
}

/** The extensions that a document or a part of one uses, at any depth. */
export function extensionsIn(part: Extensible): Set<string> {
  const names = new Set<string>();
  forEachProperty(part, (key, value) => {
    if (key === 'extensions' && isObject(value)) for (const name in value) names.add(name);
  });
  return names;
}

/** Whether all that the extension may say of axes, vertices and buffer views is known. */
export function isUnderstood(name: string): boolean {
  return isKnown(name) || MATERIAL.test(name);
}

/** Refuses known spatial data that cannot follow the conversion, and warns of extensions that might have some. */
export function reportUnconverted(gltf: Gltf, names: ReadonlySet<string>, task: FileTask): void {
  warnOfUnknown(names, task);
  for (const { unconvertible = [] } of descriptionsOf(names).values())
    reportUnconvertible(gltf, unconvertible, task);
}

export function warnOfUnknown(names: ReadonlySet<string>, task: FileTask): void {
  for (const name of names) {
    if (!isUnderstood(name)) {
      task.warnIncomplete(
        `The extension ${name} was not converted: ${consequenceIfUnconverted(task, { mayHoldTriangles: true })}.`,
      );
    } else if (changesUnits(task) && !isKnown(name)) {
      task.warnIncomplete(`The extension ${name} was not converted: ${LENGTHS_ARE_OLD}.`);
    }
  }
}

export const LENGTHS_ARE_OLD = 'if it holds positions or lengths, they are in the old units';

/** What may be wrong with data that was left as it was. It names only what this conversion changes. */
export function consequenceIfUnconverted(
  { conversion }: FileTask,
  { mayHoldTriangles = false } = {},
): string {
  if (conversion.placement)
    return 'if it holds positions or directions in the world, they have not moved with it';
  const isScaled = conversion.scale !== 1;
  if (changesNothing(conversion.world)) {
    return isScaled ? LENGTHS_ARE_OLD : 'if it holds triangles, they were not turned over';
  }
  const kinds = ['positions', 'directions'];
  if (isScaled) kinds.push('lengths');
  if (mayHoldTriangles) kinds.push('triangles');
  const list = `${kinds.slice(0, -1).join(', ')} or ${kinds.at(-1)}`;
  return `if it holds ${list}, they are in the old axes${isScaled ? ' and units' : ''}`;
}

export function removeExtension(holder: Extensible, name: string): void {
  if (!holder.extensions || !(name in holder.extensions)) return;
  delete holder.extensions[name];
  if (Object.keys(holder.extensions).length === 0) delete holder.extensions;
}

/** Takes a name off both lists, neither of which may be empty. */
export function undeclareExtension(gltf: Gltf, name: string): void {
  for (const list of ['extensionsUsed', 'extensionsRequired'] as const) {
    const rest = gltf[list]?.filter((each) => each !== name);
    if (rest?.length) gltf[list] = rest;
    else delete gltf[list];
  }
}

function isKnown(name: string): boolean {
  return Object.hasOwn(SPATIAL, name) || NOT_SPATIAL.some((pattern) => pattern.test(name));
}
