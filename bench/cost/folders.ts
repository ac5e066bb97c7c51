import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { convertFiles } from 'handedness/formats';
import { type ConvertFileOptions, convertFile, convertFolder } from 'handedness/node';
import type { CostCase } from './case.js';

const OBJ = 'mtllib m.mtl\nv 1 2 3\nv 4 2 3\nv 1 5 3\nf 1 2 3\n';
const GLTF = JSON.stringify({
  asset: { version: '2.0' },
  meshes: [{ primitives: [{ attributes: { POSITION: 0 }, mode: 0 }] }],
  accessors: [{ bufferView: 0, componentType: 5126, count: 1, type: 'VEC3', min: [1, 2, 3], max: [1, 2, 3] }],
  bufferViews: [{ buffer: 0, byteLength: 12 }],
  buffers: [{ uri: 's.bin', byteLength: 12 }],
});

type Files = Record<string, string | Uint8Array>;

export const FOLDER_CASES: readonly CostCase[] = [
  {
    name: 'cost/folders/many-files-in-place',
    size: 500,
    prepare: (size, folder) => onDisk({ ...numbered(size, 'obj', OBJ), 'm.mtl': '' }, size, folder, 'in'),
  },
  {
    name: 'cost/folders/many-files',
    size: 500,
    prepare: (size, folder) => onDisk({ ...numbered(size, 'obj', OBJ), 'm.mtl': '' }, size, folder, 'out'),
  },
  {
    name: 'cost/folders/shared-buffer-in-place',
    size: 200,
    prepare(size, folder) {
      const buffer = new Uint8Array(Float32Array.of(1, 2, 3).buffer);
      return onDisk({ ...numbered(size, 'gltf', GLTF), 's.bin': buffer }, size, folder, 'in');
    },
  },
  {
    name: 'cost/folders/renamed-buffers',
    size: 100,
    prepare(size, folder) {
      const files = numbered(size, 'bin', 'data');
      const buffers = Object.keys(files).map((uri) => ({ uri, byteLength: 4 }));
      for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
      writeFileSync(join(folder, 'a.gltf'), JSON.stringify({ asset: { version: '2.0' }, buffers }));
      return async () => {
        const report = await convertFile(join(folder, 'a.gltf'), join(folder, 'b.gltf'));
        if (report.files.length !== size + 1) throw new Error('A buffer was not written.');
      };
    },
  },
  {
    name: 'cost/folders/shared-library',
    size: 200,
    prepare: (size, folder) => onDisk(sharedLibrary(size), size, folder, 'out'),
  },
  {
    name: 'cost/folders/shared-library-in-memory',
    size: 200,
    prepare: (size) => inMemory(sharedLibrary(size), size + size / 10 + 1),
  },
  {
    name: 'cost/folders/spaces-after-map',
    size: 80_000,
    prepare(size) {
      const spaces = ' '.repeat(size);
      const library = `map_Kd${spaces}\nmap_Ks t.png${spaces}\nmap_Ka -s 1${spaces}x\nKd spectral a${spaces}b\n`;
      return inMemory({ 'a.obj': OBJ, 'm.mtl': library, 't.png': 'pixels' }, 3);
    },
  },
];

/** Models on one library, which has a tenth as many images. */
function sharedLibrary(models: number): Files {
  const images = numbered(models / 10, 'png', 'pixels');
  const library = Object.keys(images).map((name) => `map_Kd ${name}\n`);
  return { ...numbered(models, 'obj', OBJ), ...images, 'm.mtl': library.join('') };
}

function numbered(count: number, extension: string, content: string): Files {
  return Object.fromEntries(Array.from({ length: count }, (_, index) => [`${index}.${extension}`, content]));
}

function onDisk(files: Files, models: number, folder: string, output: string): () => Promise<void> {
  mkdirSync(join(folder, 'in'));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, 'in', name), content);
  const options: ConvertFileOptions = { mapping: 'x,y,-z', overwrite: true, strict: true };
  return async () => {
    const { converted, failed } = await convertFolder(join(folder, 'in'), join(folder, output), options);
    if (converted.length !== models) throw failed[0].error;
  };
}

function inMemory(files: Files, outputs: number): () => Promise<void> {
  const input = Object.fromEntries(
    Object.entries(files).map(([name, content]) => [name, Buffer.from(content)]),
  );
  return async () => {
    const count = Object.keys((await convertFiles(input)).files).length;
    if (count !== outputs) throw new Error(`There are ${count} outputs instead of ${outputs}.`);
  };
}
