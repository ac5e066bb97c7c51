import { suggestion, wrongString, wrongValue } from '../checks/messages.js';
import { checkKeys, checkObject, readChoice } from '../checks/values.js';
import { type Axes, isAxes, isRightHanded } from './axes.js';

export type FrontFace = 'cw' | 'ccw';

/** A convention with nothing left to defaults. */
export interface Preset {
  readonly axes: Axes;
  readonly camera: Axes;
  readonly frontFace: FrontFace;
}

function preset(axes: Axes, camera: Axes, frontFace: FrontFace): Preset {
  return Object.freeze({ axes, camera, frontFace });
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
  unity: preset('RUF', 'RUF', 'cw'),
  babylon: preset('RUF', 'RUF', 'ccw'),
  blender: preset('LBU', 'RUB', 'ccw'),
  'z-up': preset('LBU', 'RUB', 'ccw'),
  unreal: preset('FRU', 'FRU', 'ccw'),
  'unreal-import': preset('LFU', 'FRU', 'ccw'),
  ros: preset('FLU', 'FLU', 'ccw'),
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

/** A preset's name, three axis letters, or the letters with camera axes and a front face. */
export type Convention = PresetName | Axes | { axes: Axes; camera?: Axes; frontFace?: FrontFace };

const LETTER_RULE = "three letters, one each of R/L, U/D and F/B, such as 'RUB'";

/** Checks what the user gave as the argument `name`, and fills in the defaults. */
export function readConvention(name: string, convention: unknown): Preset {
  if (typeof convention === 'string') return readName(name, convention);
  checkObject(name, convention, "{ axes: 'RUB' }, or a name such as 'gltf'");
  checkKeys(name, convention, ['axes', 'camera', 'frontFace']);
  const given: { axes?: unknown; camera?: unknown; frontFace?: unknown } = convention;
  const axes = readAxes(`${name}.axes`, given.axes);
  const camera = given.camera === undefined ? axes : readAxes(`${name}.camera`, given.camera);
  const rightHanded = isRightHanded(axes);
  if (isRightHanded(camera) !== rightHanded) {
    throw wrongValue(`${name}.camera`, camera, `use the same handedness as the axes '${axes}'`);
  }
  const face = typeof given.frontFace === 'string' ? given.frontFace.toLowerCase() : given.frontFace;
  const frontFace = readChoice(`${name}.frontFace`, face, ['cw', 'ccw'], rightHanded ? 'ccw' : 'cw');
  return { axes, camera, frontFace };
}

/** The axes that a convention's projection matrices take points in. Some engines turn their camera's axes first. */
export function readProjectionAxes(name: string, convention: unknown): Axes {
  const read = readConvention(name, convention);
  switch (typeof convention === 'string' ? read : convention) {
    case presets.unity:
      return 'RUB';
    case presets.unreal:
    case presets['unreal-import']:
      return 'RUF';
    case presets.ros:
      return 'RDF';
    default:
      return read.camera;
  }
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
