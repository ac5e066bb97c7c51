import { decodeText } from '../../io/text/encoding.js';
import type { CaptureFile, FormatDescriptor } from '../descriptor.js';
import { isPartOfModel, levelsBelowTop, listModelFiles, MODEL_FILE } from './colmap-files.js';

/** What the writers of `transforms.json` start it with. */
const FIRST_NERF_KEY = /^\{\s*"(?:camera_angle_[xy]|camera_model|fl_[xy]|frames|aabb_scale|[wh])"\s*:/;
/** What it has further on, whichever key comes first. */
const LATER_NERF_KEY = /^\{.*"(?:transform_matrix"\s*:\s*\[|frames"\s*:\s*\[\s*\{)/s;
/** Loaders that insist on a transforms_test.json are given one with no frames. */
const POSE_OR_NO_FRAMES = /"transform_matrix(?:_start)?"\s*:|"frames"\s*:\s*\[\s*\]/;
/** A list of cameras, or one alone. */
const SPLAT_CAMERA_MARKS = [/^(?:\[|\{[^{]*"position")/, /"position"\s*:\s*\[/, /"rotation"\s*:\s*\[\s*\[/];
/** What `ns-export cameras` writes. */
const EXPORTED_FRAME = /^\[\s*\{[^{]*"transform"\s*:\s*\[\s*\[/;
/** A comment, or in the first group a string, which may look as if it held one. */
const COMMENT = /("[^"\\\n]*(?:\\.[^"\\\n]*)*"?)|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g;
const GLTF_KEY = /"(?:asset|accessors|buffers|bufferViews|extensionsUsed|meshes|nodes|scenes)"\s*:/;

export const colmap: FormatDescriptor = {
  title: 'COLMAP',
  names: MODEL_FILE,
  // A model of known poses has an empty list of points.
  mayBeEmpty: true,
  recognise: ({ text }) => (/^# .* list with \w+ lines? of data per /.test(text) ? 'likely' : undefined),
  loadConverter: async () => (await import('./convert-colmap.js')).convertColmap,
  capture: {
    confirm: async ({ name, neighbours }) => isPartOfModel(name, neighbours),
    listParts: async ({ name, neighbours }) => listModelFiles(name, neighbours),
    levelsBelowTop,
    subfolders: /^(?:colmap(?:[-_].*)?|distorted|dense|sparse.*)$/i,
  },
};

export const nerf: FormatDescriptor = {
  title: 'transforms.json',
  names: /(?:^|_)transforms.*\.json$/,
  recognise({ text }) {
    if (GLTF_KEY.test(text)) return 'ruled-out';
    const json = withoutComments(text);
    return FIRST_NERF_KEY.test(json) ||
      LATER_NERF_KEY.test(json) ||
      (EXPORTED_FRAME.test(json) && json.includes('"file_path"'))
      ? 'certain'
      : undefined;
  },
  loadConverter: async () => (await import('./camera-json.js')).convertNerf,
  capture: {
    confirm: (file) => mayHold(file, (json) => POSE_OR_NO_FRAMES.test(json) || EXPORTED_FRAME.test(json)),
    listParts: async ({ readBytes }) => (await import('./camera-json.js')).listPointClouds(await readBytes()),
    readTurnFromModel: async (file) => (await import('./camera-json.js')).readTurnFromModel(file),
  },
};

export const splatCameras: FormatDescriptor = {
  title: 'cameras.json',
  names: /^cameras\.json$/,
  recognise({ text }) {
    if (GLTF_KEY.test(text)) return 'ruled-out';
    return /^(?:\[.*|\{[^{]*)"img_name"\s*:/s.test(withoutComments(text)) ? 'certain' : undefined;
  },
  loadConverter: async () => (await import('./camera-json.js')).convertSplatCameras,
  capture: {
    confirm: (file) => mayHold(file, (json) => SPLAT_CAMERA_MARKS.every((mark) => mark.test(json))),
    listParts: async () => [],
  },
};

/** Whether the JSON has the marks of a format, or is cut short and so may have lost them. */
async function mayHold(file: CaptureFile, hasMarks: (json: string) => boolean): Promise<boolean> {
  // Without its zeros, UTF-16 with no byte order mark shows them too, and so is refused instead of passed over.
  const json = withoutComments(decodeText(await file.readBytes()).replaceAll('\0', ''));
  return hasMarks(json) || !(json.endsWith('}') || json.endsWith(']'));
}

/** Enough to tell a format by, even from the start of a file, and with no parser to load. */
function withoutComments(text: string): string {
  return text.replace(COMMENT, '$1').trim();
}
