// A text file of a COLMAP model has comments, and a line for each record. An image has a second line.
import { applied } from '../../core/quantities/rule.js';
import { COMMA } from '../../io/text/characters.js';
import { decodeText } from '../../io/text/encoding.js';
import { printRounded } from '../../io/text/number-text.js';
import { RecordScanner } from '../../io/text/record-scanner.js';
import type { Example } from '../../io/text/scan-layout.js';
import type { TextFile } from '../../io/text/text-file.js';
import { Tokens } from '../../io/text/tokens.js';
import type { FileTask } from '../converter.js';
import type { ColmapPart } from './colmap-files.js';
import { type ItemChange, TRANSLATION_PLACES } from './colmap-items.js';
import { itemRecorder } from './survey-cameras.js';

const POSE_WORDS = 7;
/** An id, a position, a colour and an error. The track follows. */
const POINT_WORDS = 8;
/** A longer line of observations is no image's first line, so it is not worth splitting. */
const MAX_CHECKED_BYTES = 1024;

/** `findItems` gives the first word of each spatial item in a line, or nothing unless it has the `fields`. */
const RECORDS: Record<ColmapPart, { fields: string; findItems(words: Tokens): number[] | undefined }> = {
  cameras: {
    fields: 'CAMERA_ID MODEL WIDTH HEIGHT PARAMS[]',
    findItems: ({ count }) => (count >= 5 ? [] : undefined),
  },
  images: {
    fields: 'IMAGE_ID QW QX QY QZ TX TY TZ CAMERA_ID NAME',
    findItems: ({ count }) => (count >= 3 + POSE_WORDS ? [1] : undefined),
  },
  points3d: {
    fields: 'POINT3D_ID X Y Z R G B ERROR TRACK[]',
    findItems: ({ count }) => (count >= POINT_WORDS ? [1] : undefined),
  },
  rigs: { fields: 'RIG_ID NUM_SENSORS REF_SENSOR_TYPE REF_SENSOR_ID SENSORS[]', findItems: findSensorPoses },
  frames: {
    fields: 'FRAME_ID RIG_ID QW QX QY QZ TX TY TZ NUM_DATA_IDS DATA_IDS[]',
    findItems: (words) => (words.count > 9 && words.count === 10 + 3 * words.integer(9) ? [2] : undefined),
  },
};

export async function convertTextPart(
  part: ColmapPart,
  change: ItemChange,
  file: TextFile<FileTask>,
): Promise<void> {
  const { lines, output } = file;
  const converter = new LineConverter(part, change, file);
  while (await lines.nextBlock()) {
    converter.convertBlock();
    await output.flush();
  }
  converter.checkCount();
}

class LineConverter {
  readonly #part: ColmapPart;
  readonly #change: ItemChange;
  readonly #file: TextFile<FileTask>;
  readonly #words: Tokens;
  /** Only the points are numerous enough to need the fast scanner. */
  readonly #scanner: RecordScanner | undefined;
  #records = 0;
  /** The count in a comment such as "# Number of points: 1039". */
  #declaredRecords = 0;
  #expectsObservations = false;

  constructor(part: ColmapPart, change: ItemChange, file: TextFile<FileTask>) {
    this.#part = part;
    this.#change = change;
    this.#file = file;
    this.#words = new Tokens(file.scaler);
    this.#scanner = part === 'points3d' ? new RecordScanner(file) : undefined;
  }

  convertBlock(): void {
    const { lines } = this.#file;
    for (;;) {
      this.#records += this.#scanner?.convert() ?? 0;
      if (!lines.nextLine()) return;
      if (this.#expectsObservations) this.#copyObservations();
      else this.#convertLine();
    }
  }

  /** Readers ignore the comment, but nothing else shows a file that was cut between two lines. */
  checkCount(): void {
    if (this.#records >= this.#declaredRecords) return;
    this.#file.task.warn(
      `The comment "Number of" counts ${this.#declaredRecords}, but the file holds ${this.#records}: ` +
        'it is cut short, unless lines were removed on purpose.',
    );
  }

  #convertLine(): void {
    const { lines, output, task } = this.#file;
    const words = this.#split();
    if (words.startsWith(0, '#')) {
      this.#readComment();
    } else if (words.count > 0) {
      const { fields, findItems } = RECORDS[this.#part];
      const items = Number.isNaN(words.integer(0)) ? undefined : findItems(words);
      if (!items || this.#endsWithinTrack())
        throw lines.malformed(`expected ${fields}: the line is cut short or damaged`);
      for (const first of items) this.#convertItem(first);
      this.#records++;
      this.#expectsObservations = this.#part === 'images';
      if (this.#part === 'points3d') task.counts.vertices++;
      this.#scanner?.learn(lines.next - lines.start, () => this.#describePoint());
    }
    words.write(output, lines.start, lines.next);
  }

  #convertItem(first: number): void {
    const words = this.#words;
    const { rule } = this.#change;
    for (let word = first; word < first + rule.sources.length; word++) {
      if (!words.isNumber(word))
        throw this.#file.lines.malformed(`expected a number, but found ${words.quote(word)}`);
    }
    if (this.#part === 'points3d') words.convert(this.#file.vectors.position, first);
    else this.#convertPose(first);
  }

  #convertPose(first: number): void {
    const words = this.#words;
    const { rule, convertPose } = this.#change;
    const pose = rule.sources.map((_, index) => words.number(first + index));
    itemRecorder(this.#part, this.#file.task.survey)?.(pose);
    words.apply(rule, first);
    const values = convertPose?.(pose) ?? applied(rule, pose);
    const mixed = rule.mixes?.flatMap(({ indices }) => indices) ?? [];
    for (const index of convertPose ? [...mixed, ...TRANSLATION_PLACES] : mixed) {
      // With every digit, as COLMAP writes them.
      words.replace(
        first + index,
        Number.isFinite(values[index]) ? String(values[index]) : printRounded(values[index]),
      );
    }
  }

  /**
   * Each image is followed by a line of observations, which may be empty. It is checked, since a pose that was taken
   * for it would be copied unconverted.
   */
  #copyObservations(): void {
    const { lines, output } = this.#file;
    if (lines.end - lines.start <= MAX_CHECKED_BYTES || this.#isUnfinished()) {
      const words = this.#split();
      if (words.count % 3 !== 0 || (words.count > 0 && !words.isNumber(words.count - 1))) {
        throw lines.malformed(
          "expected X Y POINT3D_ID for each of an image's points: the line is cut short, or missing. It may be empty",
        );
      }
    }
    output.copy(lines.bytes, lines.start, lines.next);
    this.#expectsObservations = false;
  }

  #readComment(): void {
    const { bytes, start, end } = this.#file.lines;
    const text = decodeText(bytes.subarray(start, Math.min(end, start + MAX_CHECKED_BYTES)));
    const declared = /^# Number of (\w+): (\d+)/.exec(text);
    if (declared && this.#part.startsWith(declared[1])) this.#declaredRecords = Number(declared[2]);
  }

  /** Some writers put commas between the fields. The gap after the id tells those from decimal commas. */
  #split(): Tokens {
    const { bytes, start, end } = this.#file.lines;
    const words = this.#words;
    words.split(bytes, start, end);
    if (words.count === 0 || !(words.hasComma(0) || (words.count > 1 && bytes[words.start(1)] === COMMA)))
      return words;
    words.split(bytes, start, start);
    for (let at = start, fieldStart = start; at <= end; at++) {
      if (at < end && bytes[at] !== COMMA) continue;
      words.append(bytes, fieldStart, at);
      fieldStart = at + 1;
    }
    return words;
  }

  /** Whether this is the file's last line, and has no line end. */
  #isUnfinished(): boolean {
    const { end, next } = this.#file.lines;
    return end === next;
  }

  /** A track is pairs of numbers. */
  #endsWithinTrack(): boolean {
    return this.#part === 'points3d' && this.#isUnfinished() && this.#words.count % 2 !== 0;
  }

  #describePoint(): Example {
    const { bytes, start, end, next } = this.#file.lines;
    const words = this.#words;
    const fields = words.fields(POINT_WORDS, () => 'number');
    if (words.count > POINT_WORDS) fields.push({ start: words.start(POINT_WORDS), end, kind: 'text' });
    return { bytes, start, end: next, fields, vertices: 1 };
  }
}

/** After the id, the count and the first sensor, each other one has a type, an id, and a 1 if a pose follows. */
function findSensorPoses(words: Tokens): number[] | undefined {
  const sensors = words.count > 1 ? words.integer(1) : Number.NaN;
  const poses: number[] = [];
  let next = sensors === 0 ? 2 : 4;
  for (let sensor = 1; sensor < sensors; sensor++) {
    next += 3;
    if (next > words.count) return undefined;
    if (!words.is(next - 1, '1')) continue;
    poses.push(next);
    next += POSE_WORDS;
  }
  return sensors >= 0 && next === words.count ? poses : undefined;
}
