// Files that cannot be converted, and that people bring all the same. Knowing them lets an error say what a
// file is, and lets a folder's walk say which spatial data it leaves behind.

import type { Conversion } from '../core/conventions/conversion.js';
import { FormatError, unpackingRemedy } from '../io/format-error.js';
import { viewOf } from '../io/streams.js';
import { isBinary } from '../io/text/characters.js';
import { decodeText } from '../io/text/encoding.js';
import type { CaptureFile, FileHead } from './descriptor.js';
import { FORMATS } from './format-table.js';

interface ForeignFormat {
  /** Completes "The file is". */
  readonly what: string;
  readonly names: RegExp;
  /** For a name that means little alone: another that has to be in the same folder. */
  readonly beside?: RegExp;
  /** Matches no file of a format that can be converted. */
  readonly signature?: RegExp;
  /** Typical of it, but a model may start so too. */
  readonly likeness?: RegExp;
  /** Replaces the usual advice to export or unpack the file. */
  readonly remedy?: string;
}

/** A foreign format that a file may have. Unless it is certain, it only explains a failure. */
export interface ForeignGuess {
  readonly isCertain: boolean;
  readonly error: FormatError;
}

const TILESET: ForeignFormat = { what: 'a part of a 3D Tiles set', names: /^tileset.*\.json$/ };

const MODELS: readonly ForeignFormat[] = [
  { what: 'an FBX scene', names: /\.fbx$/, signature: /^(?:Kaydara FBX Binary {2}\0|; FBX \d)/ },
  {
    what: 'a USD scene',
    names: /\.usd[acz]?$/,
    signature: /^(?:PXR-USDC|#usda \d|PK\cC\cD.{26}[^\0]*\.usd)/s,
  },
  { what: 'a LAS point cloud', names: /\.la[sz]$/, signature: /^LASF.{20}\cA/s },
  {
    what: 'a PCD point cloud',
    names: /\.pcd$/,
    signature: /^(?:FIELDS|COLUMNS) \w/m,
    likeness: /^# \.PCD v/,
  },
  { what: 'an E57 point cloud', names: /\.e57$/, signature: /^ASTM-E57/ },
  { what: 'a Draco mesh or point cloud', names: /\.drc$/, signature: /^DRACO[\cA\cB]/ },
  { what: 'a Blender scene', names: /\.blend$/, signature: /^BLENDER(?:[-_][vV]\d{3}|\d\d-)/ },
  { what: 'a COLLADA scene', names: /\.dae$/, signature: /^<.*<COLLADA\b/s },
  { what: 'a STEP or IFC model', names: /\.(?:ste?p|ifc)$/, signature: /^ISO-10303-21;/ },
  { what: 'an OFF mesh', names: /\.off$/, likeness: /^[CN]?OFF\s/ },
  {
    what: 'a SOG file of splats',
    names: /\.sog$/,
    signature: /^PK\cC\cD.{26}(?:meta\.json|(?:means_[lu]|quats|scales|sh0)\.webp)/s,
    remedy: unpackingRemedy('in.sog'),
  },
  {
    what: 'the index of SOG splats',
    names: /^meta\.json$/,
    beside: /^means_l\.webp$/,
    likeness: /^\{.*"means"\s*:\s*\{/s,
    remedy: unpackingRemedy('meta.json'),
  },
  { what: 'a KSPLAT file of splats', names: /\.ksplat$/, remedy: unpackingRemedy('in.ksplat') },
  { what: 'an LCC file of splats', names: /\.lcc$/ },
  TILESET,
  { what: 'a part of a 3D Tiles set', names: /\.(?:b3dm|i3dm|pnts|cmpt)$/ },
  { what: 'a list of points', names: /\.(?:xyz|pts|ptx)$/ },
  {
    what: 'a 3D model or animation',
    names: /\.(?:3dm|3ds|3mf|abc|amf|bvh|c4d|dwg|dxf|ige?s|lw[os]|max|pm[dx]|skp|vox|vt[kpu]|wrl|x3d)$/,
  },
];

const POSES: readonly ForeignFormat[] = [
  { what: 'a list of camera poses', names: /(?:^|_)transforms.*\.json$|^poses_bounds\.npy$/ },
  { what: 'a list of camera poses', names: /^cameras(?:\.json|\.xml|(?:_sphere)?\.npz)$/ },
  {
    what: 'a reconstruction with camera poses',
    names: /\.(?:mvs|nvm|sfm)$|^(?:bundle.*\.out|reconstruction\.json|sfm_data\.(?:json|bin))$/,
  },
];

const POSSIBLE_POSES = /(?:^|_)transforms.*\.json$|^cameras\.json$/;
/** Packed splats, instant-ngp's snapshots, and nerfstudio's way from the cameras' world to that of its training. */
const TRAINED_SCENE = /\.(?:sog|ksplat|lcc|ingp)$|^means_l\.webp$|^dataparser_transforms\.json$/;
const CHECKPOINT = /\.(?:ckpt|pth|pt|msgpack)$/;

const COMPRESSED_MODEL: ForeignFormat = {
  what: 'a compressed model',
  names: /\.(?:obj|ply|stl|gltf|glb)\.(?:gz|bz2|xz|zst|br|zip)$/,
};

const ARCHIVES: readonly ForeignFormat[] = [
  COMPRESSED_MODEL,
  { what: 'a ZIP archive', names: /\.zip$/, signature: /^PK\cC\cD/ },
  {
    what: 'a gzip archive',
    names: /\.t?gz$/,
    // biome-ignore lint/suspicious/noControlCharactersInRegex: the first byte has no other spelling.
    signature: /^\x1f\x8b\cH/,
    remedy: 'unpack it first, or name it .spz if it holds SPZ splats',
  },
  { what: 'a zstd archive', names: /\.zst$/, signature: /^\(\xb5\/\xfd/ },
  { what: 'an xz or 7z archive', names: /\.(?:xz|7z)$/, signature: /^(?:\xfd7zXZ\0|7z\xbc\xaf)/ },
];

const RAW_FLOATS: ForeignFormat = {
  what: "a bare list of floats, such as a KITTI scan or a glTF's buffer",
  names: /\.bin$/,
  remedy: 'convert the .gltf that names it, or give its points to convertPoints',
};

const OTHERS: readonly ForeignFormat[] = [
  { what: 'a PNG image', names: /\.png$/, signature: /^\x89PNG\r\n/ },
  { what: 'a JPEG image', names: /\.jpe?g$/, signature: /^\xff\xd8\xff[\xdb-\xfe]/ },
  { what: 'a WebP image', names: /\.webp$/, signature: /^RIFF.{4}WEBP/s },
  { what: 'a KTX texture', names: /\.ktx2?$/, signature: /^\xabKTX / },
  { what: 'a PDF document', names: /\.pdf$/, signature: /^%PDF-\d/ },
  { what: 'an MTL material library', names: /\.mtl$/, likeness: /^newmtl /m },
  // A heading, which OBJ would take for a comment, and later a line of prose, a list, a table or code.
  { what: 'a Markdown document', names: /\.(?:md|markdown)$/, likeness: /^#+ .*\n(?:[A-Z][a-z]|[-*|>[!`])/s },
];

/**
 * What a file that cannot be converted is to the models around it:
 * - a `'foreign-model'` stands alone;
 * - `'poses'` place them or the cameras that see them, and so make a capture of their folder;
 * - `'possible-poses'` have such a name, in a format that was read and showed no poses;
 * - a `'capture-part'` is spatial, and belongs to the capture that it lies in;
 * - a `'checkpoint'` is a part too, but outside a capture it may be of any network.
 */
export type ForeignRole = 'foreign-model' | 'poses' | 'possible-poses' | 'capture-part' | 'checkpoint';

/** Returns a function that gives the role of a file in `folder`, judged by the `names` there alone. */
export function foreignRoles(
  folder: string,
  names: readonly string[],
  { scale }: Conversion,
): (name: string) => ForeignRole | undefined {
  // COLMAP's depths are distances from the camera, which only a scale changes.
  if (scale !== 1 && /[/\\]stereo[/\\]depth_maps(?:[/\\]|$)/.test(folder)) return () => 'capture-part';
  const models = [...MODELS, COMPRESSED_MODEL].filter(
    ({ beside }) => !beside || names.some((name) => beside.test(name.toLowerCase())),
  );
  return (fullName) => {
    const name = fullName.toLowerCase();
    const isNamed = (format: ForeignFormat): boolean => format.names.test(name);
    if (TRAINED_SCENE.test(name)) return 'capture-part';
    if (CHECKPOINT.test(name)) return 'checkpoint';
    if (POSSIBLE_POSES.test(name)) return 'possible-poses';
    if ([...POSES, TILESET].some(isNamed)) return 'poses';
    return models.some(isNamed) ? 'foreign-model' : undefined;
  };
}

/** Games keep their 2D tiles in a tileset.json too. */
export async function confirmPoses({ name, readBytes }: CaptureFile): Promise<boolean> {
  return (
    !TILESET.names.test(name.toLowerCase()) || decodeText(await readBytes()).includes('"geometricError"')
  );
}

/** What a file of this name would have to be, if that is a model in a foreign format or an archive. */
export function foreignFormatOfName(name: string): string | undefined {
  return [...MODELS, ...ARCHIVES].find(({ names, beside }) => !beside && names.test(name.toLowerCase()))
    ?.what;
}

/** `name` is the file's own, where it has one. */
export function guessForeignFormat({ bytes, text }: FileHead, name = ''): ForeignGuess | undefined {
  const formats = [...MODELS, ...POSES, ...ARCHIVES, ...OTHERS];
  const named = formats.find(({ names, beside }) => !beside && names.test(name.toLowerCase()));
  const signed = formats.find(({ signature }) => signature?.test(text));
  // An archive's own name says more than its signature: a SOG file is a ZIP archive too.
  const isContainer = signed !== undefined && ARCHIVES.includes(signed);
  const format =
    (isContainer ? named : undefined) ??
    signed ??
    named ??
    formats.find(({ likeness }) => likeness?.test(text)) ??
    (looksLikeFloats(bytes) ? RAW_FLOATS : undefined);
  if (!format) return undefined;
  const remedy = remedyFor(format);
  return {
    isCertain: signed !== undefined || named?.likeness?.test(text) === true,
    error: new FormatError(
      'unsupported',
      `The file is ${format.what}, which is no known format (${FORMATS.join(', ')})${remedy}.`,
    ),
  };
}

/** Other bytes, an STL's included, do not go on reading as coordinates. */
function looksLikeFloats(bytes: Uint8Array): boolean {
  const view = viewOf(bytes);
  const sizes = Array.from({ length: bytes.length >> 2 }, (_, index) =>
    Math.abs(view.getFloat32(4 * index, true)),
  );
  const filled = sizes.filter((size) => size !== 0);
  return filled.length >= 8 && bytes.some(isBinary) && filled.every((size) => size > 1e-6 && size < 1e7);
}

function remedyFor(format: ForeignFormat): string {
  if (format.remedy) return `: ${format.remedy}`;
  if (ARCHIVES.includes(format)) return ': unpack it first';
  return MODELS.includes(format) ? ': export it as one of those' : '';
}
