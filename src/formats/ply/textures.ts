/** PLY has no keyword for an image, so MeshLab and those that follow it write `comment TextureFile oak.png`. */
export function texturesOf(comments: readonly string[]): string[] {
  const names = comments.flatMap((comment) => /^TextureFile\s(.+)/is.exec(comment)?.[1].trimStart() ?? []);
  return [...new Set(names.map((name) => /^"(.+)"$/s.exec(name)?.[1] ?? name))];
}
