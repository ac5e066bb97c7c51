import { defineConfig } from 'vitest/config';

// Tests import 'handedness' by name, so they run on the built package, loaded by Node itself.
export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/browser/**', 'test/package/**'],
    server: { deps: { external: [/\/dist\//] } },
    // The default leaves a core idle, which on two cores doubles the time.
    chaiConfig: { truncateThreshold: 300 },
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
