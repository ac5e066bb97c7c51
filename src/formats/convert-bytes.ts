import { ByteCollector, bytesSource } from '../io/streams.js';
import { checkBytes, type FileOptions, readFileOptions } from './file-options.js';
import { needsFirstPass, withMeasuredPlacement } from './measured-placement.js';
import { type Report, runConverter, surveyFile } from './run-converter.js';

/**
 * Converts a file that is held in memory into new bytes of the same format.
 * `bytes` is left alone. A bad file rejects with a `FormatError`.
 *
 * @example
 * const { bytes, report } = await convertBytes(input, { from: 'z-up', to: 'y-up' });
 */
export async function convertBytes(
  bytes: Uint8Array,
  options: FileOptions = {},
): Promise<{ bytes: Uint8Array<ArrayBuffer>; report: Report }> {
  checkBytes('bytes', bytes);
  let settings = readFileOptions(options);
  if (needsFirstPass(settings)) {
    settings = withMeasuredPlacement(settings, [await surveyFile(bytesSource(bytes), settings)]);
  }
  const collector = new ByteCollector(bytes.length);
  const report = await runConverter(bytesSource(bytes), collector, settings);
  return { bytes: collector.take(), report };
}
