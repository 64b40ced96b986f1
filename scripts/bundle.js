/** Bundles the command with its libraries: resolving their many small modules would slow every start. */
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const outdir = 'dist/bin';

const common = {
  outdir,
  entryNames: '[name]',
  bundle: true,
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  // What talks to a server stays a package, so that npm can update it. piscina finds its worker by its own path.
  external: ['basic-ftp', 'tough-cookie', 'undici', 'bullmq', 'ioredis', 'piscina'],
  // This inlines constants, which the bundle would otherwise hold in variables. Names and lines stay readable.
  minifySyntax: true,
  define: { BUNDLED: 'true' },
  metafile: true,
  logLevel: 'warning',
};

rmSync(outdir, { recursive: true, force: true });
const builds = await Promise.all([
  // What pipeline/cli/start.ts loads. A module in it is run only when it is imported.
  build({
    ...common,
    entryPoints: { command: 'pipeline/cli/main.ts' },
    format: 'cjs',
    outExtension: { '.js': '.cjs' },
    supported: { 'dynamic-import': false },
    define: { ...common.define, 'import.meta.url': 'bundleUrl' },
    banner: { js: "'use strict'; const bundleUrl = require('node:url').pathToFileURL(__filename).href;" },
  }),
  build({ ...common, entryPoints: { main: 'pipeline/cli/start.ts' }, format: 'esm' }),
  // What threads run.
  build({
    ...common,
    entryPoints: ['service/draft', 'study/study-day', 'daily/station-task', 'stream/stream-day'].map(
      (name) => `pipeline/${name}.ts`,
    ),
    entryNames: '[dir]/[name]',
    format: 'esm',
    splitting: true,
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
    },
  }),
]);
const command = `${outdir}/command.cjs`;
// Text that is all ASCII takes half the memory.
const escaped = (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`;
writeFileSync(command, readFileSync(command, 'utf8').replace(/[\u0080-\uffff]/g, escaped));

const packages = new Set(
  builds
    .flatMap(({ metafile }) => Object.keys(metafile.inputs))
    .flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
);
const notices = [...packages].sort().map((folder) => {
  const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const license = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  if (!license) throw new Error(`${name} has no license file to pass on. Make it external.`);
  return `${name} ${version}\n\n${readFileSync(`${folder}/${license}`, 'utf8')}`;
});
writeFileSync(`${outdir}/LICENSES.txt`, notices.join(`\n${'-'.repeat(80)}\n`));
