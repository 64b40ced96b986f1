/** Bundles the command with its libraries: resolving their many small modules would slow every start. */
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const outdir = 'dist/bin';

rmSync(outdir, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: [
    'pipeline/cli/main.ts',
    'pipeline/batch/draft.ts',
    'pipeline/batch/study-day.ts',
    'pipeline/batch/station.ts',
    'pipeline/batch/stream-day.ts',
  ],
  entryNames: '[name]',
  outdir,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  // What talks to a server stays a package, so that npm can update it. piscina finds its worker by its own path.
  external: ['basic-ftp', 'tough-cookie', 'undici', 'bullmq', 'ioredis', 'piscina'],
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
  // This inlines constants, which the bundle would otherwise hold in variables. Names and lines stay readable.
  minifySyntax: true,
  metafile: true,
  logLevel: 'warning',
});

const packages = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
);
const notices = [...packages].sort().map((folder) => {
  const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const license = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  if (!license) throw new Error(`${name} has no license file to pass on. Make it external.`);
  return `${name} ${version}\n\n${readFileSync(`${folder}/${license}`, 'utf8')}`;
});
writeFileSync(`${outdir}/LICENSES.txt`, notices.join(`\n${'-'.repeat(80)}\n`));
