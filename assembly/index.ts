// The kernel has no heap and no static data: all of its memory belongs to the caller.
// It moves and negates on integers alone. No loop tests for being below an end pointer, which would wrap at 4 GiB.
//
// Each routine that runs a plan converts `blocks` blocks from `data`, as the tables at `program` say. Unless `gap`
// is zero, it does so in four streams that follow one another, each `gap` bytes long. A processor prefetches each
// stream on its own, so four together move about 1.4 times the bytes of one.

// Only `runPasses` calls what `arithmetic` and `windows` export. Exporting those here prevents their inlining, so
// that an engine compiles only the passes that a program uses.
export { scaleDoubles, scaleFloats } from './arithmetic';
export { flipSigns } from './flip-signs';
export { mixTriples } from './mix-triples';
export { narrow } from './narrow';
export { runPasses } from './passes';
export { convertTriples, swapLastTwo } from './triples';
export { exchange, rearrange } from './windows';
