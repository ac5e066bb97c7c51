export type { FileReport } from '../batch/commit.js';
export type { Inspection, InspectOptions } from '../batch/inspect.js';
export type { DracoFactories } from '../formats/converter.js';
export type { FileOptions } from '../formats/file-options.js';
export type { Format } from '../formats/format-table.js';
export type { Report } from '../formats/run-converter.js';
export { FormatError } from '../io/format-error.js';
export {
  type ConvertFileOptions,
  convertFile,
  convertFolder,
  type FolderReport,
  inspectFile,
} from './on-disk.js';
