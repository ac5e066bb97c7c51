// Only compiled: each line either has the stated type or is an expected error.
import {
  allocate,
  anglesToQuaternions,
  type ComposeParts,
  type Convention,
  type ConvertOptions,
  composeMatrices,
  convertBounds,
  convertCameras,
  convertEulerSequence,
  convertMatrices,
  convertMesh,
  convertNormals,
  convertPoints,
  convertPoses,
  convertProjections,
  convertQuaternions,
  convertScales,
  createConverter,
  decomposeMatrices,
  flipV,
  type NumberArray,
  reverseWinding,
} from 'handedness';
import { createPool } from 'handedness/pool';
import { convertGeometry, convertObject } from 'handedness/three';
import {
  BoxGeometry,
  BufferGeometry,
  Euler,
  type Group,
  Matrix4,
  Quaternion,
  SkinnedMesh,
  type TypedArray,
  Vector3,
} from 'three';
import type { GLTF } from 'three/addons/loaders/GLTFLoader.js';

convertPoints(new Int16Array(3)) satisfies Int16Array<ArrayBuffer>;
convertPoints(allocate(Float64Array, 3)) satisfies Float64Array;
new Blob([allocate(Uint8Array, 3)]);
allocate(Float32Array, 3, { shared: true }) satisfies Float32Array;
convertPoints(new Float64Array(3), { into: new Float32Array(3) }) satisfies Float32Array;
convertPoints([1, 2, 3], { into: { array: new Float32Array(8), offset: 4 } }) satisfies Float32Array;
createPool().convertPoints([1, 2, 3], { into: new Float32Array(3) }) satisfies Promise<Float32Array>;
// @ts-expect-error: a destination is an option
convertPoints(new Float32Array(3), {}, new Float32Array(3));
convertPoints([1, 2, 3]) satisfies number[];
convertMesh({ positions: [1, 2, 3], indices: [0, 0, 0] }).positions satisfies number[];
reverseWinding(new Uint8Array(3)) satisfies Uint8Array;
composeMatrices({ translations: new Float64Array(3) }) satisfies Float64Array;
composeMatrices({ quaternions: new Float32Array(4) }) satisfies Float32Array;
convertMesh({ positions: new Float32Array(3), topology: 'points', name: 'dot' }).name satisfies string;
convertMesh([{ positions: new Float32Array(3), attributes: { uvs: new Uint16Array(2) } }])[0]
  .positions satisfies Float32Array;
convertGeometry(new BoxGeometry()) satisfies BoxGeometry;
convertGeometry([new BufferGeometry()]) satisfies BufferGeometry[];
convertObject(new SkinnedMesh(), { scale: 2, winding: 'keep' }) satisfies SkinnedMesh;
declare const gltf: GLTF;
convertObject(gltf.scene, { mapping: '-x,y,z', animations: gltf.animations }) satisfies Group;
convertObject(gltf) satisfies typeof gltf;
// @ts-expect-error A geometry is no object.
convertObject(new SkinnedMesh().geometry);
createPool().convertPoints(new Float32Array(3)) satisfies Promise<Float32Array>;
['unity', 'FLU', { axes: 'RUB', camera: 'RDF', frontFace: 'cw' }] satisfies Convention[];

const { position, normal, uv } = new BoxGeometry().attributes;
convertPoints(position.array) satisfies TypedArray;
convertNormals(normal.array, { mapping: '-x,y,z' }) satisfies TypedArray;
const indices = new BoxGeometry().index?.array;
convertMesh({ positions: position.array, normals: normal.array, indices }).positions satisfies TypedArray;
if (indices) reverseWinding(indices) satisfies TypedArray;
flipV(uv.array) satisfies TypedArray;
composeMatrices({ translations: position.array }) satisfies Float32Array | Float64Array;
createPool().convertPoints(position.array) satisfies Promise<TypedArray>;
createPool().convertPoses(new Float64Array(7)) satisfies Promise<Float64Array>;
decomposeMatrices(new Matrix4().elements).scales satisfies Float64Array;
anglesToQuaternions(new Float32Array(3), { system: 'ros' }) satisfies Float32Array;

const convert = createConverter();
convert.point(new Vector3(), new Vector3()) satisfies Vector3;
convert.rotation([0, 0, 0, 1], new Quaternion()) satisfies Quaternion;
convert.direction(new Vector3(), new Float32Array(3)) satisfies Float32Array;
new Vector3().copy(convert.point(new Vector3()));
new Vector3().set(...convert.point([1, 2, 3]));

// Programs that are generic themselves, or that name a function's types.
export const wrapper = <Data extends NumberArray>(data: Data): Data => convertPoints(data);
export const poolWrapper = <Data extends NumberArray>(data: Data): Promise<Data> =>
  createPool().convertPoints(data);
export const compose = <Data extends Float32Array | Float64Array>(parts: ComposeParts<Data>) =>
  composeMatrices(parts);
convertPoints<Int8Array>(new Int8Array(3));
new Float32Array(3) satisfies Parameters<typeof convertPoints>[0];
convertPoints satisfies (data: NumberArray) => NumberArray;
for (const each of [convertPoints, convertNormals]) each(new Float32Array(3)) satisfies Float32Array;

// @ts-expect-error: the new value is a plain object
convert.point(new Vector3()) satisfies Vector3;
// @ts-expect-error: Euler angles are not a quaternion
convert.rotation(new Quaternion(), new Euler());
// @ts-expect-error: poses are floats
convertPoses(new Int16Array(7));
// @ts-expect-error: the list has to be flat
convertPoints([[1, 2, 3]]);
// @ts-expect-error: no such preset
'untiy' satisfies Convention;
// @ts-expect-error: two letters for one line
'RLU' satisfies Convention;
// @ts-expect-error: unsigned values cannot be negated
convertPoints(new Uint16Array(3));
// @ts-expect-error: the result has the input's type
convertPoints(new Float32Array(3)) satisfies Float64Array;

declare const sceneOptions: ConvertOptions;
convertMatrices(new Float32Array(16), sceneOptions);
convertCameras(new Float32Array(16), { origin: [1, 2, 3] });
// @ts-expect-error: local data cannot be placed
convertMatrices(new Float32Array(16), { origin: [1, 2, 3] });
// @ts-expect-error
convertQuaternions(new Float32Array(4), { rotation: [0, 0, 0, 1] });
// @ts-expect-error
convertScales(new Float32Array(3), { to: 'y-up', up: '+z' });
// @ts-expect-error
convertBounds(new Float32Array(6), { origin: [1, 2, 3] });
// @ts-expect-error
convertProjections(new Float32Array(16), { origin: [1, 2, 3] });
// @ts-expect-error
convertEulerSequence('XYZ', { origin: [1, 2, 3] });
// @ts-expect-error
createPool().convertBounds(new Float32Array(6), { origin: [1, 2, 3] });
