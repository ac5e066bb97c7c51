import type { Inspection, InspectionOutcome } from '../batch/inspect.js';
import { DESCRIPTORS } from '../formats/format-table.js';
import type { Command } from './arguments.js';
import { counted, printFailures, printJsonLines, printWarning } from './report.js';
import { inputName, printable, printResult } from './terminal.js';

/** Prints what `--inspect` has found, and returns whether every file could be read. */
export function printInspections(
  { inspections, failures, skipped }: InspectionOutcome,
  command: Command,
): boolean {
  if (!command.quiet) for (const file of skipped) printWarning(file.input, file.skipped);
  if (command.json) printJsonLines(inspections, failures, skipped);
  else for (const file of inspections) printResult(linesOf(file).map(printable).join('\n'));
  printFailures(failures);
  return failures.length === 0;
}

function linesOf({
  input,
  format,
  vertices,
  faces,
  cameras,
  bounds,
  declared,
  up,
}: Inspection & { input: string }): string[] {
  const contents = [
    DESCRIPTORS[format].title,
    ...(vertices > 0 ? [counted(vertices, 'vertex', 'vertices')] : []),
    ...(faces > 0 ? [counted(faces, 'face', 'faces')] : []),
    ...(cameras > 0 ? [counted(cameras, 'camera', 'cameras')] : []),
  ];
  const facts = {
    min: bounds?.min.map(coordinateText).join(', '),
    max: bounds?.max.map(coordinateText).join(', '),
    size: bounds?.max.map((max, axis) => Number((max - bounds.min[axis]).toPrecision(6))).join(', '),
    declared:
      declared &&
      Object.entries(declared)
        .map((entry) => entry.join(' '))
        .join(', '),
    up: up && `${up.map((value) => Number(value.toFixed(4))).join(', ')}: ${leanOf(up)}`,
  };
  const rows = Object.entries(facts).flatMap(([name, text]) => (text ? `  ${name.padEnd(10)}${text}` : []));
  return [`${inputName(input)}: ${contents.join(', ')}`, ...rows];
}

function leanOf(up: readonly number[]): string {
  const sizes = up.map(Math.abs);
  const axis = sizes.indexOf(Math.max(...sizes));
  const degrees = (Math.acos(Math.min(sizes[axis], 1)) * 180) / Math.PI;
  return `nearest to ${up[axis] < 0 ? '-' : '+'}${'xyz'[axis]}, leaning ${degrees.toFixed(1)} degrees`;
}

function coordinateText(value: number): string {
  // A survey's 4149047.25 happens to be a float too, and must not be shortened to 4149047.3.
  if (Number(value.toPrecision(12)) === value) return String(value);
  // A float's 0.1 would print as 0.10000000149011612, so it gets the fewest digits that read back as it.
  const isFloat = Math.fround(value) === value && Math.abs(value) < 2 ** 24;
  const candidates = isFloat ? [6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits))) : [];
  return String(candidates.find((short) => Math.fround(short) === value) ?? Number(value.toPrecision(15)));
}
