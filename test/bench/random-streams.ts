// Random streams with faults, judged against the truth: `npm run bench:faults -- FIRST_SEED COUNT`.

import { parseDay } from '../../src/gnss/time.js';
import { FAULT_KINDS } from '../../src/simulation/faults.js';
import { Random } from '../../src/simulation/random.js';
import { simulate } from '../../src/simulation/simulate.js';
import { mean } from '../support/receiver.js';
import { longestWrong, receiverErrors, shareInteger, streamCenters, streamed } from '../support/streams.js';

const [first = 1, count = 40] = process.argv.slice(2).map(Number);
const totals = { longest: 0, sound: [], spoiled: [] };
for (let seed = first; seed < first + count; seed++) {
  const random = new Random(seed, 'streams');
  const below = (limit) => Math.floor(limit * random.uniform());
  const noise = Array.from({ length: 2 + below(3) }, () => 6 + below(10));
  // Each satellite has one fault at most, so that no majority shares one.
  const faults = [1, 2, 3, 4, 5].map((number) => ({
    kind: FAULT_KINDS[below(FAULT_KINDS.length)],
    center: `AC${1 + below(noise.length)}`,
    satellite: `G0${number}`,
    atSeconds: 37_800 + 30 * below(240),
  }));
  const simulation = simulate(
    { seed, groups: ['GPS'], satellitesPerGroup: 16, colored: true, centers: streamCenters(noise), faults },
    parseDay('2024-001'),
  );
  const errors = receiverErrors(streamed(simulation, { hours: 3, fromSeconds: 36_000 }).epochs, simulation).slice(6);
  const longest = longestWrong(errors);
  if (longest > 0) console.log(`seed ${seed}: wrong for ${30 * longest} s`, JSON.stringify({ noise, faults }));
  totals.longest = Math.max(totals.longest, longest);
  for (const { satellite } of simulation.truth.satellites)
    totals[faults.some((fault) => fault.satellite === satellite) ? 'spoiled' : 'sound'].push(
      shareInteger(errors, satellite),
    );
}
console.log(`The longest time for which a satellite was wrongly integer: ${30 * totals.longest} s`);
for (const key of ['sound', 'spoiled'])
  console.log(
    `${totals[key].length} ${key} satellites were integer ${(100 * mean(totals[key])).toFixed(1)} % of the time`,
  );
