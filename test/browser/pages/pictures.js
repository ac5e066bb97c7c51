import { WebGLRenderer } from 'three';

const SIZE = 256;

export const renderer = new WebGLRenderer();
renderer.setSize(SIZE, SIZE);

export function pictureOf(scene, camera) {
  renderer.render(scene, camera);
  const gl = renderer.getContext();
  const pixels = new Uint8Array(4 * SIZE * SIZE);
  gl.readPixels(0, 0, SIZE, SIZE, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  return pixels;
}

/** The share of pixels that differ between two pictures: as they are, and with one mirrored. */
export function differences(before, after) {
  return { direct: shareThatDiffers(before, after, false), mirrored: shareThatDiffers(before, after, true) };
}

function shareThatDiffers(before, after, mirrored) {
  let count = 0;
  for (let pixel = 0; pixel < SIZE * SIZE; pixel++) {
    const twin = mirrored ? pixel + SIZE - 1 - 2 * (pixel % SIZE) : pixel;
    if ([0, 1, 2].some((channel) => Math.abs(before[4 * pixel + channel] - after[4 * twin + channel]) > 8))
      count++;
  }
  return count / (SIZE * SIZE);
}
