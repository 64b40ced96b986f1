import { appendFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { inScratch, machine, phasecomb, timed, typical } from './measure.js';

const shown = ({ seconds, megabytes }) => `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`;
const filesIn = (folder, pattern) =>
  readdirSync(join(folder, '2024-001'))
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, '2024-001', name));
const megabytesOf = (files) => files.reduce((sum, file) => sum + statSync(file).size / 1e6, 0).toFixed(1);
const combined = (folder, runs, ...flags) =>
  typical(
    () =>
      phasecomb(
        'combine',
        '--config',
        join(folder, 'campaign.yaml'),
        '--day',
        '2024-001',
        '--out',
        join(folder, 'out'),
        ...flags,
      ),
    runs,
  );

console.log(machine());
console.log(`--help: ${shown(typical(() => phasecomb('--help')))}`);

inScratch((folder) => {
  phasecomb('simulate', '--out', folder);
  const inputs = filesIn(folder, /^AC/);
  const baseline = typical(() => timed('sh', ['-c', 'cat "$@" | gzip -1', 'sh', ...inputs]));
  const day = combined(folder, 5, '--no-report');
  console.log(`six centers, GPS and Galileo, 30 s (${megabytesOf(inputs)} MB)`);
  console.log(`  cat | gzip -1  ${baseline.seconds.toFixed(2)} s`);
  console.log(`  combine        ${shown(day)}, ${(day.seconds / baseline.seconds).toFixed(1)} times as long`);
});

inScratch((folder) => {
  phasecomb(
    'simulate',
    '--out',
    folder,
    '--gzip',
    '--noise',
    '5,6,6,7,8,8,9,10,12,15',
    '--groups',
    'GPS,Galileo,BDS-2,BDS-3,QZSS,GLONASS',
  );
  console.log('ten centers, 130 satellites, gzipped');
  console.log(`  combine        ${shown(combined(folder, 3, '--no-report'))}`);
  console.log(
    `  with report    ${shown(combined(folder, 3))}; ${megabytesOf(filesIn(join(folder, 'out'), /html$/))} MB of HTML`,
  );
});

inScratch((folder) => {
  phasecomb('simulate', '--out', folder, '--interval', '5', '--noise', '5,6,6,7,8,8,9,10,12,15');
  appendFileSync(join(folder, 'campaign.yaml'), 'clockIntervalSeconds: 5\n');
  console.log(
    `ten times the first day: ten centers at 5 s\n  combine        ${shown(combined(folder, 1, '--no-report'))}`,
  );
});
