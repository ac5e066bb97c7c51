import { chmodSync } from 'node:fs';
import { build } from 'rolldown';

/**
 * Each module goes to the first group that takes it. One chunk reads another's exports through getters, so a
 * format's hot loops share their chunk with what they call.
 */
const GROUPS = [
  { name: 'start', tags: ['$initial' as const] },
  // Binary STL is too small for a chunk of its own.
  { name: 'rules', test: /src[\\/](?:quantities|mesh)[\\/]|(?:convert|binary)-stl/ },
  { name: 'meshes', test: /formats[\\/](?:text|obj|ply|stl)[\\/]/ },
  { name: 'gltf', test: /formats[\\/]gltf[\\/](?!compression|extensions[\\/]splats)/ },
];

/**
 * Minified CommonJS, which Node starts sooner than any ES module. Parsing is much of a short run, so a format's
 * code is in a chunk that is read only when the format is met.
 */
export async function buildCli(): Promise<void> {
  await build({
    input: { handedness: 'src/cli/main.ts' },
    // The loader is bundled, as finding it on disk would add a twentieth to the start-up.
    external: /^(?:@hpcc-js|draco3dgltf|meshoptimizer)/,
    platform: 'node',
    transform: { target: 'node20' },
    output: {
      dir: 'dist/bin',
      format: 'cjs',
      entryFileNames: '[name].cjs',
      chunkFileNames: 'chunks/[name].cjs',
      codeSplitting: { groups: GROUPS },
      minify: true,
      charset: 'ascii',
      postFooter: ({ isEntry }) =>
        isEntry ? '/*! Includes @assemblyscript/loader, under the Apache License 2.0. */' : '',
    },
  });
  chmodSync('dist/bin/handedness.cjs', 0o755);
}
