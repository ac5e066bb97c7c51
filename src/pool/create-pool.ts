import type { Accepting, FloatArray, IndexArray, NumberArray } from '../core/buffers/array-types.js';
import type { Bytes } from '../core/buffers/bytes.js';
import { ITEMS } from '../core/buffers/convert-items.js';
import type { Destination, Written } from '../core/buffers/destination.js';
import { type InterleavedOptions, prepareInterleaved } from '../core/buffers/interleaved.js';
import { type BufferOptions, prepareItems } from '../core/buffers/items.js';
import { type PoseOptions, preparePoses } from '../core/buffers/poses.js';
import type { Work } from '../core/buffers/work.js';
import { show } from '../core/checks/messages.js';
import { checkOptions, readWholeNumber } from '../core/checks/values.js';
import { type GivenMeshes, type Mesh, type MeshOptions, prepareMesh } from '../core/mesh/convert-mesh.js';
import { prepareWinding, type WindingOptions } from '../core/mesh/winding.js';
import { CallQueue } from './call-queue.js';
import { snapshotMeshes, snapshotOptions } from './snapshot.js';
import type { PoolWorker } from './thread.js';
import { WorkerGroup } from './worker-group.js';

export interface PoolOptions {
  /**
   * The most worker threads to use. The calling thread is not one of them: it stays free while they work,
   * and with 0 it does everything. Default: one for each core.
   */
  workers?: number;
  /** Starts a new worker that runs `handedness/pool/worker`, where the default one cannot start. */
  createWorker?: () => PoolWorker;
}

type ArrayTwin<Accepted, Options> = <
  Data extends Accepting<Accepted | number[], Data>,
  Into extends Accepted = never,
>(
  data: Data,
  options?: Options & { into?: Destination<Into> },
) => Promise<Written<Data, Into>>;

/** `convertPoints`, `convertMatrices` and the other buffer functions. */
type ItemTwins = {
  readonly [Name in keyof typeof ITEMS]: ArrayTwin<NumberArray, Parameters<(typeof ITEMS)[Name]>[0]>;
};

/** Each function changes its data in place, just as the synchronous one of the same name does. */
export interface Pool extends ItemTwins {
  readonly convertPoses: ArrayTwin<FloatArray, PoseOptions>;
  readonly convertMesh: <Meshes extends GivenMeshes>(mesh: Meshes, options?: MeshOptions) => Promise<Meshes>;
  readonly reverseWinding: ArrayTwin<IndexArray, WindingOptions>;
  readonly convertInterleaved: <Data extends Bytes, Into extends Bytes = never>(
    data: Data,
    options: InterleavedOptions & { into?: Destination<Into> },
  ) => Promise<Written<Data, Into>>;
  /** Lets the calls already made finish, then ends the workers. Later calls reject. */
  readonly close: () => Promise<void>;
}

/**
 * Async twins of the buffer functions. They split large data in a `SharedArrayBuffer` over worker threads, and
 * convert anything else on the calling thread. Calls take effect in the order in which they were made.
 * Workers start when first needed, and an idle pool does not keep Node alive.
 *
 * @example
 * const pool = createPool();
 * const positions = allocate(Float32Array, 30_000_000, { shared: true });
 * await pool.convertPoints(positions, { from: 'unity', to: 'gltf' });
 * await pool.close();
 */
export function createPool(options: PoolOptions = {}): Pool {
  checkOptions(options, ['workers', 'createWorker']);
  const { workers, createWorker } = options;
  if (workers !== undefined) readWholeNumber('workers', workers, 0);
  if (createWorker !== undefined && typeof createWorker !== 'function') {
    throw new TypeError(`createWorker is ${show(createWorker)}: pass a function that returns a new Worker.`);
  }
  const queue = new CallQueue(new WorkerGroup(workers, createWorker));

  function twin<Data, Options>(
    prepare: (data: Data, options: Options, extra: unknown) => Work<unknown>,
    snapshotData: (data: Data, options: Options) => Data = (data) => data,
  ) {
    return async (data: Data, given: Options, extra?: unknown): Promise<unknown> => {
      const waits = queue.isBusy;
      const input = waits ? snapshotData(data, given) : data;
      const settings = waits ? snapshotOptions(given) : given;
      const result = await queue.add(() => prepare(input, settings, extra));
      return result === input ? data : result;
    };
  }

  const itemTwins = Object.entries(ITEMS).map(([name, readMeaning]) => [
    name,
    twin((data, settings: BufferOptions, extra) => prepareItems(readMeaning, data, settings, extra)),
  ]);

  return {
    ...(Object.fromEntries(itemTwins) as ItemTwins),
    convertPoses: twin(preparePoses) as Pool['convertPoses'],
    convertMesh: twin<Mesh | readonly Mesh[], MeshOptions>(
      prepareMesh,
      snapshotMeshes,
    ) as Pool['convertMesh'],
    reverseWinding: twin(prepareWinding) as Pool['reverseWinding'],
    convertInterleaved: twin(prepareInterleaved) as Pool['convertInterleaved'],
    close: () => queue.close(),
  };
}
