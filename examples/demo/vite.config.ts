import { defineConfig } from 'vite';

export default defineConfig({
  // Otherwise the dev server meets a format's decoder with the first such file, and reloads the page.
  optimizeDeps: { entries: ['index.html', '*worker.ts'] },
  // So that each format is loaded only when it is needed.
  worker: { format: 'es' },
});
