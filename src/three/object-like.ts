// The parts of three.js's objects that a conversion uses, so that three need not be installed.
import type { TypedArray } from '../core/checks/arrays.js';
import type {
  AttributeLike,
  Bounded,
  DrawRange,
  GeometryLike,
  TreeHolder,
  VectorLike,
} from './geometry-like.js';

/** A three.js `Object3D`. */
export interface ObjectLike {
  readonly isObject3D: boolean;
  readonly children: readonly ObjectLike[];
  readonly position: VectorLike;
  readonly scale: VectorLike;
  readonly matrix: { readonly elements: ArrayLike<number> };
}

/** A three.js `AnimationClip`. */
export interface ClipLike {
  readonly name: string;
  readonly blendMode?: number;
  readonly tracks: readonly TrackLike[];
}

export interface TrackLike {
  name: string;
  readonly times: ArrayLike<number>;
  values: ArrayLike<unknown>;
}

export interface MatrixLike {
  readonly elements: number[];
  copy(other: MatrixLike): MatrixLike;
  invert(): MatrixLike;
}

export interface Quaternion extends VectorLike {
  readonly w: number;
  set(x: number, y: number, z: number, w: number): Quaternion;
  clone(): Quaternion;
  setFromEuler(angles: Euler): Quaternion;
}

export interface Euler extends VectorLike {
  readonly order: string;
  set(x: number, y: number, z: number, order: string): unknown;
  setFromQuaternion(rotation: Quaternion): unknown;
}

export interface Material {
  readonly sizeAttenuation?: boolean;
  readonly worldUnits?: boolean;
  readonly displacementMap?: object | null;
  readonly envMap?: object | null;
  readonly envMapRotation?: Euler;
  readonly normalMap?: object | null;
  readonly normalMapType?: number;
  readonly clippingPlanes?: readonly Plane[] | null;
}

export interface Plane {
  readonly normal: VectorLike;
}

/** An `Object3D`, with what each of its subclasses may add. */
export interface SceneObject extends ObjectLike, Bounded, TreeHolder {
  readonly id: number;
  readonly uuid: string;
  readonly name: string;
  readonly type: string;
  readonly parent: SceneObject | null;
  readonly children: readonly SceneObject[];
  readonly animations?: readonly ClipLike[];
  readonly quaternion: Quaternion;
  readonly rotation: Euler;
  readonly pivot?: VectorLike | null;
  readonly up: VectorLike;
  readonly matrix: MatrixLike;
  readonly matrixWorld: MatrixLike;
  readonly matrixAutoUpdate: boolean;
  readonly matrixWorldAutoUpdate?: boolean;
  updateMatrixWorld(force: boolean): void;

  readonly isMesh?: boolean;
  readonly isLine?: boolean;
  readonly isPoints?: boolean;
  readonly geometry?: GeometryLike;
  readonly material?: Material | readonly Material[];
  readonly instanceMatrix?: AttributeLike;
  readonly skeleton?: {
    readonly bones: readonly (SceneObject | undefined)[];
    readonly boneInverses: MatrixLike[];
  };
  readonly bindMatrix?: MatrixLike;
  readonly bindMatrixInverse?: MatrixLike;

  readonly isBatchedMesh?: boolean;
  /** A batch has no public way to its stored bounds, or to list its geometries and instances. */
  readonly _geometryInfo?: readonly (Bounded & DrawRange & { readonly active: boolean })[];
  readonly _matricesTexture?: { readonly image: { readonly data: TypedArray }; needsUpdate: boolean } | null;

  readonly isSprite?: boolean;
  readonly isCSS3DObject?: boolean;
  readonly center?: object;
  readonly isLOD?: boolean;
  readonly levels?: readonly object[];
  readonly clippingPlanes?: readonly Plane[];
  readonly panner?: object;

  readonly isCamera?: boolean;
  readonly cameras?: readonly SceneObject[];
  readonly view?: { readonly fullWidth: number; readonly width: number; offsetX: number } | null;
  readonly matrixWorldInverse?: MatrixLike;
  readonly projectionMatrix?: MatrixLike;
  readonly projectionMatrixInverse?: MatrixLike;

  readonly isLight?: boolean;
  readonly isRectAreaLight?: boolean;
  readonly decay?: number;
  readonly target?: SceneObject;
  readonly shadow?: { readonly camera: SceneObject; needsUpdate: boolean };

  readonly isScene?: boolean;
  readonly fog?: object | null;
  readonly background?: { readonly isTexture?: boolean } | null;
  readonly backgroundRotation?: Euler;
  readonly environment?: object | null;
  readonly environmentRotation?: Euler;
}

/** A sprite has none of its own: all sprites share one quad, which stays as it is. */
export function drawnGeometry(object: SceneObject): GeometryLike | undefined {
  return object.isMesh || object.isLine || object.isPoints ? object.geometry : undefined;
}

/** What an error calls the object. */
export function nameOf({ type, name, id }: SceneObject): string {
  return name ? `${type} '${name}'` : `${type} #${id}`;
}
