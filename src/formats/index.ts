export { convertBytes } from './convert-bytes.js';
export { type ConvertFilesOptions, type ConvertFilesResult, convertFiles } from './convert-files.js';
export { createConvertStream } from './convert-stream.js';
export type { DracoFactories } from './converter.js';
export type { FileOptions } from './file-options.js';
export { FormatError } from './format-error.js';
export type { Format } from './format-table.js';
export type { Report } from './run-converter.js';
