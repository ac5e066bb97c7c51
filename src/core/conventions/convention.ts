import { suggestion, wrongString, wrongValue } from '../checks/messages.js';
import { checkKeys, checkObject, readChoice } from '../checks/values.js';
import { type Axes, isAxes, isRightHanded } from './axes.js';

export type FrontFace = 'cw' | 'ccw';

/** A convention with nothing left to defaults. */
export interface Preset {
  readonly axes: Axes;
  readonly camera: Axes;
  readonly frontFace: FrontFace;
  /** The axes between a view matrix and a projection, where they are not those of `camera`. */
  readonly view?: Axes;
}

function preset(axes: Axes, camera: Axes, frontFace: FrontFace, view?: Axes): Preset {
  return Object.freeze(view ? { axes, camera, frontFace, view } : { axes, camera, frontFace });
}

/**
 * The named conventions. In `gltf` to `ros-optical`, forward is where the model faces. In `enu` and `ned` it is
 * north, and in the rest it is where the viewer looks.
 */
export const presets = Object.freeze({
  gltf: preset('LUF', 'RUB', 'ccw'),
  threejs: preset('LUF', 'RUB', 'ccw'),
  'y-up': preset('LUF', 'RUB', 'ccw'),
  godot: preset('LUF', 'RUB', 'cw'),
  unity: preset('RUF', 'RUF', 'cw', 'RUB'),
  babylon: preset('RUF', 'RUF', 'ccw'),
  blender: preset('LBU', 'RUB', 'ccw'),
  'z-up': preset('LBU', 'RUB', 'ccw'),
  unreal: preset('FRU', 'FRU', 'ccw', 'RUF'),
  'unreal-import': preset('LFU', 'FRU', 'ccw', 'RUF'),
  ros: preset('FLU', 'FLU', 'ccw', 'RDF'),
  'ros-optical': preset('FLU', 'RDF', 'ccw'),
  lightwave: preset('RUF', 'RUF', 'cw'),
  direct3d: preset('RUF', 'RUF', 'cw'),
  opengl: preset('RUB', 'RUB', 'ccw'),
  opencv: preset('RDF', 'RDF', 'ccw'),
  colmap: preset('RDF', 'RDF', 'ccw'),
  nerfstudio: preset('RFU', 'RUB', 'ccw'),
  enu: preset('RFU', 'RFU', 'ccw'),
  ned: preset('FRD', 'FRD', 'ccw'),
});

export type PresetName = keyof typeof presets;

/** A preset's name, three axis letters, or the letters with camera axes, a front face and view axes. */
export type Convention =
  PresetName | Axes | { axes: Axes; camera?: Axes; frontFace?: FrontFace; view?: Axes };

const LETTER_RULE = "three letters, one each of R/L, U/D and F/B, such as 'RUB'";

/** Checks what the user gave as the argument `name`, and fills in the defaults. */
export function readConvention(name: string, convention: unknown): Preset {
  if (typeof convention === 'string') return readName(name, convention);
  checkObject(name, convention, "{ axes: 'RUB' }, or a name such as 'gltf'");
  checkKeys(name, convention, ['axes', 'camera', 'frontFace', 'view']);
  const given: { axes?: unknown; camera?: unknown; frontFace?: unknown; view?: unknown } = convention;
  const axes = readAxes(`${name}.axes`, given.axes);
  const camera = given.camera === undefined ? axes : readAxes(`${name}.camera`, given.camera);
  const rightHanded = isRightHanded(axes);
  if (isRightHanded(camera) !== rightHanded) {
    throw wrongValue(`${name}.camera`, camera, `use the same handedness as the axes '${axes}'`);
  }
  const face = typeof given.frontFace === 'string' ? given.frontFace.toLowerCase() : given.frontFace;
  const frontFace = readChoice(`${name}.frontFace`, face, ['cw', 'ccw'], rightHanded ? 'ccw' : 'cw');
  if (given.view === undefined) return { axes, camera, frontFace };
  return { axes, camera, frontFace, view: readAxes(`${name}.view`, given.view) };
}

/** The axes that a convention's view matrices give points in, and that its projections take. */
export function viewAxesOf({ camera, view }: Preset): Axes {
  return view ?? camera;
}

function readName(name: string, text: string): Preset {
  if (Object.hasOwn(presets, text.toLowerCase())) return presets[text.toLowerCase() as PresetName];
  if (isAxes(text.toUpperCase())) return readConvention(name, { axes: text });
  throw wrongValue(name, text, `use ${suggestion(text, Object.keys(presets))}, or ${LETTER_RULE}`);
}

function readAxes(name: string, value: unknown): Axes {
  const letters = typeof value === 'string' ? value.toUpperCase() : '';
  if (isAxes(letters)) return letters;
  throw wrongString(name, value, `use ${LETTER_RULE}`);
}
