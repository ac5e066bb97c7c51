import type { InputWindow } from '../../io/input-window.js';
import { LineReader } from '../../io/text/line-reader.js';
import { TextOutput } from '../../io/text/text-output.js';
import { readHeader } from './header.js';

/** The images that a PLY file names. Only its header is read. */
export async function listTextures(input: InputWindow): Promise<string[]> {
  const { comments } = await readHeader(new LineReader(input), new TextOutput());
  return texturesOf(comments);
}

/** PLY has no keyword for an image, so MeshLab and those that follow it write `comment TextureFile oak.png`. */
export function texturesOf(comments: readonly string[]): string[] {
  const names = comments.flatMap((comment) => /^TextureFile\s(.+)/is.exec(comment)?.[1].trimStart() ?? []);
  return [...new Set(names.map((name) => /^"(.+)"$/s.exec(name)?.[1] ?? name))];
}
