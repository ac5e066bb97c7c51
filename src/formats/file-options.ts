import { type Backend, readBackend } from '../core/backends/run.js';
import { show, wrongType } from '../core/checks/messages.js';
import { checkOptions, readChoice, readFlag } from '../core/checks/values.js';
import {
  CHOICE_KEYS,
  type Conversion,
  type ConversionChoice,
  readConversion,
} from '../core/conventions/conversion.js';
import type { DracoFactories } from './converter.js';
import { FORMATS, type Format } from './format-table.js';

export interface FileChoice extends Omit<ConversionChoice, 'origin' | 'up'> {
  /**
   * The point that becomes the origin. `'center'` is the middle of all the files' bounds, or the mean of their
   * cameras.
   */
  origin?: ConversionChoice['origin'] | 'center';
  /** The direction in the input that is really up. `'cameras'` is the mean of a capture's cameras' own. */
  up?: ConversionChoice['up'] | 'cameras';
}

export interface FileOptions extends FileChoice {
  /** `'auto'` (default) takes the faster backend; `'js'` never touches WebAssembly. */
  backend?: Backend;
  /** The input's format, which is also the output's. By default it is detected. */
  format?: Format;
  /** `'auto'` (default) reverses each face when the conversion mirrors, so that it keeps its side. */
  winding?: 'auto' | 'keep' | 'reverse';
  /** Fails, instead of warning, where data that might be spatial is left as it was, or a companion left behind. */
  strict?: boolean;
  /** Writes what can be converted, in spite of failed models and of spatial data that cannot be. Not with `strict`. */
  partial?: boolean;
  /** Whether a glTF's Draco and meshopt data is encoded again (default), or written uncompressed. */
  keepCompression?: boolean;
  /** Draco's own factories, for where its package cannot be imported, such as a module worker. */
  draco?: DracoFactories;
  /** Stops the conversion, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** `FileOptions`, checked and with the defaults filled in. */
export interface FileSettings {
  /** The options that name the conversion, as they were given. */
  readonly choice: FileChoice;
  /** Until a first pass has measured them, it has stand-ins for `origin: 'center'` and `up: 'cameras'`. */
  readonly conversion: Conversion;
  readonly reversesWinding: boolean;
  readonly keepsConvention: boolean;
  /** Whether `winding` is `'auto'`, and the conventions' front faces would give the opposite order. */
  readonly windingMaySurprise: boolean;
  readonly backend: Backend;
  readonly format?: Format;
  readonly strict: boolean;
  readonly partial: boolean;
  readonly keepsCompression?: boolean;
  readonly draco?: DracoFactories;
  readonly signal?: AbortSignal;
  /** How the user would write an option, for the remedy in a message. The command line gives its flags. */
  readonly spell: (option: string, value?: string | true) => string;
}

const KEYS = [
  ...CHOICE_KEYS,
  'backend',
  'format',
  'winding',
  'strict',
  'partial',
  'keepCompression',
  'draco',
  'signal',
];

/** `ownKeys` are the further options that the caller reads itself. */
export function readFileOptions(options: FileOptions, ownKeys: readonly string[] = []): FileSettings {
  checkOptions(options, [...KEYS, ...ownKeys]);
  const { from, to, mapping, scale, origin, rotation, up } = options;
  const conversion = readConversion(withStandIns(options));
  const winding = readChoice('winding', options.winding, ['auto', 'keep', 'reverse'], 'auto');
  const [strict, partial] = [readFlag('strict', options.strict), readFlag('partial', options.partial)];
  if (strict && partial) throw new TypeError('strict forbids what partial allows: give one or the other.');
  const mirrors = conversion.determinant < 0;
  return {
    choice: { from, to, mapping, scale, origin, rotation, up },
    conversion,
    // Each file format fixes its front face, so the conventions' front faces are ignored.
    reversesWinding: winding === 'auto' ? mirrors : winding === 'reverse',
    keepsConvention: options.mapping !== undefined,
    windingMaySurprise: winding === 'auto' && conversion.frontFacesDiffer !== mirrors,
    backend: readBackend(options.backend),
    format: options.format === undefined ? undefined : readFormat(options.format),
    strict,
    partial,
    keepsCompression:
      options.keepCompression === undefined
        ? undefined
        : readFlag('keepCompression', options.keepCompression),
    draco: readDraco(options.draco),
    signal: readSignal(options.signal),
    spell: (option, value) => (value === undefined ? `the option ${option}` : `${option}: ${show(value)}`),
  };
}

export function readFormat(format: unknown): Format {
  return readChoice('format', typeof format === 'string' ? format.toLowerCase() : format, FORMATS);
}

export function checkBytes(name: string, value: unknown): asserts value is Uint8Array {
  // Not instanceof, which fails for an array from another realm.
  if (Object.prototype.toString.call(value) === '[object Uint8Array]') return;
  throw wrongType(name, value, 'pass a Uint8Array, such as new Uint8Array(arrayBuffer) or encoded text');
}

/** Numbers in place of those that have to be measured, so that the other options are checked beforehand. */
function withStandIns(choice: FileChoice): ConversionChoice {
  if (choice.origin === 'center') return withStandIns({ ...choice, origin: [0, 0, 0] });
  if (choice.up === 'cameras') return withStandIns({ ...choice, up: 'y' });
  return choice as ConversionChoice;
}

function readDraco(draco: DracoFactories | undefined): DracoFactories | undefined {
  if (draco === undefined) return undefined;
  const hasDecoder = typeof draco?.createDecoderModule === 'function';
  if (hasDecoder && ['function', 'undefined'].includes(typeof draco.createEncoderModule)) return draco;
  throw wrongType(
    'draco',
    draco,
    'pass the functions { createDecoderModule, createEncoderModule }, or the first alone',
  );
}

function readSignal(signal: AbortSignal | undefined): AbortSignal | undefined {
  if (signal === undefined || typeof signal?.throwIfAborted === 'function') return signal;
  throw wrongType('signal', signal, "pass an AbortSignal, such as an AbortController's signal");
}
