import { arenaOf } from '../backends/memory/arena.js';
import { checkAttached } from '../checks/arrays.js';
import { wrongType } from '../checks/messages.js';

/** A buffer, or any view of one. */
export type Bytes = ArrayBufferLike | ArrayBufferView;

/** Not `instanceof`, which fails for a buffer from another realm. */
export function isBytes(value: unknown): value is Bytes {
  return ArrayBuffer.isView(value) || Object.prototype.toString.call(value).endsWith('ArrayBuffer]');
}

export function viewOf(name: string, data: unknown): ArrayBufferView {
  if (!isBytes(data)) throw wrongType(name, data, 'pass a typed array or a DataView, or an ArrayBuffer');
  const isView = ArrayBuffer.isView(data);
  checkAttached(name, isView ? data.buffer : data);
  if (isView) return data;
  const view = new DataView(data);
  if (arenaOf(view)) {
    throw new RangeError(`${name} is an allocated array's buffer, which holds other things: pass the array.`);
  }
  return view;
}
