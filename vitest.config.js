import { env } from 'node:process';
import { fileURLToPath, URL } from 'node:url';
import { defineConfig } from 'vitest/config';

/** These start many processes or servers, or combine many days. */
const SLOW = [
  'manual',
  'pipeline/batch/*',
  'pipeline/jobs/*',
  'pipeline/{folder,invariance,outside-models,real-days,rtklib}',
  'src/formats/limits',
  'src/report/report',
  'src/streams/*',
  'stages/acquire/fetch',
].map((name) => `test/${name}.test.ts`);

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
    globalSetup: 'test/support/build.ts',
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
    ...(env.SUITE === 'slow'
      ? { include: SLOW }
      : { include: ['test/**/*.test.ts'], exclude: env.SUITE === 'all' ? [] : SLOW }),
  },
});
