import { appendFileSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { built, EARLIER, inScratch, machine, phasecomb, timed, typical } from './measure.js';

const shown = ({ seconds, megabytes }) => `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`;
const filesIn = (folder, pattern) =>
  readdirSync(join(folder, '2024-001'))
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, '2024-001', name));
const megabytesOf = (files) => files.reduce((sum, file) => sum + statSync(file).size / 1e6, 0).toFixed(1);
/** Into an empty folder, since a published day would be checked and compared first. */
function freshDay(folder) {
  rmSync(join(folder, 'out'), { recursive: true, force: true });
  return ['combine', '--config', join(folder, 'campaign.yaml'), '--day', '2024-001', '--out', join(folder, 'out')];
}
const combined = (folder, runs, ...flags) => typical(() => phasecomb(...freshDay(folder), ...flags), runs);

console.log(machine());
console.log(`--help: ${shown(typical(() => phasecomb('--help')))}`);

let usual;

inScratch((folder) => {
  phasecomb('simulate', '--out', folder);
  const inputs = filesIn(folder, /^AC/);
  // In turns, so that a machine whose speed drifts treats both alike.
  const turns = Array.from({ length: 11 }, () => [
    timed('sh', ['-c', 'cat "$@" | gzip -1', 'sh', ...inputs]),
    combined(folder, 1, '--no-report'),
    combined(folder, 1),
    ...(EARLIER ? [built(EARLIER, ...freshDay(folder), '--no-report')] : []),
  ]);
  const [baseline, ...days] = turns[0].map((_, which) => typical((__, i) => turns[i][which], turns.length));
  [usual] = days;
  console.log(`six centers, GPS and Galileo, 30 s (${megabytesOf(inputs)} MB)`);
  console.log(`  cat | gzip -1  ${baseline.seconds.toFixed(2)} s`);
  days.forEach((day, i) =>
    console.log(
      `  ${['combine', 'with report', 'earlier build'][i].padEnd(15)}${shown(day)}, ${(day.seconds / baseline.seconds).toFixed(1)} times as long`,
    ),
  );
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
  const large = combined(folder, 3, '--no-report');
  const [time, memory] = ['seconds', 'megabytes'].map((key) => (large[key] / usual[key]).toFixed(1));
  console.log('ten times the first day: ten centers at 5 s');
  console.log(`  combine        ${shown(large)}, ${time} times as long and ${memory} times as large`);
});
