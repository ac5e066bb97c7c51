import { chmodSync } from 'node:fs';
import { build } from 'rolldown';

/**
 * Each module goes to the first group that takes it. One chunk reads another's exports through getters, so a
 * format's hot loops share their chunk with what they call.
 */
const GROUPS = [
  { name: 'start', tags: ['$initial' as const] },
  // Binary STL is too small for a chunk of its own.
  { name: 'rules', test: /core[\\/](?:quantities|mesh)[\\/]|(?:convert|binary)-stl/ },
  { name: 'meshes', test: /(?:io[\\/]text|formats[\\/](?:obj|ply|stl))[\\/]/ },
  { name: 'gltf', test: /formats[\\/]gltf[\\/](?!compression|extensions[\\/]splats)/ },
];

const FOR_NODE = { platform: 'node', transform: { target: 'node20' } } as const;

/** Minified CommonJS, which Node starts sooner than any ES module. */
const COMMON_JS = { format: 'cjs', minify: true, charset: 'ascii' } as const;

const LAUNCHER = 'dist/bin/handedness.cjs';

/** Loading code is much of a short run, so a format's is in a chunk that is read only when the format is met. */
export async function buildCli(): Promise<void> {
  await build({
    ...FOR_NODE,
    input: 'src/cli/launcher.ts',
    external: /chunks/,
    output: { ...COMMON_JS, file: LAUNCHER },
  });
  chmodSync(LAUNCHER, 0o755);
  await build({
    ...FOR_NODE,
    input: 'src/cli/main.ts',
    // The loader is bundled, as finding it on disk would add a twentieth to the start-up.
    external: /^(?:@humanwhocodes|draco3dgltf|meshoptimizer|pathe|tinyglobby)/,
    output: {
      ...COMMON_JS,
      dir: 'dist/bin/chunks',
      entryFileNames: '[name].cjs',
      chunkFileNames: '[name].cjs',
      codeSplitting: { groups: GROUPS },
      postFooter: ({ isEntry }) =>
        isEntry ? '/*! Includes @assemblyscript/loader, under the Apache License 2.0. */' : '',
    },
  });
}
