import type { FileHead, FormatDescriptor } from '../descriptor.js';
import { COUNT_AT, FACET_BYTES, HEADER_BYTES, LARGEST_ORDINARY_COORDINATE } from './layout.js';

export const stl: FormatDescriptor = {
  title: 'STL',
  names: /\.stl$/,
  recognise(head) {
    if (head.size === HEADER_BYTES + FACET_BYTES * facetCount(head)) return 'certain';
    return /^solid/i.test(head.text) || startsWithFacet(head) ? 'likely' : undefined;
  },
  loadConverter: async () => (await import('./convert-stl.js')).convertStl,
};

/** A binary STL has no signature, but other bytes seldom read as twelve floats of ordinary size. */
function startsWithFacet(head: FileHead): boolean {
  const facets = Math.floor((head.bytes.length - HEADER_BYTES) / FACET_BYTES);
  if (facets < 1 || !head.text.includes('\0')) return false;
  // A writer on a pipe leaves the count at zero. Many other files have zeros there too, so then check every facet.
  const isCounted = facetCount(head) > 0;
  const view = new DataView(head.bytes.buffer, head.bytes.byteOffset + HEADER_BYTES);
  const sizes = Array.from({ length: 12 * (isCounted ? 1 : facets) }, (_, index) =>
    Math.abs(view.getFloat32(FACET_BYTES * Math.floor(index / 12) + 4 * (index % 12), true)),
  );
  const isOrdinary = (size: number): boolean =>
    size === 0 || (size > 1e-25 && size < LARGEST_ORDINARY_COORDINATE);
  return sizes.every(isOrdinary) && (isCounted || sizes.some((size) => size > 0));
}

function facetCount({ bytes }: FileHead): number {
  if (bytes.length < HEADER_BYTES) return Number.NaN;
  return new DataView(bytes.buffer, bytes.byteOffset).getUint32(COUNT_AT, true);
}
