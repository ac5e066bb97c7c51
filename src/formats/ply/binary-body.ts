import { FormatError } from '../../io/format-error.js';
import type { InputWindow } from '../../io/input-window.js';
import type { ByteSink } from '../../io/streams.js';
import { isBlank, isLineEnd } from '../../io/text/characters.js';
import type { FileTask } from '../converter.js';
import { type BatchConverter, listRecordConverter } from './binary-lists.js';
import { ScalarConverter } from './binary-scalars.js';
import type { ElementChanges } from './changes.js';
import { type Element, isList, quoteName, TYPE_BYTES, trailingDataWarning, truncated } from './schema.js';

/** A record is held whole, and all the strips of a model may be one. */
const MAX_RECORD_BYTES = 256 << 20;

/** Converts all that follows the header of a binary file, in the window where it is read. */
export async function convertBinaryBody(
  input: InputWindow,
  output: ByteSink,
  elements: readonly ElementChanges[],
  bigEndian: boolean,
  task: FileTask,
): Promise<void> {
  for (const changes of elements) {
    const makeConverter = changes.element.properties.some(isList)
      ? listRecordConverter
      : fixedRecordConverter;
    await convertElement(input, output, changes.element, makeConverter(changes, bigEndian, task));
  }
  await copyRest(input, output, task);
}

function fixedRecordConverter(
  changes: ElementChanges,
  bigEndian: boolean,
  { backend }: FileTask,
): BatchConverter {
  const scalars = new ScalarConverter(changes, changes.element.properties, { bigEndian, backend });
  return (bytes, most, position) => {
    const count = Math.min(most, Math.floor(bytes.length / scalars.stride));
    const length = count * scalars.stride;
    scalars.convert(bytes, count, (offset) => position + offset);
    return { count, length, parts: [bytes.subarray(0, length)], needed: scalars.stride };
  };
}

async function convertElement(
  input: InputWindow,
  output: ByteSink,
  element: Element,
  convert: BatchConverter,
): Promise<void> {
  checkRoom(input, element);
  for (let done = 0, needed = 1; done < element.count; ) {
    const isPastEnd = input.size !== undefined && input.position + needed > input.size;
    if (!isPastEnd && needed > MAX_RECORD_BYTES) throw tooLong(input, element);
    if (isPastEnd || !(await input.fill(needed))) throw truncated(`Byte ${input.position}`, element, done);
    const batch = convert(input.bytes, element.count - done, input.position);
    for (const part of batch.parts) if (part.length > 0) await output.write(part);
    input.consume(batch.length);
    done += batch.count;
    needed = batch.needed;
  }
}

/** Refuses a false count at once, where the file's length is known, and not after reading it all. */
function checkRoom({ size, position }: InputWindow, element: Element): void {
  const least = element.properties.reduce(
    (sum, { type, countType }) => sum + TYPE_BYTES[countType ?? type],
    0,
  );
  if (size === undefined || position + element.count * least <= size) return;
  const claim = `the header declares ${element.count} ${quoteName(element)} records of at least ${least} bytes`;
  throw new FormatError(
    'malformed',
    `Byte ${position}: ${claim}, but the file ends ${size - position} bytes later.`,
  );
}

function tooLong({ position }: InputWindow, element: Element): FormatError {
  const problem = `a ${quoteName(element)} record is longer than the limit of ${MAX_RECORD_BYTES >> 20} MiB`;
  return new FormatError('unsupported', `Byte ${position}: ${problem}.`);
}

async function copyRest(input: InputWindow, output: ByteSink, task: FileTask): Promise<void> {
  const warning = trailingDataWarning(`Byte ${input.position}`);
  while (await input.fill(1)) {
    const { bytes } = input;
    if (bytes.some((byte) => byte !== 0 && !isBlank(byte) && !isLineEnd(byte))) task.warnIncomplete(warning);
    await output.write(bytes);
    input.consume(bytes.length);
  }
}
