import { dirname, join, relative, resolve } from 'node:path';
import { env } from 'node:process';

import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** These start many processes or servers, or combine many days. */
const SLOW = [
  'manual',
  'pipeline/{service,stations,stream,study,tools}/*',
  'pipeline/{folder,invariance,library,outside-models,real-days,releases,residuals,rtklib,ultra-rapid}',
  'src/formats/{any-file,limits}',
  'src/report/report',
  'src/streams/*',
  'stages/acquire/fetch',
  'stages/arguments',
  'stages/deliver/code-datum',
].map((name) => `test/${name}.test.ts`);

/** Begun last, one of these would keep a core busy while the others idle. */
const LONGEST = /\/(manual|batch|combiner|convergence|estimate|fetch|stream|cli|truth|releases)\.test\.ts$/;

class LongestFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).toSorted((a, b) => LONGEST.test(b.moduleId) - LONGEST.test(a.moduleId));
  }
}

const ROOT = import.meta.dirname;

/** Tests name the sources and get their build, which Node.js loads once for each worker and runs at full speed. */
const builtSources = {
  name: 'built-sources',
  enforce: 'pre',
  resolveId(name, importer) {
    if (!name.startsWith('.') || !importer?.startsWith(join(ROOT, 'test'))) return;
    const path = relative(ROOT, resolve(dirname(importer), name));
    if (/^(pipeline|stages|src)\b/.test(path)) return join(ROOT, 'dist', path);
  },
};

export default defineConfig({
  plugins: [builtSources],
  test: {
    server: { deps: { external: [/\/dist\/(pipeline|stages|src)\//] } },
    // Files share a worker, and so the engine's compiled code.
    isolate: false,
    sequence: { sequencer: LongestFirst },
    setupFiles: 'test/support/fresh-helpers.ts',

    globalSetup: 'test/support/build.ts',
    maxWorkers: '100%',
    // These only end a test that hangs, and leave room for a busy machine.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    ...(env.SUITE === 'slow'
      ? { include: SLOW }
      : { include: ['test/**/*.test.ts'], exclude: env.SUITE === 'all' ? [] : SLOW }),
  },
});
