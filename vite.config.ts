import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

// A slow machine would get a report on the bundler's own speed at every start.
const rolldownOptions = { checks: { bundlerTimings: false } };

export default defineConfig({
  root: 'renderer',
  base: './',
  logLevel: 'warn',
  plugins: [react()],
  worker: { format: 'es', rolldownOptions },
  build: {
    outDir: '../dist/renderer',
    emptyOutDir: true,
    target: 'es2023',
    // Keeps light-dark() and nesting as they are written.
    cssTarget: ['chrome123', 'firefox128', 'safari17.5'],
    // Everything loads from the local disk, and the large parts (Monaco, the grid) only on demand.
    chunkSizeWarningLimit: 10_000,
    reportCompressedSize: false,
    rolldownOptions,
  },
});
