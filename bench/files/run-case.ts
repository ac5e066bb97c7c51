import {
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import type { FileCase } from './cases.js';
import type { Contender } from './contenders.js';
import { Mesh } from './mesh.js';
import { peakMemory, timeProcess } from './processes.js';

/** One program's result on one file. */
export interface FileRow {
  /** The case, such as `'files/ply'`. */
  name: string;
  title: string;
  vertices: number;
  inputBytes: number;
  program: string;
  /** The median over `repeats` whole processes. */
  milliseconds: number;
  repeats: number;
  peakBytes?: number;
}

/** Each program runs once to be checked and weighed, and then they take turns against the clock. */
export async function runCase(
  fileCase: FileCase,
  contenders: readonly Contender[],
  folder: string,
): Promise<FileRow[]> {
  const {
    name,
    title,
    vertices,
    format,
    repeats,
    flags = [],
    fileName = `model.${format}`,
    neighbours = {},
  } = fileCase;
  for (const side of ['in', 'out']) mkdirSync(join(folder, side));
  const [input, output] = ['in', 'out'].map((side) => join(folder, side, fileName));
  for (const [neighbour, bytes] of Object.entries(neighbours))
    writeFileSync(join(folder, 'in', neighbour), bytes);
  writeInput(input, fileCase);
  const peaks: (number | undefined)[] = [];
  for (const contender of contenders) {
    peaks.push(await peakMemory(contender.command(input, output, flags)));
    if (!isRight(contender, input, output, fileCase))
      throw new Error(`${name}: ${contender.name} gave a wrong file.`);
    rmSync(output, { force: true });
  }
  const times = contenders.map((): number[] => []);
  for (let repeat = 0; repeat < repeats; repeat++) {
    for (const [index, { command, maxRepeats = repeats }] of contenders.entries()) {
      if (repeat >= maxRepeats) continue;
      times[index].push(await timeProcess(command(input, output, flags)));
      rmSync(output, { force: true });
    }
  }
  const inputBytes = statSync(input).size;
  return contenders.map(({ name: program }, index) => ({
    name,
    title,
    vertices,
    inputBytes,
    program,
    milliseconds: times[index].sort((a, b) => a - b)[times[index].length >> 1],
    repeats: times[index].length,
    peakBytes: peaks[index],
  }));
}

function piecesOf({ writer, vertices, hasFaces, scale }: FileCase, flipped: boolean): Iterable<Buffer> {
  return writer(new Mesh(vertices, { flipped, hasFaces, scale: flipped ? scale : 1 }));
}

function writeInput(path: string, fileCase: FileCase): void {
  const descriptor = openSync(path, 'w');
  for (const piece of piecesOf(fileCase, false)) writeFileSync(descriptor, piece);
  // Or the system would write it out during the timed runs.
  fsyncSync(descriptor);
  closeSync(descriptor);
}

function isRight({ gives }: Contender, input: string, output: string, fileCase: FileCase): boolean {
  if (gives === 'nothing') return true;
  if (gives === 'rewrite') return statSync(output).size > 12 * fileCase.vertices;
  if (gives === 'copy') return statSync(output).size === statSync(input).size;
  if (fileCase.check) return fileCase.check(input, output);
  const descriptor = openSync(output, 'r');
  const next = (length: number) => {
    const bytes = Buffer.alloc(length);
    return bytes.subarray(0, readSync(descriptor, bytes));
  };
  try {
    let isGlbHead = fileCase.format === 'glb';
    for (const piece of piecesOf(fileCase, true)) {
      // A GLB's JSON may be written in another way, so it is passed over, with the header of the next chunk.
      if (isGlbHead) next(next(20).readUInt32LE(12) + 8);
      else if (!next(piece.length).equals(piece)) return false;
      isGlbHead = false;
    }
    return next(1).length === 0;
  } finally {
    closeSync(descriptor);
  }
}
