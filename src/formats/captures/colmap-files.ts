// The files of a COLMAP sparse model. They lie in one folder, as text, as binary, or as both.
import { FormatError } from '../../io/format-error.js';

/** These match names in lower case. */
const PART_FILE = /^(cameras|images|points3d|rigs|frames)\.(txt|bin)$/;
export const MODEL_FILE = new RegExp(`${PART_FILE.source}|^depth_params\\.json$`);

export type ColmapPart = 'cameras' | 'images' | 'points3d' | 'rigs' | 'frames';

const REQUIRED_PARTS = ['cameras', 'images', 'points3D'];
/** Newer models have both, and older ones neither. */
const RIG_PARTS = ['rigs', 'frames'];
/** Splat trainers keep the points here too, and then read this file instead. Some models come with no other. */
const POINT_CLOUD = 'points3D.ply';

/** 3D Gaussian Splatting fits its depth maps to the model's unit in this file. */
export function isDepthParams(name: string): boolean {
  return name.toLowerCase() === 'depth_params.json';
}

/** Throws for a name that no part has. */
export function partOf(name: string): { part: ColmapPart; extension: string } {
  const match = PART_FILE.exec(name.toLowerCase());
  if (match) return { part: match[1] as ColmapPart, extension: match[2] };
  throw new FormatError(
    'unsupported',
    `Only its name tells what a file of a COLMAP model holds: name it ${[...REQUIRED_PARTS, ...RIG_PARTS].join(', ')}, ` +
      'with .txt or .bin.',
  );
}

/** Alone, a name such as images.txt means little. */
export function isPartOfModel(name: string, neighbours: readonly string[]): boolean {
  if (isDepthParams(name)) return findPart(neighbours) !== undefined;
  const has = partFinder(name, neighbours);
  return has('points3D') || (has('cameras') && has('images'));
}

/**
 * Every file of the model that `name` belongs to. Throws if one is missing. A copy in the other encoding counts
 * too, since a reader may prefer it.
 */
export function listModelFiles(name: string, neighbours: readonly string[]): string[] {
  if (isDepthParams(name)) {
    const part = findPart(neighbours);
    return part ? listModelFiles(part, neighbours) : [name];
  }
  const has = partFinder(name, neighbours);
  const cloud = findFile(POINT_CLOUD, neighbours);
  const needed = [...REQUIRED_PARTS, ...(RIG_PARTS.some(has) ? RIG_PARTS : [])];
  const missing = needed.find((part) => !has(part) && !(part === 'points3D' && cloud));
  if (missing) {
    throw new FormatError(
      'malformed',
      `The COLMAP model has no ${missing}.${partOf(name).extension}: put it beside the model's other files.`,
    );
  }
  return neighbours.filter(
    (other) => other === cloud || (MODEL_FILE.test(other.toLowerCase()) && isPartOfModel(other, neighbours)),
  );
}

/**
 * COLMAP puts a model in sparse/ or sparse/0/ of its workspace, and people put their exports of it below those.
 * Trainers may put all that in a folder of theirs, or have one of their own for the model.
 */
const ROUTES_FROM_TOP = [
  /\/(?:colmap\/)?(?:(?:distorted|dense(?:\/\d+)?)\/)?(?:colmap_)?sparse[^/]*(?:\/\d+)?$/i,
  /\/(?:colmap\/)?(?:(?:distorted|dense(?:\/\d+)?)\/)?sparse(?:\/\d+)?\/[^/]+$/i,
  /\/colmap(?:[-_](?:te?xt|bin))?$/i,
];

export function levelsBelowTop(folders: readonly string[]): number {
  const path = `/${folders.join('/')}`;
  const route = ROUTES_FROM_TOP.map((pattern) => pattern.exec(path)).find(Boolean);
  return route?.[0].match(/\//g)?.length ?? 0;
}

/** Any one part of the model in a folder. */
function findPart(neighbours: readonly string[]): string | undefined {
  return neighbours.find((name) => PART_FILE.test(name.toLowerCase()) && isPartOfModel(name, neighbours));
}

/** Tells whether the folder has a part in the encoding of the file `name`. */
function partFinder(name: string, neighbours: readonly string[]): (part: string) => boolean {
  const { extension } = partOf(name);
  return (part) => findFile(`${part}.${extension}`, neighbours) !== undefined;
}

/** Some writers spell it points3d. */
function findFile(name: string, neighbours: readonly string[]): string | undefined {
  return neighbours.includes(name)
    ? name
    : neighbours.find((other) => other.toLowerCase() === name.toLowerCase());
}
