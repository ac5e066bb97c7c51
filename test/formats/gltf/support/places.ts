// Where things are in a document's JSON, by gl-matrix.
import { mat4, vec3 } from 'gl-matrix';
import { expect } from 'vitest';

/** Where a point in a node's own axes lies in the world. */
export function placeOf(json, index, point) {
  const { translation = [0, 0, 0], rotation = [0, 0, 0, 1], scale = [1, 1, 1] } = json.nodes[index];
  const inParent = vec3.transformMat4(
    [],
    point,
    mat4.fromRotationTranslationScale([], rotation, translation, scale),
  );
  const parent = json.nodes.findIndex(({ children }) => children?.includes(index));
  return parent < 0 ? inParent : placeOf(json, parent, inParent);
}

export const times = (factor, vector) => vector.map((value) => factor * value);

export const closeTo = (numbers) => numbers.map((value) => expect.closeTo(value, 6));
