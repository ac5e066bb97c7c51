export {
  type ConvertFilesOptions,
  type ConvertFilesResult,
  convertFiles,
  inspectFiles,
} from './batch/in-memory.js';
export type { Inspection, InspectOptions } from './batch/inspect.js';
export { convertBytes } from './formats/convert-bytes.js';
export { createConvertStream } from './formats/convert-stream.js';
export type { DracoFactories } from './formats/converter.js';
export type { FileOptions } from './formats/file-options.js';
export type { Format } from './formats/format-table.js';
export type { Report } from './formats/run-converter.js';
export { FormatError } from './io/format-error.js';
