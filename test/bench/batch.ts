import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { inScratch, machine, phasecomb, typical } from './measure.js';

const line = (name, { seconds, megabytes }) =>
  console.log(`  ${name.padEnd(28)}${seconds.toFixed(1).padStart(6)} s${megabytes.toFixed(0).padStart(6)} MB`);

console.log(`${machine()}\nsix centers, GPS and Galileo, 30 s`);
inScratch((folder) => {
  const out = join(folder, 'out');
  const run = (to) =>
    phasecomb('run', '--config', join(folder, 'campaign.yaml'), '--from', '2024-001', '--to', to, '--out', out);
  const fresh = (to) => (rmSync(out, { recursive: true, force: true }), run(to));

  phasecomb('simulate', '--out', folder, '--days', '7');
  line(
    'a week',
    typical(() => fresh('2024-007'), 3),
  );
  line(
    'the same week, unchanged',
    typical(() => run('2024-007'), 3),
  );
  // Gzipped, so that the inputs take 1.5 GB and not 5.
  phasecomb('simulate', '--out', folder, '--days', '70', '--gzip');
  line('7 days, gzipped inputs', fresh('2024-007'));
  line('70 days, gzipped inputs', fresh('2024-070'));
  line(
    'a study of 30 of them',
    phasecomb(
      'compare',
      '--config',
      join(folder, 'campaign.yaml'),
      '--from',
      '2024-001',
      '--to',
      '2024-030',
      '--html',
      join(folder, 'study.html'),
    ),
  );
});
