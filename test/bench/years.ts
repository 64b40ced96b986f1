/**
 * Runs in which nothing has changed, in a folder of one year of published days and of ten. The argument, if there is one,
 * is the folder of another built release, which is then timed on one year and on a week in ten.
 *
 * One small day of six centers is combined, and copied under the other dates: summary and manifest as new files, the rest
 * as hard links. The copies cannot continue one another, so the campaign does not align them.
 */
import { createHash } from 'node:crypto';
import {
  appendFileSync,
  linkSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { writeSimulation } from '../../pipeline/tools/simulate.js';
import { calendarOf, fillDay, formatDay, parseDay } from '../../src/gnss/time.js';
import { designCenters } from '../../src/simulation/simulate.js';
import { MAIN } from '../support/machine.js';
import { built, machine, typical } from './measure.js';

const FIRST = parseDay('2014-001');
const SCENARIO = {
  seed: 1,
  groups: ['GPS', 'Galileo'],
  satellitesPerGroup: 5,
  centers: designCenters([5, 6, 6, 8, 10, 15], [900]),
};

const sha256 = (text) => createHash('sha256').update(text).digest('hex');
const dated = (text, day) =>
  ['{yyyy}-{ddd}', '{yyyy}{ddd}0000'].reduce(
    (text, form) => text.replaceAll(fillDay(form, FIRST), fillDay(form, day)),
    text,
  );

/** Copies the first day's folder to the days from `from` to `to`. */
function copyDays(parent, from, to) {
  const source = join(parent, formatDay(FIRST));
  const names = readdirSync(source).filter((name) => !name.startsWith('TRU'));
  const texts = new Map(
    names.filter((name) => /json$|REV/.test(name)).map((name) => [name, readFileSync(join(source, name), 'utf8')]),
  );
  const summary = texts.get(names.find((name) => name.endsWith('json'))) ?? '';
  for (let day = from; day <= to; day++) {
    const target = join(parent, formatDay(day));
    const hashes = [summary, dated(summary, day)].map(sha256);
    mkdirSync(target);
    for (const name of names)
      if (texts.has(name))
        writeFileSync(join(target, dated(name, day)), dated(texts.get(name), day).replace(...hashes));
      else linkSync(join(source, name), join(target, dated(name, day)));
  }
}

const folder = mkdtempSync(join(tmpdir(), 'phasecomb-bench-'));
try {
  const inputs = join(folder, 'inputs');
  const config = await writeSimulation(SCENARIO, [FIRST], inputs);
  appendFileSync(config, 'midnight: { align: false }\n');
  const mains = [MAIN, ...process.argv.slice(2, 3).map((release) => resolve(release, 'dist/bin/main.js'))];
  const releases = mains.map((main, i) => {
    const out = join(folder, `out-${i}`);
    const run = (...range) => built(main, 'run', '--config', config, '--out', out, ...range);
    run('--day', formatDay(FIRST));
    return { name: i === 0 ? 'this build' : 'the other release', out, run };
  });

  console.log(`${machine()}\nsix centers, ten satellites, nothing has changed`);
  let last = FIRST;
  for (const count of [365, 3653]) {
    for (const parent of [inputs, ...releases.map(({ out }) => out)]) copyDays(parent, last + 1, FIRST + count - 1);
    last = FIRST + count - 1;
    // Files that have changed in the last two seconds are not remembered.
    await setTimeout(2000);
    console.log(`${count} published days`);
    for (const [i, { name, run }] of releases.entries()) {
      const line = (what, days, range, runs) => {
        const { seconds, cpuSeconds, megabytes, output } = typical(() => run(...range), runs);
        if (output.match(/ unchanged$/gm)?.length !== days) throw new Error(`a day has changed: ${output}`);
        const figures = `${seconds.toFixed(2).padStart(7)} s${cpuSeconds.toFixed(2).padStart(7)} s of CPU`;
        console.log(`  ${`${name}, ${what}`.padEnd(44)}${figures}${megabytes.toFixed(0).padStart(6)} MB`);
      };
      const all = ['--from', formatDay(FIRST), '--to', formatDay(last)];
      // The first run writes the summary of the period, and this build's also notes what it has verified.
      if (i === 0 || count === 365) {
        line('all days, the first time', count, all, 1);
        line('all days', count, all, i === 0 ? 3 : 1);
      }
      line('the last week', 7, ['--week', `${calendarOf(last).week - 1}`], 3);
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
