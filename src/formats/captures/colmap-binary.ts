// A binary file of a COLMAP model is a 64-bit count and that many records, which differ in length.
// All numbers are little-endian, and the spatial ones are doubles.
import { runJob } from '../../core/backends/run.js';
import { isEmpty, makePlan } from '../../core/plans/plan.js';
import { FormatError } from '../../io/format-error.js';
import type { InputWindow } from '../../io/input-window.js';
import { type ByteSink, viewOf } from '../../io/streams.js';
import type { FileTask } from '../converter.js';
import type { ColmapPart } from './colmap-files.js';
import type { ItemChange } from './colmap-items.js';
import { itemRecorder } from './survey-cameras.js';

/**
 * Adds the offsets of the spatial items in the record at `at` to `items`, and returns where the record ends,
 * which may be past the view. Returns `NEEDS_MORE` if the view ends too soon to tell.
 */
type RecordReader = (view: DataView, at: number, items: number[]) => number;

const NEEDS_MORE = -1;
/** For a record whose length cannot be told. It is taken to reach the end of the file. */
const TO_THE_END = Number.POSITIVE_INFINITY;

const COUNT_BYTES = 8;
const POSE_BYTES = 56;
/** A sensor's type and id. */
const SENSOR_BYTES = 8;
/** No real name or rig comes near this. */
const MAX_HEAD_BYTES = 1 << 18;

/** How many parameters each camera model has, by its id. */
const PARAMETER_COUNTS = [3, 4, 4, 5, 8, 8, 12, 5, 4, 5, 12];

const RECORDS: Record<ColmapPart, { noun: string; leastBytes: number; read: RecordReader }> = {
  cameras: { noun: 'camera', leastBytes: 24, read: readCamera },
  images: { noun: 'image', leastBytes: 73, read: readImage },
  points3d: { noun: 'point', leastBytes: 51, read: readPoint },
  rigs: { noun: 'rig', leastBytes: 8, read: readRig },
  frames: { noun: 'frame', leastBytes: 68, read: readFrame },
};

export async function convertBinaryPart(
  part: ColmapPart,
  change: ItemChange,
  input: InputWindow,
  output: ByteSink,
  task: FileTask,
): Promise<void> {
  const { noun, leastBytes, read } = RECORDS[part];
  if (!(await input.fill(COUNT_BYTES))) {
    throw new FormatError('malformed', `The file ends before its count of ${noun}s: it is cut short.`);
  }
  const count = readCount(viewOf(input.bytes), 0);
  const falseCount = (problem: string): FormatError =>
    new FormatError(
      'malformed',
      `The file counts ${count} ${noun}${count === 1 ? '' : 's'}, but ${problem}.`,
    );
  const cutShort = (size: number): FormatError =>
    falseCount(`ends at byte ${size}: it is cut short, or a count in it is too high`);
  if (input.size !== undefined && input.size < COUNT_BYTES + count * leastBytes) throw cutShort(input.size);

  const convertItems = itemConverter(change, task);
  const record = itemRecorder(part, task.survey);
  let left = count;
  /** Where the next record starts, from the front of the window. */
  let next = COUNT_BYTES;
  while (left > 0 || next > 0) {
    const { bytes } = input;
    const view = viewOf(bytes);
    const items: number[] = [];
    for (; left > 0 && next < bytes.length; left--) {
      const end = read(view, next, items);
      if (end === NEEDS_MORE) break;
      next = end;
    }
    if (record) for (const at of items) record(readDoubles(view, at, change.rule.sources.length));
    convertItems(view, items);
    const done = Math.min(next, bytes.length);
    await output.write(bytes.subarray(0, done));
    input.consume(done);
    next -= done;
    if (input.bytes.length > MAX_HEAD_BYTES && left > 0) {
      throw falseCount(`the one at byte ${input.position} has no end: the file is damaged`);
    }
    if ((left > 0 || next > 0) && !(await input.fill(input.bytes.length + 1))) {
      if (next === TO_THE_END) return;
      throw cutShort(input.position + input.bytes.length);
    }
  }
  if (await input.fill(1))
    throw falseCount(`more data follows at byte ${input.position}: the count is too low`);
  if (part === 'points3d') task.counts.vertices += count;
}

/** A plan needs its records evenly spaced, so the items are gathered, converted and put back. */
function itemConverter(
  { rule, convertPose }: ItemChange,
  { backend }: FileTask,
): (view: DataView, items: readonly number[]) => void {
  if (convertPose) {
    return (view, items) => {
      for (const at of items) {
        const pose = convertPose(readDoubles(view, at, rule.sources.length));
        for (const [index, value] of pose.entries()) view.setFloat64(at + 8 * index, value, true);
      }
    };
  }
  const words = 2 * rule.sources.length;
  const plan = makePlan(4 * words, [{ rule, type: 'float64', at: 0 }]);
  let gathered = new Int32Array(0);
  return (view, items) => {
    if (isEmpty(plan)) return;
    if (gathered.length < items.length * words) gathered = new Int32Array(2 * items.length * words);
    gather(view, items, words, gathered);
    runJob({ plan, view: gathered, byteOffset: 0, count: items.length }, backend);
    scatter(view, items, words, gathered);
  };
}

function readDoubles(view: DataView, at: number, length: number): number[] {
  const values: number[] = [];
  for (let index = 0; index < length; index++) values.push(view.getFloat64(at + 8 * index, true));
  return values;
}

function gather(view: DataView, items: readonly number[], words: number, gathered: Int32Array): void {
  for (let item = 0, to = 0; item < items.length; item++) {
    for (let word = 0, at = items[item]; word < words; word++, at += 4)
      gathered[to++] = view.getInt32(at, true);
  }
}

function scatter(view: DataView, items: readonly number[], words: number, gathered: Int32Array): void {
  for (let item = 0, from = 0; item < items.length; item++) {
    for (let word = 0, at = items[item]; word < words; word++, at += 4)
      view.setInt32(at, gathered[from++], true);
  }
}

/** An id, a model, a width and a height, then the model's parameters. Nothing is spatial, so new models can pass. */
function readCamera(view: DataView, at: number): number {
  if (at + 24 > view.byteLength) return NEEDS_MORE;
  const parameters = PARAMETER_COUNTS[view.getUint32(at + 4, true)];
  return parameters === undefined ? TO_THE_END : at + 24 + 8 * parameters;
}

/** An id, a pose, a camera's id and a name that ends in a zero, then a count of 24-byte observations. */
function readImage(view: DataView, at: number, items: number[]): number {
  let nameEnd = at + 4 + POSE_BYTES + 4;
  while (nameEnd < view.byteLength && view.getUint8(nameEnd) !== 0) nameEnd++;
  const observations = nameEnd + 1 + COUNT_BYTES;
  if (observations > view.byteLength) return NEEDS_MORE;
  items.push(at + 4);
  return observations + 24 * readCount(view, nameEnd + 1);
}

/** A 64-bit id, a position, three bytes of colour and an error, then a count of 8-byte track elements. */
function readPoint(view: DataView, at: number, items: number[]): number {
  const track = at + 51;
  if (track > view.byteLength) return NEEDS_MORE;
  items.push(at + 8);
  return track + 8 * readCount(view, track - COUNT_BYTES);
}

/** An id and a 32-bit count of sensors. Each sensor after the first has a byte that says whether a pose follows. */
function readRig(view: DataView, at: number, items: number[]): number {
  if (at + 8 > view.byteLength) return NEEDS_MORE;
  const sensors = view.getUint32(at + 4, true);
  const poses: number[] = [];
  let end = at + 8 + (sensors > 0 ? SENSOR_BYTES : 0);
  for (let sensor = 1; sensor < sensors; sensor++) {
    end += SENSOR_BYTES + 1;
    if (end > view.byteLength) return NEEDS_MORE;
    if (view.getUint8(end - 1) === 0) continue;
    poses.push(end);
    end += POSE_BYTES;
  }
  if (end > view.byteLength) return NEEDS_MORE;
  for (const pose of poses) items.push(pose);
  return end;
}

/** An id, a rig's id and a pose, then a 32-bit count of 16-byte references to images. */
function readFrame(view: DataView, at: number, items: number[]): number {
  const references = at + 8 + POSE_BYTES + 4;
  if (references > view.byteLength) return NEEDS_MORE;
  items.push(at + 8);
  return references + 16 * view.getUint32(references - 4, true);
}

/** A count too large to be exact is false anyway. */
function readCount(view: DataView, at: number): number {
  return view.getUint32(at, true) + 2 ** 32 * view.getUint32(at + 4, true);
}
