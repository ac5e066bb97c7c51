export { type AllocateOptions, allocate, isAccelerated } from './backends/memory/allocate.js';
export type { Backend } from './backends/run.js';
export { type WasmStatus, wasmStatus } from './backends/wasm/scratch.js';
export {
  type AngleOptions,
  type AngleSystem,
  anglesToQuaternions,
  quaternionsToAngles,
} from './buffers/angles.js';
export type { IndexArray, NumberArray } from './buffers/array-types.js';
export { type ComposeOptions, type ComposeParts, composeMatrices } from './buffers/compose.js';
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
} from './buffers/convert-items.js';
export { type Converter, type ConverterOptions, createConverter } from './buffers/create-converter.js';
export { type DecomposedMatrices, type DecomposeOptions, decomposeMatrices } from './buffers/decompose.js';
export {
  type ConversionDescription,
  convertEulerSequence,
  describeConversion,
  type EulerSequence,
} from './buffers/describe.js';
export { type FlipVOptions, flipV } from './buffers/flip-v.js';
export {
  convertInterleaved,
  type InterleavedAttribute,
  type InterleavedOptions,
} from './buffers/interleaved.js';
export type { BufferOptions } from './buffers/items.js';
export type { ConvertOptions } from './buffers/options.js';
export { convertPoses, type PoseOptions } from './buffers/poses.js';
export { convertProjections, type ProjectionOptions } from './buffers/projections.js';
export type { Axes } from './conventions/axes.js';
export { type Convention, type Preset, type PresetName, presets } from './conventions/convention.js';
export { convertMesh, type Mesh, type MeshOptions, type MorphTarget } from './mesh/convert-mesh.js';
export type { Topology } from './mesh/parts.js';
export { reverseWinding, type WindingOptions } from './mesh/winding.js';
export type { DepthRange } from './quantities/depth-ranges.js';
