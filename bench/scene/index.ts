import type { Object3D } from 'three';
import { median } from '../first-call/runtimes.js';
import { digits, printTable, ratio } from '../table.js';
import {
  buildScene,
  byApplyMatrix4,
  byConvertObject,
  CHANGE,
  SCENE_CASES,
  sampleVertices,
} from './scenes.js';

/** The times are medians, in milliseconds. */
export interface SceneRow {
  readonly name: string;
  readonly convertObject: number;
  readonly applyMatrix4: number;
}

/** Times the cases whose names match, checks every result, and prints the table. */
export function runSceneBenchmarks(matches: (name: string) => boolean, turns: number): SceneRow[] {
  const rows = Object.keys(SCENE_CASES)
    .filter(matches)
    .map((name): SceneRow => {
      const ours: number[] = [];
      const theirs: number[] = [];
      for (let turn = 0; turn < turns; turn++) {
        ours.push(timeChecked(name, byConvertObject));
        theirs.push(timeChecked(name, byApplyMatrix4));
      }
      return { name, convertObject: median(ours), applyMatrix4: median(theirs) };
    });
  printTable('A live three.js scene, rotated and scaled', rows, {
    Case: ({ name }) => name,
    '`convertObject`': ({ convertObject }) => `${digits(convertObject)} ms`,
    'Traversal with `applyMatrix4`': ({ applyMatrix4 }) => `${digits(applyMatrix4)} ms`,
    'Speed-up': ({ convertObject, applyMatrix4 }) => ratio(applyMatrix4 / convertObject),
  });
  return rows;
}

/** On a new scene, as a program converts each just once. */
function timeChecked(name: string, convert: (root: Object3D) => void): number {
  const root = buildScene(SCENE_CASES[name]);
  const wanted = sampleVertices(root).map((vertex) => vertex.applyMatrix4(CHANGE));
  const start = performance.now();
  convert(root);
  const time = performance.now() - start;
  if (!sampleVertices(root).every((vertex, index) => vertex.distanceTo(wanted[index]) < 1e-6)) {
    throw new Error(`${name}: ${convert.name} put a vertex in the wrong place.`);
  }
  return time;
}
