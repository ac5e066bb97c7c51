import { FormatError } from '../io/format-error.js';
import type { InputWindow } from '../io/input-window.js';
import { byteOrderMarkLength, decodeText, encodingOf } from '../io/text/encoding.js';
import type { Certainty, FileHead } from './descriptor.js';
import type { FileSettings } from './file-options.js';
import { guessForeignFormat } from './foreign-formats.js';
import { DESCRIPTORS, FORMATS, type Format, formatOfName } from './format-table.js';

/** How much of a file's start is enough to tell its format. */
const HEAD_BYTES = 512;

/** Consumes nothing. */
export async function readHead(input: InputWindow): Promise<FileHead> {
  await input.fill(HEAD_BYTES);
  const bytes = input.bytes.slice(0, HEAD_BYTES);
  const text =
    encodingOf(bytes) === 'utf-8'
      ? String.fromCharCode(...bytes.subarray(byteOrderMarkLength(bytes)))
      : decodeText(bytes);
  return { bytes, text: text.trimStart(), size: input.size };
}

/**
 * The format to convert the file as. A signature outranks the format that the file's name claims, and that
 * outranks a likeness. Throws where it has none, and says what the file is instead if it can.
 */
export function chooseFormat(head: FileHead, name: string | undefined, settings: FileSettings): Format {
  const stated = statedFormat(head, name, settings);
  if (!stated || !DESCRIPTORS[stated].mayBeEmpty || head.bytes.length > 0) refuseNonModel(head);
  // A .splat has no header to fail on, so its converter would take any other file for records.
  const impostor = stated === 'splat' ? guessForeignFormat(head) : undefined;
  if (impostor?.isCertain) throw impostor.error;
  const chosen = stated ?? FORMATS.find((format) => isArchiveOf(format, head));
  if (chosen) return chosen;
  const foreign = guessForeignFormat(head, name);
  const alike = recognised(head, 'likely') ?? recognised(head, 'possible');
  if (foreign && (foreign.isCertain || !alike)) throw foreign.error;
  if (alike) return alike;
  throw new FormatError(
    'unsupported',
    `The file's first bytes are those of no known format (${FORMATS.join(', ')}): ` +
      `if it is one, say which with ${settings.spell('format')}.`,
  );
}

/** For a converter that failed before it found a vertex: the file may be something else altogether. */
export function explainFailure(
  error: unknown,
  head: FileHead,
  name: string | undefined,
  settings: FileSettings,
): unknown {
  if (!(error instanceof FormatError) || recognised(head, 'certain')) return error;
  const stated = statedFormat(head, name, settings);
  if (stated && isArchiveOf(stated, head)) return error;
  const foreign = guessForeignFormat(head, name);
  return foreign && (foreign.isCertain || !stated) ? foreign.error : error;
}

function statedFormat(
  head: FileHead,
  name: string | undefined,
  { format }: FileSettings,
): Format | undefined {
  const claimed = formatOfName(name ?? '');
  const isRuledOut = claimed && DESCRIPTORS[claimed].recognise(head) === 'ruled-out';
  return format ?? recognised(head, 'certain') ?? (isRuledOut ? undefined : claimed);
}

function isArchiveOf(format: Format, head: FileHead): boolean {
  return DESCRIPTORS[format].isArchive === true && DESCRIPTORS[format].recognise(head) !== undefined;
}

function recognised(head: FileHead, certainty: Certainty): Format | undefined {
  return FORMATS.find((format) => DESCRIPTORS[format].recognise(head) === certainty);
}

/** Refuses what failed downloads, checkouts and saves leave under a model's name. */
function refuseNonModel({ bytes, text }: FileHead): void {
  if (bytes.length === 0) throw new FormatError('malformed', 'The file is empty.');
  // A binary STL may have such text as its header, but then zeros follow one another.
  if (/^\0?(?:[\t-~]\0){4}/.test(text) && !text.includes('\0\0')) {
    throw new FormatError('malformed', 'The file is UTF-16 text with no byte order mark: save it as UTF-8.');
  }
  if (text.includes('\0')) return;
  if (/^version https:\/\/\S+\/spec\/v1\s/.test(text)) {
    throw new FormatError('malformed', "The file is a Git LFS pointer, not a model: run 'git lfs pull'.");
  }
  if (/^(?:<[?!].*?>\s*)?<(?:!doctype\s+html|html|head|body)\b/is.test(text)) {
    throw new FormatError('malformed', 'The file is an HTML page, not a model: download the raw file.');
  }
}
