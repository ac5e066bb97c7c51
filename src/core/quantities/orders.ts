// The orders in which quaternions, poses and matrices are stored. Each lists, place by place, which number of
// the table's own form lies there: xyzw, a translation before its quaternion, or 4×4 and column-major.
import { readOption } from '../checks/values.js';

export type Order = readonly number[];

const PADDING = -1;

export const QUATERNION_ORDERS = { xyzw: [0, 1, 2, 3], wxyz: [3, 0, 1, 2] };

/** By the part that comes first. */
const POSE_ORDERS = {
  translation: { xyzw: [0, 1, 2, 3, 4, 5, 6], wxyz: [0, 1, 2, 6, 3, 4, 5] },
  quaternion: { xyzw: [3, 4, 5, 6, 0, 1, 2], wxyz: [6, 3, 4, 5, 0, 1, 2] },
};

const MATRIX_ORDERS = {
  '4x4': {
    'column-major': [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15],
    'row-major': [0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15],
  },
  '3x3': {
    'column-major': [0, 1, 2, 4, 5, 6, 8, 9, 10],
    'row-major': [0, 4, 8, 1, 5, 9, 2, 6, 10],
  },
  '3x4-affine': {
    'column-major': [0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14],
    'row-major': [0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14],
  },
  '3x3-padded': {
    'column-major': [0, 1, 2, PADDING, 4, 5, 6, PADDING, 8, 9, 10, PADDING],
    'row-major': [0, 4, 8, PADDING, 1, 5, 9, PADDING, 2, 6, 10, PADDING],
  },
};

const COMPONENTS = ['xyzw', 'wxyz'] as const;
const SHAPES = ['4x4', '3x3', '3x4-affine', '3x3-padded'] as const;
const LAYOUTS = ['column-major', 'row-major'] as const;

export interface QuaternionFormat {
  /** The order of a quaternion's numbers. Default `'xyzw'`. */
  components?: (typeof COMPONENTS)[number];
}

export interface PoseFormat extends QuaternionFormat {
  /** Which of a pose's two parts comes first. Default `'translation'`. */
  first?: 'translation' | 'quaternion';
}

export interface MatrixFormat {
  /** Default `'4x4'`. `'3x4-affine'` has three rows; `'3x3-padded'` is three groups of four, as in WGSL. */
  shape?: (typeof SHAPES)[number];
  /** Default `'column-major'`, which has the bytes of Direct3D's row-major matrices for row vectors too. */
  layout?: (typeof LAYOUTS)[number];
}

export function readQuaternionOrder(format: QuaternionFormat): Order {
  return QUATERNION_ORDERS[readOption(format, 'components', format.components, COMPONENTS)];
}

export function readPoseOrder(format: PoseFormat): Order {
  const byComponents = POSE_ORDERS[readOption(format, 'first', format.first, ['translation', 'quaternion'])];
  return byComponents[readOption(format, 'components', format.components, COMPONENTS)];
}

export function readMatrixOrder(format: MatrixFormat): Order {
  const byLayout = MATRIX_ORDERS[readOption(format, 'shape', format.shape, SHAPES)];
  return byLayout[readOption(format, 'layout', format.layout, LAYOUTS)];
}
