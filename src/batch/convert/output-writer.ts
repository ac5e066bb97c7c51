import type { FileSystem, Staging, Transfer } from '../../io/file-system.js';
import { pacedSource, pause } from '../../io/pacing.js';
import { type ByteSink, type ByteSource, copyBytes, NOWHERE, type Producer } from '../../io/streams.js';
import type { Destinations } from '../plan/destinations.js';
import type { PlannedModel } from '../plan/model.js';
import type { BatchPlan } from '../plan/plan.js';
import type { BatchSettings } from '../request.js';

/** The copies and warnings for one image or material library. */
export interface CompanionCopies {
  readonly copies: Transfer[];
  readonly warnings: { readonly message: string; readonly isIncomplete: boolean }[];
  /** A sentence that names any spatial data in it, which a copy leaves in the old axes. */
  spatialProblem?: string;
}

/** Every write of a batch goes through here, so that each is allowed and happens once. */
export class OutputWriter {
  readonly settings: BatchSettings;
  readonly staging: Staging;
  readonly destinations: Destinations;
  /** Cached for each companion, as many models may share one. */
  readonly companionCopies = new Map<string, CompanionCopies>();
  /** By destination. A copy is present if an earlier run has left the same bytes there. */
  readonly #states = new Map<string, 'staged' | 'present'>();
  /** For progress reports: the total size of the models before each one. */
  readonly #starts = new Map<PlannedModel, number>();
  #total = 0;

  constructor(
    readonly fs: FileSystem,
    readonly plan: BatchPlan,
  ) {
    this.settings = plan.settings;
    this.staging = plan.settings.dryRun ? dryStaging() : fs.staging;
    this.destinations = plan.destinations;
    for (const model of plan.groups.flatMap(({ models }) => models)) {
      this.#starts.set(model, this.#total);
      this.#total += model.size;
    }
  }

  isStaged({ destination }: Transfer): boolean {
    return this.#states.get(destination) === 'staged';
  }

  async write<Result>(transfer: Transfer, produce: Producer<Result>): Promise<Result> {
    this.destinations.checkWritable(transfer);
    const result = await this.staging.write(transfer, produce);
    this.#states.set(transfer.destination, 'staged');
    return result;
  }

  /** One copy serves all the models that need it. Returns whether it has to be committed. */
  async copy(copy: Transfer): Promise<boolean> {
    if (this.#states.has(copy.destination)) return this.isStaged(copy);
    this.destinations.claim(copy);
    if (this.fs.sameContent(copy.source, copy.destination)) this.#states.set(copy.destination, 'present');
    else await this.write(copy, this.bytesOf(copy.source));
    return this.isStaged(copy);
  }

  bytesOf(file: string): Producer {
    const paced = (source: ByteSource): ByteSource => pacedSource(source, () => pause(this.settings.signal));
    return (sink) => this.fs.read(file, (source) => copyBytes(paced(source), sink));
  }

  discard(destinations: readonly string[]): void {
    this.staging.discard(destinations.filter((destination) => this.#states.delete(destination)));
  }

  withProgress(model: PlannedModel, source: ByteSource): ByteSource {
    let done = this.#starts.get(model) ?? 0;
    return {
      size: source.size,
      read: async (target) => {
        const count = await source.read(target);
        done += count;
        if (count > 0) this.settings.onProgress?.(done, this.#total, model.input);
        return count;
      },
    };
  }
}

/** Writes nothing. It keeps each buffer's checksum, to tell whether the models that share it agree. */
function dryStaging(): Staging {
  const checksums = new Map<string, number>();
  return {
    async write({ kind, destination }, produce) {
      if (kind !== 'buffer') return produce(NOWHERE);
      const sink = new ChecksumSink();
      const result = await produce(sink);
      checksums.set(destination, sink.checksum);
      return result;
    },
    async matches({ destination }, produce) {
      const sink = new ChecksumSink();
      await produce(sink);
      return sink.checksum === checksums.get(destination);
    },
    async commit() {},
    discard() {},
  };
}

/** The 32-bit FNV-1a hash. */
class ChecksumSink implements ByteSink {
  checksum = 0x811c9dc5 | 0;

  async write(bytes: Uint8Array): Promise<void> {
    let hash = this.checksum;
    for (let at = 0; at < bytes.length; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    this.checksum = hash;
  }
}
