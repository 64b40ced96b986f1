/** `npm run bench:batch -- 24` runs 24 days in place of 365. A day takes 80 MB of the temporary folder, and 15 MB more when it is combined. */
import { rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { formatDay, parseDay } from '../../src/gnss/time.js';
import { built, inScratch, machine, phasecomb, sideBySide } from './measure.js';

/** These days pay for the start and for the engine's compiling. */
const WARM_UP = 3;
/** So many days on one thread give the time of a day. */
const ON_ONE_THREAD = 30;

const days = Number(process.argv[2] ?? 365);
if (!(Number.isInteger(days) && days > WARM_UP)) throw new Error(`Give more than ${WARM_UP} days.`);
const few = Math.min(days, ON_ONE_THREAD);
const cores = availableParallelism();

console.log(`${machine()}\nsix centers, GPS and Galileo, 30 s, with reports`);
inScratch((folder) => {
  const out = join(folder, 'out');
  const given = ['--config', join(folder, 'campaign.yaml')];
  const range = (count) => ['--from', '2024-001', '--to', formatDay(parseDay('2024-001') + count - 1)];
  const fresh = (main, ...args) => (
    rmSync(out, { recursive: true, force: true }),
    built(main, ...args, ...given, '--out', out)
  );
  const run = (main, count, jobs) => fresh(main, 'run', ...range(count), '--jobs', String(jobs));

  phasecomb('simulate', '--out', folder, '--days', String(days));
  sideBySide('one day from a cold start', (main) => fresh(main, 'combine', '--day', '2024-001'), 5);
  const alone = sideBySide('a day within a batch, --jobs 1', (main) => {
    const [start, whole] = [WARM_UP, few].map((count) => run(main, count, 1));
    return { ...whole, seconds: (whole.seconds - start.seconds) / (few - WARM_UP), start: start.seconds };
  });
  if (days > few) sideBySide(`${few} days, --jobs ${cores}`, (main) => run(main, few, cores));
  const all = sideBySide(`${days} days, --jobs ${cores}`, (main) => run(main, days, cores));
  const speedUp = (alone.start + (days - WARM_UP) * alone.seconds) / all.seconds;
  console.log(`  ${(all.seconds / days).toFixed(2)} s a day, ${speedUp.toFixed(2)} times as fast as with --jobs 1`);

  const study = phasecomb('compare', ...given, ...range(few), '--html', join(folder, 'study.html'));
  console.log(`  a study of ${few} days: ${study.seconds.toFixed(1)} s, ${study.megabytes.toFixed(0)} MB`);
});
