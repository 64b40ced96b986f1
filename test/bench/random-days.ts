import { combine } from '../../pipeline/index.js';
import { randomDay, verdictsOn } from '../support/bad-days.js';
import { mean } from '../support/receiver.js';

// npm run bench:days [-- FIRST_SEED COUNT RISK]: how often "fixable" is wrong on random bad days, and how much is kept.
const [first = 1, count = 1000, risk = 0.001] = process.argv.slice(2).map(Number);
const rows = new Map();
let [claims, wrong] = [0, 0];
for (let seed = first; seed < first + count; seed++) {
  const { kinds, struck, centers, ideal } = randomDay(seed);
  const verdicts = verdictsOn(combine({ day: ideal.clock.day, centers }, { risk }), ideal);
  for (const satellite of ideal.clock.clockSeconds.keys()) {
    const verdict = verdicts.get(satellite);
    const key = `${struck.has(satellite) ? 'faulty' : 'sound'}, ${kinds.length === 2 ? 'two' : 'three or more'} centers`;
    for (const row of struck.has(satellite) && kinds.length === 2 ? [key, `${key}, ${struck.get(satellite)}`] : [key])
      rows.set(row, [...(rows.get(row) ?? []), verdict?.share ?? 0]);
    claims += verdict?.intervals ?? 0;
    if (verdict?.wrong && ++wrong)
      console.log(
        `wrong: seed ${seed}, ${kinds}, ${satellite}, ${struck.get(satellite)}, ${verdict.worst.toFixed(2)} cycle`,
      );
  }
}
const percent = (values) => `${(100 * mean(values)).toFixed(1)} %`;
for (const [key, shares] of [...rows].sort())
  console.log(
    `${key}: ${shares.length} satellites, ${percent(shares.map((share) => Number(share > 0)))} fixable, ${percent(shares)} of the time`,
  );
console.log(`${wrong} wrong of ${claims} intervals in ${count} days`);
process.exitCode = wrong > 0 ? 1 : 0;
