// The description of a mesh, and the options, that `convertMesh` and `convertGeometry` share.
import { type Backend, readBackend } from '../backends/run.js';
import type { IndexArray } from '../buffers/array-types.js';
import { CONVERSION_KEYS, type ConvertOptions } from '../buffers/options.js';
import { showList } from '../checks/messages.js';
import { checkNotMisplaced, checkOptions, readChoice, readOption } from '../checks/values.js';
import { type Conversion, readConversion } from '../conventions/conversion.js';
import type { ItemLayout } from '../plans/item-plans.js';
import type { StripOrFan } from './winding.js';

const TOPOLOGIES = ['triangle-list', 'triangle-strip', 'triangle-fan', 'points', 'lines'] as const;
export type Topology = (typeof TOPOLOGIES)[number];

export interface WindingChoice extends ConvertOptions {
  /** `'auto'` (default) reverses the triangles when the two conventions' front faces differ. */
  winding?: 'auto' | 'keep' | 'reverse';
  /** For each mesh that does not state its own, indexed or not. */
  topology?: Topology;
}

export interface MeshSettings {
  readonly conversion: Conversion;
  readonly reverses: boolean;
  readonly backend: Backend;
}

export interface MeshParts {
  readonly name: string;
  readonly topology: Topology;
  readonly vertexCount: number;
  readonly vertexData: readonly VertexData[];
  readonly indices: IndexArray | undefined;
  /** What an error calls `indices`. */
  readonly indicesName: string;
  /** Called where a strip has grown, or a strip or fan has gained indices. */
  replaceIndices(indices: IndexArray): void;
}

/** One item for each vertex. */
export interface VertexData extends ItemLayout {
  readonly view: ArrayBufferView;
  readonly byteOffset: number;
  readonly count: number;
}

export function readMeshSettings(options: WindingChoice): MeshSettings {
  checkOptions(options, CONVERSION_KEYS);
  if (options.topology === undefined) checkNotMisplaced(options, 'topology', TOPOLOGIES);
  const conversion = readConversion(options);
  const winding = readOption(options, 'winding', options.winding, ['auto', 'keep', 'reverse']);
  const reverses = winding === 'auto' ? conversion.frontFacesDiffer : winding === 'reverse';
  return { conversion, reverses, backend: readBackend(options.backend) };
}

export function readTopology(name: string, topology: unknown, isIndexed: boolean): Topology {
  if (topology === undefined && !isIndexed) {
    throw new TypeError(
      `${name} is missing, and there are no indices: pass them, or say what the vertices form in their own order, with one of ${showList(TOPOLOGIES)}.`,
    );
  }
  return readChoice(name, topology, TOPOLOGIES, 'triangle-list');
}

/** A strip or fan turns over through its indices, so it may be given new ones. */
export function isStripOrFan(topology: Topology): topology is StripOrFan {
  return topology === 'triangle-strip' || topology === 'triangle-fan';
}
