// What an entry exports is promised to keep working, so nothing may join or leave by accident.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { expect, test } from 'vitest';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

const ENTRIES = {
  '.': {
    values: `allocate anglesToQuaternions composeMatrices convertAxialVectors convertBounds convertCameras
      convertEulerSequence convertInterleaved convertLights convertMatrices convertMesh convertNormals convertPoints
      convertPoses convertProjections convertQuaternions convertScales convertTangents createConverter
      decomposeMatrices describeConversion flipV isAccelerated presets quaternionsToAngles reverseWinding wasmStatus`,
    types: `AllocateOptions AngleOptions AngleSystem Axes Backend BufferOptions CameraOptions ComposeOptions
      ComposeParts Convention ConversionDescription ConvertOptions Converter ConverterOptions DecomposeOptions
      DecomposedMatrices DepthRange EulerSequence FlipVOptions IndexArray InterleavedAttribute InterleavedOptions
      MatrixOptions Mesh MeshOptions MorphTarget NumberArray PoseOptions Preset PresetName ProjectionOptions
      QuaternionOptions Topology WasmStatus WindingOptions`,
  },
  './three': {
    values: 'convertGeometry convertObject',
    types: 'GeometryLike GeometryOptions ObjectLike ObjectOptions',
  },
  './pool': { values: 'createPool', types: 'Pool PoolOptions PoolWorker' },
  './formats': {
    values: 'FormatError convertBytes convertFiles createConvertStream',
    types: 'ConvertFilesOptions ConvertFilesResult DracoFactories FileOptions Format Report',
  },
  './node': {
    values: 'FormatError convertFile convertFolder',
    types: 'ConvertFileOptions DracoFactories FileOptions FileReport FolderReport Format Report',
  },
};

test('the entries', () => {
  expect(Object.keys(manifest.exports).sort()).toEqual(
    [...Object.keys(ENTRIES), './pool/worker', './package.json'].sort(),
  );
});

test.each(Object.entries(ENTRIES))('the names of %s', async (entry, { values, types }) => {
  const module = await import(/* @vite-ignore */ `../${manifest.exports[entry].default}`);
  expect(Object.keys(module).sort()).toEqual(values.split(/\s+/));
  const declarations = readFileSync(manifest.exports[entry].types, 'utf8');
  const declared = [...declarations.matchAll(/\{([^}]*)\}/g)].flatMap(([, list]) =>
    list.match(/\w+(?=\s*(,|$))/g),
  );
  expect(declarations).not.toContain('*');
  expect(declared.sort()).toEqual(`${values} ${types}`.split(/\s+/).sort());
});

test.each([
  ['convertPoints alone', "export { convertPoints } from './dist/index.js';", 14_000],
  ['the whole core', "export * from './dist/index.js';", 28_000],
])(
  '%s depends on the loader alone, and fits its budget minified and gzipped',
  async (_, contents, budget) => {
    const { outputFiles, metafile } = await build({
      stdin: { contents, resolveDir: '.' },
      bundle: true,
      minify: true,
      format: 'esm',
      write: false,
      metafile: true,
    });
    expect(Object.keys(metafile.inputs).filter((path) => !path.startsWith('dist/'))).toEqual([
      'node_modules/@assemblyscript/loader/index.js',
      '<stdin>',
    ]);
    expect(gzipSync(outputFiles[0].contents, { level: 9 }).length).toBeLessThanOrEqual(budget);
  },
);
