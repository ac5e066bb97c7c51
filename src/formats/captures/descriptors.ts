import type { CaptureFile, FormatDescriptor } from '../descriptor.js';
import { isPartOfModel, levelsBelowTop, listModelFiles, MODEL_FILE } from './colmap-files.js';

/** What the writers of `transforms.json` start it with. */
const FIRST_NERF_KEY = /^\{\s*"(?:camera_angle_[xy]|camera_model|fl_[xy]|frames|aabb_scale|[wh])"\s*:/;
const GLTF_KEY = /"(?:asset|accessors|buffers|bufferViews|extensionsUsed|meshes|nodes|scenes)"\s*:/;

export const colmap: FormatDescriptor = {
  title: 'COLMAP',
  extensions: [],
  otherNames: MODEL_FILE,
  // A model of known poses has an empty list of points.
  mayBeEmpty: true,
  recognise: ({ text }) => (/^# .* list with \w+ lines? of data per /.test(text) ? 'likely' : undefined),
  loadConverter: async () => (await import('./convert-colmap.js')).convertColmap,
  capture: {
    confirm: async ({ name, neighbours }) => isPartOfModel(name, neighbours),
    listParts: async ({ name, neighbours }) => listModelFiles(name, neighbours),
    levelsBelowTop,
  },
};

export const nerf: FormatDescriptor = {
  title: 'transforms.json',
  extensions: [],
  otherNames: /^transforms.*\.json$/,
  recognise({ text }) {
    if (GLTF_KEY.test(text)) return 'ruled-out';
    return FIRST_NERF_KEY.test(text) ? 'certain' : undefined;
  },
  loadConverter: async () => (await import('./camera-json.js')).convertNerf,
  capture: {
    confirm: (file) => mayHold(file, [/"transform_matrix(?:_start)?"\s*:/]),
    listParts: async ({ readBytes }) => (await import('./camera-json.js')).listPointClouds(await readBytes()),
  },
};

export const splatCameras: FormatDescriptor = {
  title: 'cameras.json',
  extensions: [],
  otherNames: /^cameras\.json$/,
  recognise({ text }) {
    if (GLTF_KEY.test(text)) return 'ruled-out';
    return text.startsWith('[') && /"img_name"\s*:/.test(text) ? 'certain' : undefined;
  },
  loadConverter: async () => (await import('./camera-json.js')).convertSplatCameras,
  capture: {
    confirm: (file) => mayHold(file, [/^\s*\[/, /"position"\s*:\s*\[/, /"rotation"\s*:\s*\[\s*\[/]),
    listParts: async () => [],
  },
};

/** Whether the JSON has all the `marks` of a format, or is cut short and so may have lost them. */
async function mayHold(file: CaptureFile, marks: readonly RegExp[]): Promise<boolean> {
  // Without its zeros and its byte order mark, UTF-16 shows them too, and so is refused instead of passed over.
  const text = new TextDecoder()
    .decode(await file.readBytes())
    .replace(/[\0\ufffd]/g, '')
    .trimEnd();
  return marks.every((mark) => mark.test(text)) || !(text.endsWith('}') || text.endsWith(']'));
}
