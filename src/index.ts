export { type AllocateOptions, allocate, isAccelerated } from './core/backends/memory/allocate.js';
export type { Backend } from './core/backends/run.js';
export { type WasmStatus, wasmStatus } from './core/backends/wasm/scratch.js';
export {
  type AngleOptions,
  type AngleSystem,
  anglesToQuaternions,
  quaternionsToAngles,
} from './core/buffers/angles.js';
export type { IndexArray, NumberArray } from './core/buffers/array-types.js';
export { type ComposeOptions, type ComposeParts, composeMatrices } from './core/buffers/compose.js';
export {
  type CameraOptions,
  convertAxialVectors,
  convertBounds,
  convertCameras,
  convertLights,
  convertMatrices,
  convertNormals,
  convertPoints,
  convertQuaternions,
  convertScales,
  convertTangents,
  type MatrixOptions,
  type QuaternionOptions,
} from './core/buffers/convert-items.js';
export { type Converter, type ConverterOptions, createConverter } from './core/buffers/create-converter.js';
export {
  type DecomposedMatrices,
  type DecomposeOptions,
  decomposeMatrices,
} from './core/buffers/decompose.js';
export {
  type ConversionDescription,
  convertEulerSequence,
  describeConversion,
  type EulerSequence,
} from './core/buffers/describe.js';
export type { Destination } from './core/buffers/destination.js';
export { type FlipVOptions, flipV } from './core/buffers/flip-v.js';
export {
  convertInterleaved,
  type InterleavedAttribute,
  type InterleavedOptions,
} from './core/buffers/interleaved.js';
export type { BufferOptions } from './core/buffers/items.js';
export type { ConvertOptions } from './core/buffers/options.js';
export { convertPoses, type PoseOptions } from './core/buffers/poses.js';
export { convertProjections, type ProjectionOptions } from './core/buffers/projections.js';
export type { Axes } from './core/conventions/axes.js';
export { type Convention, type Preset, type PresetName, presets } from './core/conventions/convention.js';
export { convertMesh, type Mesh, type MeshOptions, type MorphTarget } from './core/mesh/convert-mesh.js';
export type { Topology } from './core/mesh/parts.js';
export { reverseWinding, type WindingOptions } from './core/mesh/winding.js';
export type { DepthRange } from './core/quantities/depth-ranges.js';
