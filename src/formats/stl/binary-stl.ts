import { runJob } from '../../core/backends/run.js';
import { makePlan, reversedTriangleRule } from '../../core/plans/plan.js';
import { concatenated, type Rule } from '../../core/quantities/rule.js';
import * as quantities from '../../core/quantities/table.js';
import { FormatError } from '../../io/format-error.js';
import type { InputWindow } from '../../io/input-window.js';
import type { ByteSink } from '../../io/streams.js';
import { isBinary, quoteText } from '../../io/text/characters.js';
import { decodeText } from '../../io/text/encoding.js';
import type { FileTask } from '../converter.js';
import { declareUnit } from '../units.js';
import { COUNT_AT, FACET_BYTES, HEADER_BYTES, LARGEST_ORDINARY_COORDINATE } from './layout.js';

const CORNERS_AT = [12, 24, 36];

export async function convertBinaryStl(input: InputWindow, output: ByteSink, task: FileTask): Promise<void> {
  const declared = await readFacetCount(input);
  warnOfUnits(input.bytes.subarray(0, COUNT_AT), task);
  if (task.survey) declareUnit(task.survey.declared, decodeText(input.bytes.subarray(0, COUNT_AT)));
  await copyThrough(input, output, HEADER_BYTES);
  // A writer on a pipe cannot go back to fill in the count.
  const isUncounted = declared === 0 && (await startsWithFacet(input));
  const most = isUncounted ? Infinity : declared;
  const plan = makePlan(FACET_BYTES, [{ rule: facetRule(task), type: 'float32', at: 0 }]);
  let done = 0;
  while (done < most && (await input.fill(FACET_BYTES))) {
    const view = input.bytes;
    const count = Math.min(most - done, Math.floor(view.length / FACET_BYTES));
    if (task.survey)
      for (const corner of CORNERS_AT) task.survey.bounds.addFloats(view, corner, count, FACET_BYTES);
    runJob({ plan, view, byteOffset: 0, count }, task.backend);
    await copyThrough(input, output, count * FACET_BYTES);
    done += count;
  }
  if (done < declared) throw cutShort(declared, input.position + input.bytes.length);
  if (isUncounted) finishUncounted(input, task, done);
  else await keepTrailer(input, output, task, done);
  task.counts.faces += done;
  task.counts.vertices += 3 * done;
}

async function readFacetCount(input: InputWindow): Promise<number> {
  if (!(await input.fill(HEADER_BYTES))) {
    const problem = `The file ends at byte ${input.bytes.length}, within the ${HEADER_BYTES}-byte header of a binary STL.`;
    throw new FormatError('malformed', problem);
  }
  const { bytes, size } = input;
  const total = new DataView(bytes.buffer, bytes.byteOffset).getUint32(COUNT_AT, true);
  if (size !== undefined && size < HEADER_BYTES + total * FACET_BYTES) throw cutShort(total, size);
  return total;
}

/** For the twelve numbers of a triangle: its normal, and then its corners. */
function facetRule({ conversion, reversesWinding }: FileTask): Rule {
  const corner = quantities.position.rule(conversion);
  const corners = reversesWinding ? reversedTriangleRule(corner) : concatenated(corner, corner, corner);
  return concatenated(quantities.direction.rule(conversion), corners);
}

/** STL has no unit, but some writers name one in the header. */
function warnOfUnits(header: Uint8Array, task: FileTask): void {
  const note = /\bunits?\s*[=:]\s*[a-z]{1,12}/i.exec(decodeText(header))?.[0];
  if (note === undefined || task.conversion.scale === 1) return;
  task.warn(
    `The header's note ${quoteText(new TextEncoder().encode(note))} was kept, and still speaks of the old unit.`,
  );
}

/** Padding, a note and most other data do not read as a triangle of ordinary size. */
async function startsWithFacet(input: InputWindow): Promise<boolean> {
  if (!(await input.fill(FACET_BYTES))) return false;
  const facet = input.bytes.subarray(0, FACET_BYTES);
  const view = new DataView(facet.buffer, facet.byteOffset);
  const sizes = Array.from({ length: 9 }, (_, index) => Math.abs(view.getFloat32(12 + 4 * index, true)));
  return sizes.every((size) => size < LARGEST_ORDINARY_COORDINATE) && sizes.some((size) => size > 0);
}

function finishUncounted(input: InputWindow, task: FileTask, done: number): void {
  const problem = 'The binary STL header counts 0 facets';
  if (input.bytes.length > 0) {
    const cut = `the file ends in the middle of the one at byte ${input.position}`;
    throw new FormatError('malformed', `${problem}, and ${cut}: it is cut short, or is not an STL file.`);
  }
  task.warn(
    `${problem}, but the file holds ${done}. They were converted, and the count kept. The file may be cut short.`,
  );
}

/** Copies padding or a note after the facets. More facets are refused, as some readers would show them unconverted. */
async function keepTrailer(
  input: InputWindow,
  output: ByteSink,
  task: FileTask,
  total: number,
): Promise<void> {
  const start = input.position;
  let isPadding = true;
  let isText = true;
  while (await input.fill(1)) {
    const { bytes } = input;
    isPadding &&= bytes.every((byte) => byte === 0);
    isText &&= !bytes.some(isBinary);
    if (!isPadding && !isText && input.position + bytes.length - start >= FACET_BYTES) {
      const problem = `The binary STL header counts ${facets(total)}, but more data follows at byte ${start}`;
      throw new FormatError(
        'malformed',
        `${problem}: the count at byte 80 is too low, or this is not an STL file.`,
      );
    }
    await copyThrough(input, output, bytes.length);
  }
  if (isPadding || isText) return;
  task.warnIncomplete(`The data after the last facet, from byte ${start}, is kept, and not converted.`);
}

async function copyThrough(input: InputWindow, output: ByteSink, length: number): Promise<void> {
  await output.write(input.bytes.subarray(0, length));
  input.consume(length);
}

function cutShort(total: number, size: number): FormatError {
  const present = Math.floor((size - HEADER_BYTES) / FACET_BYTES);
  const problem = `The binary STL header counts ${facets(total)}, but the file ends at byte ${size}, after ${present}`;
  return new FormatError('malformed', `${problem}: it is cut short, or is not an STL file.`);
}

function facets(count: number): string {
  return count === 1 ? '1 facet' : `${count} facets`;
}
