// What an entry exports is promised to keep working, so nothing may join or leave by accident.
import { readFileSync } from 'node:fs';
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
      DecomposedMatrices DepthRange Destination EulerSequence FlipVOptions IndexArray InterleavedAttribute InterleavedOptions
      MatrixOptions Mesh MeshOptions MorphTarget NumberArray PoseOptions Preset PresetName ProjectionOptions
      QuaternionOptions Topology WasmStatus WindingOptions`,
  },
  './three': {
    values: 'convertGeometry convertObject',
    types: 'GeometryLike GeometryOptions LoaderResult ObjectLike ObjectOptions',
  },
  './pool': { values: 'createPool', types: 'Pool PoolOptions PoolWorker' },
  './formats': {
    values: 'FormatError convertBytes convertFiles createConvertStream inspectFiles',
    types:
      'ConvertFilesOptions ConvertFilesResult DracoFactories FileOptions Format Inspection InspectOptions Report',
  },
  './node': {
    values: 'FormatError convertFile convertFolder inspectFile',
    types:
      'ConvertFileOptions DracoFactories FileOptions FileReport FolderReport Format Inspection InspectOptions Report',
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

test('the core imports nothing, and holds no code of the formats', async () => {
  const { metafile } = await build({
    stdin: { contents: "export * from './dist/index.js';", resolveDir: '.' },
    bundle: true,
    format: 'esm',
    write: false,
    metafile: true,
  });
  expect(Object.keys(metafile.inputs).sort()).toEqual(['<stdin>', 'dist/chunks/core.js', 'dist/index.js']);
  const { sources } = JSON.parse(readFileSync('dist/chunks/core.js.map', 'utf8'));
  expect(sources.filter((path) => !/\/src\/(core\/|generated\/(plans|mixes))/.test(path))).toEqual([
    expect.stringContaining('@assemblyscript/loader'),
  ]);
});

test("the core's file names the loader inside it, and where its licence is", () => {
  const [banner] = readFileSync('dist/chunks/core.js', 'utf8').split('\n');
  expect(banner).toMatch(/^\/\*!.*@assemblyscript\/loader.*dist\/browser\/LICENSES\.txt/);
});
