// The parts of three.js's classes that a conversion uses, so that three need not be installed.
import type { TypedArray } from '../core/checks/arrays.js';

export interface AttributeLike {
  readonly array: TypedArray;
  readonly itemSize: number;
  readonly count: number;
  readonly normalized: boolean;
  needsUpdate: boolean;
  readonly isFloat16BufferAttribute?: boolean;
  readonly isInstancedBufferAttribute?: boolean;
  readonly updateRanges?: readonly unknown[];
  clearUpdateRanges?(): void;
  /** These two belong to an interleaved attribute. */
  readonly offset?: number;
  readonly data?: {
    readonly stride: number;
    readonly isInstancedInterleavedBuffer?: boolean;
    readonly updateRanges?: readonly unknown[];
    clearUpdateRanges?(): void;
  };
}

export interface VectorLike {
  x: number;
  y: number;
  z: number;
}

export interface DrawRange {
  start: number;
  count: number;
}

export interface Bounded {
  boundingBox?: { min: VectorLike; max: VectorLike } | null;
  readonly boundingSphere?: { center: VectorLike; radius?: number } | null;
  computeBoundingBox?(): void;
}

/** A geometry, a batch or another object, with the trees that three-mesh-bvh may have put on it. */
export interface TreeHolder {
  readonly boundsTree?: Tree | null;
  readonly boundsTrees?: readonly (Tree | null)[] | null;
}

interface Tree {
  refit?(): void;
}

/** A three.js `BufferGeometry`. */
export interface GeometryLike extends Bounded {
  readonly attributes: { readonly [name: string]: AttributeLike | undefined };
  readonly morphAttributes?: { readonly [name: string]: readonly AttributeLike[] | undefined };
  readonly morphTargetsRelative?: boolean;
  readonly index: AttributeLike | null;
  readonly groups?: readonly DrawRange[];
  readonly drawRange?: DrawRange;
  readonly isLineSegmentsGeometry?: boolean;
  dispose?(): void;
  setIndex(index: AttributeLike | number[] | null): unknown;
}
