import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

export const OBJ = 'v 1 2 3\nv 4 5 6\nv 7 8 10\nf 1 2 3\n';
export const FLIPPED_OBJ = 'v 1 2 -3\nv 4 5 -6\nv 7 8 -10\nf 1 3 2\n';
export const POINTS = [1, 2, 3, 4, 5, 6, 7, 8, 10];
export const FLIPPED_POINTS = [1, 2, -3, 4, 5, -6, 7, 8, -10];

export const floats = (values) => Buffer.from(new Float32Array(values).buffer);

export function plyHeader(count, format = 'binary_little_endian') {
  const properties = [...'xyz'].map((axis) => `property float ${axis}\n`).join('');
  return Buffer.from(`ply\nformat ${format} 1.0\nelement vertex ${count}\n${properties}end_header\n`);
}

/** A binary PLY of `count` points, all at (1, 2, z). */
export const ply = (count, z = 3) =>
  Buffer.concat([plyHeader(count), Buffer.alloc(12 * count, floats([1, 2, z]))]);

/** A binary STL of one facet, which claims to have `count`. */
export function stl(count = 1, title = '') {
  const bytes = Buffer.concat([Buffer.alloc(84), floats([0, 0, 1, ...POINTS]), Buffer.alloc(2)]);
  bytes.write(title);
  bytes.writeUInt32LE(count, 80);
  return bytes;
}

/** A glTF whose one buffer holds `POINTS`. */
export function gltf(uri, more = {}) {
  return JSON.stringify({
    asset: { version: '2.0' },
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, mode: 0 }] }],
    accessors: [
      { bufferView: 0, componentType: 5126, count: 3, type: 'VEC3', min: [1, 2, 3], max: [7, 8, 10] },
    ],
    bufferViews: [{ buffer: 0, byteLength: 36 }],
    buffers: [{ uri, byteLength: 36 }],
    ...more,
  });
}

export function glb() {
  const text = gltf(undefined);
  const json = Buffer.from(text.padEnd(4 * Math.ceil(text.length / 4)));
  const words = (...values) => Buffer.from(new Uint32Array(values).buffer);
  const header = words(0x46546c67, 2, 28 + json.length + 36, json.length, 0x4e4f534a);
  return Buffer.concat([header, json, words(36, 0x4e4942), floats(POINTS)]);
}

/** A folder that lasts for one test. An entry is a file's content, or `{ link }`. */
export function workspace(entries = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'handedness-test-')));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  const path = (name) => join(root, name);
  for (const [name, content] of Object.entries(entries)) {
    mkdirSync(dirname(path(name)), { recursive: true });
    if (typeof content === 'object' && 'link' in content) symlinkSync(content.link, path(name));
    else writeFileSync(path(name), content);
  }
  const bytes = (name) => readFileSync(path(name));
  const walk = (folder) =>
    readdirSync(path(folder), { withFileTypes: true }).flatMap((entry) => {
      const name = join(folder, entry.name);
      if (entry.isDirectory()) return [[`${name}/`, ''], ...walk(name)];
      return [[name, entry.isSymbolicLink() ? readlinkSync(path(name)) : bytes(name).toString('latin1')]];
    });
  return {
    root,
    path,
    bytes,
    text: (name) => bytes(name).toString(),
    /** Every entry with its content, hidden ones and empty folders too. */
    snapshot: () => Object.fromEntries(walk('.')),
    files: () =>
      walk('.')
        .map(([name]) => name)
        .filter((name) => !name.endsWith('/'))
        .sort(),
  };
}

/** In place, even the default conversion has to be named. */
export const FLIP = { mapping: 'x,y,-z' };
