import { show } from '../../../core/checks/messages.js';
import { malformed, unsupported } from './errors.js';

export function isDataUri(uri: string): boolean {
  return /^data:/i.test(uri);
}

/** The file that a URI names, relative to the model. A remote, absolute or data URI names none. */
export function pathOf(uri: string): string | undefined {
  if (/^[a-z][a-z\d+.-]*:/i.test(uri)) return undefined;
  // Exporters on Windows write backslashes, and many leave a name's % or # unescaped.
  const path = uri.replace(/(?:%[\da-f]{2})+/gi, decodeEscapes).replaceAll('\\', '/');
  return /^(?:\/|[a-z]:)/i.test(path) ? undefined : normalized(path);
}

/** As `pathOf`, but for a buffer, which has to be read: one out of reach is an error. */
export function bufferPathOf(uri: string, index: number): string {
  const path = pathOf(uri);
  const subject = `buffers[${index}].uri is ${show(uri.slice(0, 200))}`;
  if (path === undefined) {
    throw unsupported(
      `${subject}, which is remote or absolute: put the buffer beside the model, and make its name the URI.`,
    );
  }
  if (path === '' || path.includes('\0')) throw malformed(`${subject}, which names no file.`);
  return path;
}

export function uriOf(path: string): string {
  return path.split('/').map(encodeURIComponent).join('/');
}

function decodeEscapes(escapes: string): string {
  try {
    return decodeURIComponent(escapes);
  } catch {
    return escapes;
  }
}

/** Gives two spellings of one path the same text. */
function normalized(path: string): string {
  const segments: string[] = [];
  for (const segment of path.split('/')) {
    if (segment === '..' && (segments.at(-1) ?? '..') !== '..') segments.pop();
    else if (segment !== '.' && segment !== '') segments.push(segment);
  }
  return segments.join('/');
}
