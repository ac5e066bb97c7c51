import type { Backend } from '../core/backends/run.js';
import type { Conversion } from '../core/conventions/conversion.js';
import type { SignedPermutation } from '../core/conventions/signed-permutation.js';
import type { InputWindow } from '../io/input-window.js';
import type { ByteSink, ByteSource, Producer } from '../io/streams.js';
import type { Survey } from './survey.js';

/** Converts one file of one format: reads `input` to its end and writes the result, or throws a `FormatError`. */
export type FormatConverter = (input: InputWindow, output: ByteSink, task: FileTask) => Promise<void>;

/** What a converter is asked to do, and where it reports. */
export interface FileTask {
  readonly conversion: Conversion;
  readonly reversesWinding: boolean;
  /** Whether the data moves within one convention, as under a `mapping`, so that a name for its axes stays true. */
  readonly keepsConvention: boolean;
  readonly backend: Backend;
  /** Absent if the user did not say. Compression is then kept wherever its encoder can be loaded. */
  readonly keepsCompression?: boolean;
  readonly draco?: DracoFactories;
  /** How the user would write an option, for the remedy in a message. */
  spell(option: string, value?: string | true): string;
  /** The converter adds to these. */
  readonly counts: { vertices: number; faces: number };
  /** A repeated message is reported once. */
  warn(message: string): void;
  /** For data that might be spatial and was left as it was, or a companion left behind. `strict` makes it a failure. */
  warnIncomplete(message: string): void;
  /**
   * For data that is known to be spatial and has no rule. It throws, or under `partial` warns and returns.
   * `problem` is a sentence that names the data, and reads well both ways: "The cube map stays in the old axes."
   */
  refuseUnlessPartial(problem: string): void;
  /** Long work with no read or write awaits this every few milliseconds. It lets the event loop turn, and throws on an abort. */
  pause(): Promise<void>;
  /** Absent for bytes and streams, which have no folder. */
  readonly companions?: Companions;
  /** Present for a file of a capture in a folder. The files that it needs then convert along with it. */
  readonly capture?: CaptureContext;
  /** Present if the file is only inspected. The conversion then changes nothing, and the output may be left out. */
  readonly survey?: Survey;
}

/** As the package draco3dgltf exports them. Each takes Emscripten's settings, and resolves to a new instance. */
export interface DracoFactories {
  createDecoderModule(settings: Record<string, unknown>): Promise<unknown>;
  /** Without it, Draco data is written uncompressed. */
  createEncoderModule?(settings: Record<string, unknown>): Promise<unknown>;
}

export interface CaptureContext {
  /** The file's name, without its folder. */
  readonly name: string;
  /** Present if the capture's COLMAP model converts too: how it is turned first, to be in this file's axes. */
  readonly modelTurn?: SignedPermutation;
  /** Whether `path` leads to a folder from the file's own. */
  hasFolder(path: string): boolean;
}

export type CompanionKind = 'image' | 'file' | 'material-library';

/** The files that a model refers to. Paths are relative to the model, with no percent-encoding. */
export interface Companions {
  /** Copies a file, or a library and the files that it names, beside the output. One out of reach draws a warning. */
  copy(path: string, kind: CompanionKind): Promise<void>;
  /**
   * Opens a buffer for as long as `use` runs. One that is missing or out of reach is a `FormatError`, so a path
   * with `..` needs no check. Calls may be nested and repeated, and always give the unconverted bytes.
   */
  read<Result>(path: string, use: (source: ByteSource) => Promise<Result>): Promise<Result>;
  /** Takes the converted form of the buffer at `path`, and returns the path that the output must refer to. */
  write(path: string, produce: Producer): Promise<string>;
}
