import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  // A thread cannot load TypeScript, so the tests start the built ones.
  resolve: {
    alias: [
      {
        find: /^.*\/threads\.js$/,
        replacement: fileURLToPath(new URL('dist/pipeline/batch/threads.js', import.meta.url)),
      },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/build.ts',
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
