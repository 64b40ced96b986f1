import { pairsOf } from '../src/collections.js';
import { PhasecombError } from '../src/errors.js';
import type { Finding } from '../src/findings.js';
import { dayGrid, formatDay } from '../src/gnss/time.js';
import type { Comparison } from '../src/report/comparison.js';
import { comparePair } from '../stages/compare.js';
import { prepare, type Inputs } from './prepare.js';
import type { Options } from './schema.js';

const SAMPLING_SECONDS = 300;

/** Compares every two centers. The mean orbit that their clocks are brought to cancels in each difference. */
export function runComparison(inputs: Inputs, options: Options, earlier: readonly Finding[] = []): Comparison {
  const { day } = inputs;
  if (inputs.centers.length < 2)
    throw new PhasecombError(
      'too-few-centers',
      `a comparison needs two products, and ${formatDay(day)} has ${inputs.centers.length}`,
    );
  const findings = [...earlier];
  const centers = inputs.centers.map((center) => ({
    ...center,
    role: center.role === 'comparison' ? undefined : center.role,
  }));
  const { constellation, orbits, attitudes, ...prepared } = prepare(
    { ...inputs, centers, referenceOrbit: undefined },
    { ...options, orbitCenter: undefined, clockCenter: undefined, orbitIntervalSeconds: SAMPLING_SECONDS },
    { day, epochs: dayGrid(SAMPLING_SECONDS) },
    (finding) => findings.push(finding),
  );
  const input = { ...options, ...prepared, orbit: orbits.orbit, turns: attitudes.turns };
  const pairs = [...constellation.groups].flatMap(([group, satellites]) =>
    [...pairsOf(prepared.withOsbs)].flatMap((pair) => {
      const shared = satellites.filter((satellite) =>
        pair.every(({ name }) => constellation.admitted.get(name)?.has(satellite)),
      );
      return comparePair(pair, group, shared, input) ?? [];
    }),
  );
  return { schemaVersion: 1, day: formatDay(day), pairs, findings };
}
