globalThis.createWorker = () => new Worker(new URL('./vite-worker.js', import.meta.url), { type: 'module' });
