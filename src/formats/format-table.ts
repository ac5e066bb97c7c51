import { colmap, nerf, splatCameras } from './captures/descriptors.js';
import type { FormatDescriptor } from './descriptor.js';
import { glb, gltf } from './gltf/descriptor.js';
import { obj } from './obj/descriptor.js';
import { ply } from './ply/descriptor.js';
import { splat, spz } from './splats/descriptors.js';
import { stl } from './stl/descriptor.js';

/** Every format, under the name that the `format` option takes. */
export const DESCRIPTORS = {
  obj,
  ply,
  stl,
  gltf,
  glb,
  splat,
  spz,
  colmap,
  nerf,
  'splat-cameras': splatCameras,
} satisfies Record<string, FormatDescriptor>;

export type Format = keyof typeof DESCRIPTORS;

export const FORMATS = Object.keys(DESCRIPTORS) as readonly Format[];

/** The format that a file's name claims. */
export function formatOfName(name: string): Format | undefined {
  const lowerName = name.toLowerCase();
  return FORMATS.find((format) => DESCRIPTORS[format].names.test(lowerName));
}
