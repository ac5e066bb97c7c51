import { parseArgs } from 'node:util';
import { type BatchOptions, type BatchSettings, readBatchOptions } from '../batch/request.js';
import { likelyMeant, messageSpeltWith } from '../core/checks/messages.js';
import { UsageError } from '../formats/usage-error.js';
import { descriptorNamed } from '../node/pipes.js';

/** A conversion, as the command line asks for it. With neither `output` nor `outDir`, it is in place. */
export interface Command {
  readonly inputs: readonly string[];
  readonly output?: string;
  readonly outDir?: string;
  readonly root?: string;
  readonly settings: BatchSettings;
  readonly inspects: boolean;
  readonly quiet: boolean;
  readonly json: boolean;
}

const OPTIONS = {
  output: { type: 'string', short: 'o' },
  'out-dir': { type: 'string' },
  'in-place': { type: 'boolean' },
  from: { type: 'string' },
  to: { type: 'string' },
  mapping: { type: 'string' },
  scale: { type: 'string' },
  origin: { type: 'string' },
  rotation: { type: 'string' },
  up: { type: 'string' },
  winding: { type: 'string' },
  format: { type: 'string' },
  backend: { type: 'string' },
  root: { type: 'string' },
  all: { type: 'boolean' },
  exclude: { type: 'string', multiple: true },
  force: { type: 'boolean' },
  'dry-run': { type: 'boolean' },
  strict: { type: 'boolean' },
  partial: { type: 'boolean' },
  'keep-compression': { type: 'boolean' },
  'no-keep-compression': { type: 'boolean' },
  quiet: { type: 'boolean', short: 'q' },
  json: { type: 'boolean' },
  inspect: { type: 'boolean' },
  list: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean' },
} as const;

/** Whole numbers, so that the one division gives the double nearest to the true ratio. */
const MICROMETRES: Readonly<Record<string, number>> = {
  mm: 1000,
  cm: 10_000,
  m: 1_000_000,
  in: 25_400,
  ft: 304_800,
};

const VECTOR_FORMS = {
  origin: 'three finite numbers x,y,z, or center',
  rotation: 'a quaternion of four finite numbers x,y,z,w',
  up: 'three finite numbers x,y,z, an axis such as -y, or cameras',
};

type ParsedArguments = ReturnType<typeof parseArgs<{ options: typeof OPTIONS; allowPositionals: true }>>;

const INSPECTION_FLAGS = ['inspect', 'format', 'backend', 'root', 'exclude', 'json', 'quiet'];

const QUERIES = ['help', 'list', 'version'] as const;

export function readCommand(args: string[]): Command | (typeof QUERIES)[number] {
  const { values, positionals: inputs } = parse(withNegativesJoined(args));
  const query = QUERIES.find((name) => values[name]);
  if (query) return query;
  const { output, 'out-dir': outDir, 'in-place': inPlace = false } = values;
  if (inputs.length === 0)
    throw new UsageError('Name a file or folder to convert, or see handedness --help.');
  if (values.inspect) checkInspection(values, inputs);
  else if ([output, outDir, inPlace].filter(Boolean).length !== 1) {
    throw new UsageError('Say where to write with exactly one of -o <file>, --out-dir <dir> and --in-place.');
  }
  if (!output && !values.inspect && inputs.includes('-'))
    throw new UsageError('Standard input has no name: use -o with it.');
  if (outDir === '-') throw new UsageError('Standard output is no folder: use -o - with one input.');
  if (values.json && (output === '-' || descriptorNamed(output ?? '') === 1)) {
    throw new UsageError(`--json and -o ${output} would both write to standard output: drop one.`);
  }
  refuseBoth(values, 'strict', 'partial');
  refuseBoth(values, 'keep-compression', 'no-keep-compression');
  const { from, to, mapping, winding, format, backend, strict, partial, all, exclude } = values;
  const options = {
    from,
    to,
    mapping,
    winding,
    format,
    backend,
    strict,
    partial,
    all,
    exclude,
    scale: values.scale === undefined ? undefined : readScale(values.scale),
    origin: readVector('origin', values.origin),
    rotation: readVector('rotation', values.rotation),
    up: readVector('up', values.up),
    keepCompression: values['no-keep-compression'] ? false : values['keep-compression'],
    dryRun: values['dry-run'],
  };
  const settings = {
    ...readSettings((values.inspect ? { ...options, scale: 1 } : options) as BatchOptions),
    overwrite: inPlace || Boolean(values.force),
    takesRoot: true,
    spell: flagFor,
  };
  return {
    inputs,
    output,
    outDir,
    root: values.root,
    settings,
    inspects: Boolean(values.inspect),
    quiet: Boolean(values.quiet),
    json: Boolean(values.json),
  };
}

function checkInspection(values: object, inputs: readonly string[]): void {
  const unused = Object.keys(values).find((name) => !INSPECTION_FLAGS.includes(name));
  if (unused) throw new UsageError(`--inspect only reads, so --${unused} would do nothing: drop one.`);
  if (inputs.length > 1 && inputs.includes('-')) throw new UsageError('Inspect standard input by itself.');
}

function refuseBoth(values: Record<string, unknown>, first: string, second: string): void {
  if (values[first] && values[second]) {
    throw new UsageError(`--${first} and --${second} contradict each other: drop one.`);
  }
}

/** A value that starts with a dash has to follow an equals sign, which nobody would type in `--mapping -x,y,z`. */
function withNegativesJoined(args: readonly string[]): string[] {
  const joined: string[] = [];
  for (const arg of args) {
    const isValue =
      /^--(?:mapping|origin|rotation|up)$/.test(joined.at(-1) ?? '') && /^-\s*[xyz.\d]/i.test(arg);
    joined.push(isValue ? `${joined.pop()}=${arg}` : arg);
  }
  return joined;
}

function parse(args: string[]): ParsedArguments {
  // A lenient pass first, as the strict one's messages are written for programmers.
  const { tokens } = parseArgs({ args, options: OPTIONS, strict: false, tokens: true });
  const given = new Set<string>();
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const { name, rawName, value } = token;
    if (!Object.hasOwn(OPTIONS, name)) {
      const meant = name.length > 1 ? likelyMeant(name, Object.keys(OPTIONS)) : undefined;
      const hint = meant ? `did you mean --${meant}?` : 'see --help.';
      throw new UsageError(`Unknown option ${rawName}: ${hint}`);
    }
    if (OPTIONS[name as keyof typeof OPTIONS].type === 'boolean') {
      if (value !== undefined) throw new UsageError(`${rawName} takes no value.`);
    } else if (name === 'scale' && value && /^-[.\d]/.test(value)) {
      throw new UsageError(`--scale is '${value}': use a factor above 0. To mirror, use --mapping -x,y,z.`);
    } else if (!value || (!token.inlineValue && /^-./.test(value))) {
      throw new UsageError(`${rawName} needs a value.`);
    } else if (given.has(name) && name !== 'exclude') throw new UsageError(`${rawName} is given twice.`);
    given.add(name);
  }
  return parseArgs({ args, options: OPTIONS, allowPositionals: true });
}

/** A factor, or two units such as cm:m. */
function readScale(text: string): number {
  const units = text.toLowerCase().split(':');
  const isPair = units.length === 2 && units.every((unit) => Object.hasOwn(MICROMETRES, unit));
  const factor = /^\+?[.\d]+(?:e[-+]?\d+)?$/i.test(text) ? Number(text) : Number.NaN;
  const scale = isPair ? MICROMETRES[units[0]] / MICROMETRES[units[1]] : factor;
  if (scale > 0 && Number.isFinite(scale)) return scale;
  const names = Object.keys(MICROMETRES).join(', ');
  throw new UsageError(
    `--scale is '${text}': use a factor above 0, such as 0.01, or two of the units ${names}, such as cm:m.`,
  );
}

/** Numbers with commas between them. A word, such as center or -z, is passed on as it is. */
function readVector(
  name: keyof typeof VECTOR_FORMS,
  text: string | undefined,
): number[] | string | undefined {
  if (text === undefined || (name === 'origin' && text === 'center')) return text;
  if (name === 'up' && /^(?:cameras|[-+]?[xyz])$/i.test(text)) return text.toLowerCase();
  const numbers = text.split(',').map((word) => (word.trim() === '' ? Number.NaN : Number(word)));
  if (numbers.length === (name === 'rotation' ? 4 : 3) && numbers.every(Number.isFinite)) return numbers;
  throw new UsageError(`--${name} is '${text}': use ${VECTOR_FORMS[name]}.`);
}

function flagFor(option: string, value?: string | true): string {
  const flag = option === 'overwrite' ? '--force' : `--${option.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
  return typeof value === 'string' ? `${flag} ${value}` : flag;
}

function readSettings(options: BatchOptions): BatchSettings {
  try {
    // A flag that is absent leaves no key, as `scale: undefined` is an error.
    return readBatchOptions(
      Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
    );
  } catch (error) {
    throw new UsageError(messageSpeltWith(error as Error, flagFor));
  }
}
