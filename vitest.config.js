import { env } from 'node:process';

import { defineConfig } from 'vitest/config';

/** These start many processes or servers, or combine many days. */
const SLOW = [
  'manual',
  'pipeline/{service,stations,stream,study,tools}/*',
  'pipeline/{folder,invariance,outside-models,real-days,rtklib}',
  'src/formats/limits',
  'src/report/report',
  'src/streams/*',
  'stages/acquire/fetch',
].map((name) => `test/${name}.test.ts`);

export default defineConfig({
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
