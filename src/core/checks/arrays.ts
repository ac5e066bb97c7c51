import { wrongType } from './messages.js';

/** Any typed array. */
export interface TypedArray extends ArrayBufferView {
  readonly BYTES_PER_ELEMENT: number;
  readonly length: number;
}

/** The name of a typed array's built-in class. Unlike `instanceof`, it holds across frames and `vm` contexts. */
export function arrayName(value: unknown): string | undefined {
  return ArrayBuffer.isView(value) ? (value as Uint8Array)[Symbol.toStringTag] : undefined;
}

export function isTypedArray(value: unknown): value is TypedArray {
  return arrayName(value) !== undefined && 'length' in (value as object);
}

/** What `accepted` holds for the array's class. Throws for any other value, and for a detached array. */
export function readArrayType<Type>(
  name: string,
  value: unknown,
  accepted: ReadonlyMap<string | undefined, Type>,
): Type {
  const type = accepted.get(arrayName(value));
  if (type === undefined) {
    throw wrongType(name, value, `pass one of ${[...accepted.keys()].join(', ')}`);
  }
  if ((value as TypedArray).length === 0) checkAttached(name, (value as TypedArray).buffer);
  return type;
}

/** A detached buffer looks empty, so converting it would seem to succeed. */
export function checkAttached(name: string, buffer: ArrayBufferLike): void {
  try {
    new Uint8Array(buffer, 0, 0);
  } catch {
    throw new RangeError(`${name} has a detached buffer: convert it before it is transferred.`);
  }
}

/** How many items of `size` a packed array holds. */
export function countWhole(name: string, { length }: { readonly length: number }, size: number): number {
  if (length % size !== 0) {
    throw new RangeError(`${name} has ${length} elements: pass a multiple of ${size}.`);
  }
  return length / size;
}
