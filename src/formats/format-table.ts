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

export const EXTENSIONS: readonly string[] = FORMATS.flatMap((format) => DESCRIPTORS[format].extensions);

/** The format that a file's name claims. */
export function formatOfName(name: string): Format | undefined {
  return FORMATS.find((format) => {
    const { extensions, otherNames } = DESCRIPTORS[format];
    return hasExtension(name, extensions) || otherNames?.test(name.toLowerCase());
  });
}

/** Whether a folder's walk takes the file even without the option `all`. */
export function hasUsualExtension(name: string): boolean {
  return hasExtension(name, EXTENSIONS);
}

function hasExtension(name: string, extensions: readonly string[]): boolean {
  const lowerName = name.toLowerCase();
  return extensions.some((extension) => lowerName.endsWith(`.${extension}`));
}
