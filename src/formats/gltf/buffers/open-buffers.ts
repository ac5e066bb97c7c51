import { show } from '../../../core/checks/messages.js';
import { InputWindow } from '../../../io/input-window.js';
import type { FileTask } from '../../converter.js';
import { cutShort } from '../document/container.js';
import { malformed, unsupported } from '../document/errors.js';
import type { JsonDocument } from '../document/json-document.js';
import { type Gltf, MESHOPT_EXTENSIONS } from '../document/schema.js';
import { bufferPathOf, isDataUri } from '../document/uris.js';
import { Block, type BlockSource } from './block.js';

/** Up to here, loading a binary chunk costs next to nothing, and lets wrong bounds be corrected. */
const LOADED_CHUNK_BYTES = 1 << 22;

/** A model's files are loaded up to this total. The others are read once to be measured, and again to be converted. */
const LOADED_FILE_BYTES = 1 << 24;

/** A GLB's binary chunk. */
export interface BinaryChunk {
  readonly block: Block;
  readonly length: number;
}

/** The chunk of `length` bytes that comes next in a GLB of `fileLength`. */
export function openChunk(
  input: InputWindow,
  length: number,
  fileLength: number,
  task: FileTask,
): BinaryChunk {
  const source: BlockSource = {
    name: "The GLB's binary chunk",
    isRepeatable: false,
    isLarge: length > LOADED_CHUNK_BYTES,
    open: (use) => use(input, length),
    endedEarly: () => cutShort(input.position + input.bytes.length, fileLength),
  };
  return { block: new Block(source, task), length };
}

/** Each buffer's block. Buffers that name one file share one, and a buffer without data has none. */
export async function openBuffers(
  { gltf, dataUris }: JsonDocument,
  task: FileTask,
  chunk?: BinaryChunk,
): Promise<(Block | undefined)[]> {
  const checkLength = lengthChecker(gltf);
  const blocks: (Block | undefined)[] = [];
  const files = new Map<string, { block: Block; buffers: number[] }>();
  let loadedBytes = 0;
  for (const [index, { uri, byteLength }] of (gltf.buffers ?? []).entries()) {
    if (uri === undefined) {
      if (index === 0 && chunk) checkLength(index, chunk.length, "the GLB's binary chunk");
      blocks.push(index === 0 ? chunk?.block : undefined);
    } else if (isDataUri(uri)) {
      const bytes = await dataUris.decode(uri, `buffers[${index}].uri`, task);
      checkLength(index, bytes.length, 'its data URI');
      blocks.push(new Block(bytes, task));
    } else {
      const path = bufferPathOf(uri, index);
      let file = files.get(path);
      if (!file) {
        const isLarge = loadedBytes + byteLength > LOADED_FILE_BYTES;
        if (!isLarge) loadedBytes += byteLength;
        const buffers: number[] = [];
        file = {
          block: new Block(fileBlockSource({ path, buffers, isLarge }, checkLength, task), task),
          buffers,
        };
        files.set(path, file);
      }
      file.buffers.push(index);
      blocks.push(file.block);
    }
  }
  return blocks;
}

/** Checks a buffer against the `length` of what holds its bytes. */
type LengthCheck = (buffer: number, length: number, holder: string) => void;

/** A buffer may claim more than there is, such as padding, as long as no view reaches that far. */
function lengthChecker(gltf: Gltf): LengthCheck {
  const declared = (gltf.buffers ?? []).map(({ byteLength }) => byteLength);
  const needed = declared.map(() => 0);
  for (const view of gltf.bufferViews ?? []) {
    const ranges = view.extensions
      ? [view, ...MESHOPT_EXTENSIONS.map((name) => view.extensions?.[name])]
      : [view];
    for (const range of ranges) {
      if (range)
        needed[range.buffer] = Math.max(needed[range.buffer], (range.byteOffset ?? 0) + range.byteLength);
    }
  }
  return (buffer, length, holder) => {
    if (length >= Math.min(declared[buffer], needed[buffer])) return;
    throw malformed(
      `buffers[${buffer}].byteLength is ${declared[buffer]}, but ${holder} has only ${length} bytes: ` +
        'download or export the model again.',
    );
  };
}

interface ExternalFile {
  readonly path: string;
  /** Those that name the file. */
  readonly buffers: readonly number[];
  readonly isLarge: boolean;
}

function fileBlockSource(
  { path, buffers, isLarge }: ExternalFile,
  checkLength: LengthCheck,
  task: FileTask,
): BlockSource {
  return {
    name: `The buffer ${show(path)}`,
    isRepeatable: true,
    isLarge,
    open(use) {
      if (!task.companions) {
        throw unsupported(
          `buffers[${buffers[0]}] is the external file ${show(path)}, which bytes and streams cannot reach: ` +
            'use convertFile or convertFiles, or pack the model as a GLB.',
        );
      }
      return task.companions.read(path, async (source) => {
        // Kernel memory is freed late, which would add up over the windows of many small files.
        const isSmall = (source.size ?? 0) <= LOADED_FILE_BYTES;
        const input = new InputWindow(source, isSmall ? 'js' : task.backend);
        if (source.size === undefined) await input.fill(Number.POSITIVE_INFINITY);
        const length = source.size ?? input.bytes.length;
        for (const buffer of buffers) checkLength(buffer, length, show(path));
        return use(input, length);
      });
    },
    endedEarly: () =>
      malformed(`The buffer ${show(path)} was cut short while it was read: convert it again.`),
  };
}
