// What inspection finds, in words.
import { Box3, MathUtils, Vector3 } from 'three';
import { type ConventionName, describeConvention, directionOfAxis, nearestAxis } from './conventions.js';
import type { ModelInspection } from './convert.js';

export type Fact = [name: string, fact: string];

/** For the models of one picture. `typedUnit` is the visitor's word, which outranks the file's. */
export function factsOf(inspections: readonly ModelInspection[], typedUnit?: string): Fact[] {
  const facts: Fact[] = [];
  const declared = inspections.find((inspection) => inspection.declared)?.declared;
  const box = new Box3();
  for (const { bounds } of inspections)
    if (bounds) box.union(new Box3().setFromArray([...bounds.min, ...bounds.max]));
  if (!box.isEmpty()) {
    const size = box.getSize(new Vector3());
    facts.push([
      'Size',
      `${size.toArray().map(rounded).join(' × ')} ${typedUnit ?? declared?.unit ?? 'units'}`,
    ]);
    // Rounding errors are shown as 0.
    const middle = box
      .getCenter(new Vector3())
      .toArray()
      .map((value) => (Math.abs(value) < 1e-6 * size.length() ? 0 : value));
    facts.push(['Middle', middle.map(rounded).join(', ')]);
  }
  if (declared) {
    const { up, axes, unit } = declared;
    facts.push([
      'Declares',
      [up && `${up} up`, axes && `axes ${axes}`, unit && `unit ${unit}`].filter(Boolean).join(', '),
    ]);
  }
  const { cameras, up } = inspections.find((inspection) => inspection.up) ?? {};
  if (up) facts.push(['Cameras', `${cameras}, ${leanOf(new Vector3(...up))}`]);
  return facts;
}

/** The picture shows a glTF's numbers in the axes of `to`, but an importer takes them as the format says. */
export function importerNotice(results: readonly ModelInspection[], to: ConventionName): string {
  const hasGltf = results.some(({ format }) => format === 'gltf' || format === 'glb');
  if (!hasGltf || describeConvention(to) === describeConvention('gltf')) return '';
  return `Importers convert a glTF to their own axes by themselves. To import this file, choose y-up and not ${to}.`;
}

function leanOf(up: Vector3): string {
  const axis = nearestAxis(up);
  return `with tops ${MathUtils.radToDeg(up.angleTo(directionOfAxis(axis))).toFixed(1)}° from ${axis}`;
}

/** Three digits, or all the whole ones. No locale is used, as commas separate the numbers. */
function rounded(value: number): number {
  return Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(3));
}
