import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { inScratch, machine, phasecomb, timed, typical } from './measure.js';

inScratch((folder) => {
  phasecomb('simulate', '--out', folder);
  const inputs = readdirSync(join(folder, '2024-001'))
    .filter((name) => name.startsWith('AC'))
    .map((name) => join(folder, '2024-001', name));
  const megabytes = inputs.reduce((sum, file) => sum + statSync(file).size / 1e6, 0);
  const baseline = typical(() => timed('sh', ['-c', 'cat "$@" | gzip -1', 'sh', ...inputs]));
  const day = typical(() =>
    phasecomb(
      'combine',
      '--config',
      join(folder, 'campaign.yaml'),
      '--day',
      '2024-001',
      '--out',
      join(folder, 'out'),
      '--no-report',
    ),
  );

  console.log(machine());
  console.log(`six centers, GPS and Galileo, 30 s (${megabytes.toFixed(0)} MB)`);
  console.log(`  cat | gzip -1  ${baseline.seconds.toFixed(2)} s`);
  console.log(
    `  combine        ${day.seconds.toFixed(2)} s, ${(day.seconds / baseline.seconds).toFixed(1)} times that, ${day.megabytes.toFixed(0)} MB`,
  );
});
