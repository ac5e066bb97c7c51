import { malformed } from '../document/errors.js';
import { type BufferRange, type Gltf, MESHOPT_EXTENSIONS } from '../document/schema.js';
import { viewsUsedIn } from '../document/traverse.js';
import { type AccessorRun, extentOf, runsOf } from './layout.js';

const REMEDY = 'correct it, or export the model again';

/**
 * Checks that every accessor lies in its views, and every view in its buffer. A view may run past the end where
 * nothing reads that far. Returns those views.
 */
export function checkRanges(gltf: Gltf): number[] {
  const { accessors = [], bufferViews = [] } = gltf;
  const overrunning: number[] = [];
  for (const [index, view] of bufferViews.entries()) {
    if (view.byteLength > roomFor(gltf, view)) overrunning.push(index);
    if (!view.extensions) continue;
    for (const name of MESHOPT_EXTENSIONS) {
      const stream = view.extensions[name];
      if (stream && stream.byteLength > roomFor(gltf, stream)) {
        throw malformed(`${overrunOf(gltf, stream, `bufferViews[${index}].extensions.${name}`)}: ${REMEDY}.`);
      }
    }
  }
  for (const [index, accessor] of accessors.entries()) {
    for (const run of runsOf(gltf, accessor)) checkRun(gltf, run, index);
  }
  if (overrunning.length === 0) return overrunning;

  const readWhole = viewsUsedIn({ ...gltf, accessors: undefined });
  for (const index of overrunning) {
    const view = bufferViews[index];
    if (readWhole.has(index) || view.extensions) {
      throw malformed(`${overrunOf(gltf, view, `bufferViews[${index}]`)}: ${REMEDY}.`);
    }
  }
  return overrunning;
}

function checkRun(gltf: Gltf, run: AccessorRun, accessor: number): void {
  const { bufferView, byteOffset, stride, count } = run;
  const { size } = run.element;
  const view = (gltf.bufferViews ?? [])[bufferView];
  const end = byteOffset + extentOf(run);
  if (stride >= size && end <= view.byteLength && end <= roomFor(gltf, view)) return;

  const path = `accessors[${accessor}]${run.part === 'dense' ? '' : `.${run.part}`}`;
  const viewPath = `bufferViews[${bufferView}]`;
  if (stride < size) {
    throw malformed(
      `${path} has elements of ${size} bytes, but ${viewPath}.byteStride is ${stride}: ${REMEDY}.`,
    );
  }
  if (end <= view.byteLength) throw malformed(`${overrunOf(gltf, view, viewPath)}: ${REMEDY}.`);
  // The view has room for every vertex, so it is the offset within one that is wrong.
  if (view.byteStride && byteOffset < stride && count * stride <= view.byteLength) {
    throw malformed(
      `${path} has a byteOffset of ${byteOffset} and elements of ${size} bytes, so each ends past ` +
        `${viewPath}.byteStride, which is ${stride}: ${REMEDY}.`,
    );
  }
  throw malformed(
    `${path} runs past its buffer view: it needs ${end} bytes, and ${viewPath} has ${view.byteLength}: ${REMEDY}.`,
  );
}

/** The bytes from the start of a range to the end of its buffer. */
function roomFor({ buffers = [] }: Gltf, { buffer, byteOffset = 0 }: BufferRange): number {
  return buffers[buffer].byteLength - byteOffset;
}

function overrunOf(
  { buffers = [] }: Gltf,
  { buffer, byteOffset = 0, byteLength }: BufferRange,
  path: string,
): string {
  return `${path} runs past its buffer, to byte ${byteOffset + byteLength} of the ${buffers[buffer].byteLength} in buffers[${buffer}]`;
}
