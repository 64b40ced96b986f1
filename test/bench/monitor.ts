/** `monitor` on a year and on ten years of links to three published days. */
import { linkSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fillDay, formatDay, parseDay } from '../../src/gnss/time.js';
import { inScratch, machine, phasecomb } from './measure.js';

console.log(`${machine()}\nsix centers, GPS and Galileo`);
inScratch((folder) => {
  const [published, copies] = [join(folder, 'published'), join(folder, 'copies')];
  phasecomb('simulate', '--out', folder, '--days', '4', '--interval', '300', '--colored');
  phasecomb(
    'run',
    '--config',
    join(folder, 'campaign.yaml'),
    '--from',
    '2024-001',
    '--to',
    '2024-004',
    '--out',
    published,
  );
  const first = parseDay('2024-001');
  for (let i = 0; i < 3650; i++) {
    const [from, to] = [join(published, formatDay(first + 1 + (i % 3))), join(copies, formatDay(first + i))];
    mkdirSync(to, { recursive: true });
    for (const name of readdirSync(from))
      linkSync(join(from, name), join(to, name.replace(/_\d{7}/, fillDay('_{yyyy}{ddd}', first + i))));
  }
  for (const days of [365, 3650]) {
    const { seconds, megabytes } = phasecomb(
      'monitor',
      '--out',
      copies,
      '--from',
      '2024-001',
      '--to',
      formatDay(first + days - 1),
      '--site',
      join(folder, 'site'),
    );
    console.log(`  ${days} days with their site: ${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB`);
  }
});
