/** How often alerts come on sound days, and how soon on bad ones. */
import { alertsOf } from '../../src/estimation/alerts/alerts.js';
import { digests } from '../support/digests.js';

const count = (trials, holds) =>
  `${Array.from({ length: trials }, (_, i) => holds(i + 1)).filter(Boolean).length} of ${trials}`;
const FAULTS = [
  ['5 % a day, when doubled', 31, (t) => 1.05 ** Math.max(0, t - 15)],
  ['threefold in 60 days, when doubled', 68, (t) => 3 ** (Math.max(0, t - 29) / 60)],
  ['doubled at a step, after five days', 35, (t) => (t >= 30 ? 2 : 1)],
];

for (const scatter of [0.1, 0.2]) {
  console.log(`Scatter ${scatter}`);
  console.log(
    '  sound, with an alert:',
    count(
      2000,
      (seed) =>
        alertsOf(digests({ seed, scatter, centers: 2 + (seed % 3), days: 10 + (Math.floor(seed / 3) % 81) })).length >
        0,
    ),
  );
  for (const [name, days, growth] of FAULTS) {
    const named = Array.from({ length: 200 }, (_, i) =>
      alertsOf(digests({ seed: i + 1, scatter, days, factor: (center, t) => (center === 1 ? growth(t) : 1) })).flatMap(
        ({ center }) => center ?? [],
      ),
    );
    console.log(
      `  ${name}: named in ${count(200, (seed) => named[seed - 1].includes('AC2'))}, another in ${count(200, (seed) => named[seed - 1].some((center) => center !== 'AC2'))}`,
    );
  }
}
