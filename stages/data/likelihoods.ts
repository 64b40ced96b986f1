/** The evidence as terms of the likelihood, in the order in which they are asked. `preferredCenter` comes last. */

import type { AdaptOptions } from '../../src/estimation/fixability/adapt.js';
import type { FractionOptions } from '../../src/estimation/fixability/fractions.js';
import type { Fault } from '../../src/estimation/fixability/identify.js';
import { BRIEF_SECONDS, COINCIDENCE } from '../../src/estimation/fixability/model.js';
import { groupBy, sumBy } from '../../src/math/collections.js';
import { normalDensity } from '../../src/math/statistics.js';
import { nameOf } from './contribution.js';
import type { Evidence } from './evidence.js';
import type { MethodOptions } from './options.js';
import type { Setup } from './setup.js';

/** One station may have a fault of its own, so none decides alone. */
const STATION_CAP = 5;
const DECISIVE = -Math.log(COINCIDENCE);

/** The log odds that a center has a satellite's right fraction of a cycle. */
export function onFractions(
  lane: 'widelane' | 'narrowlane',
  { stationTests = [], jumpingAtMidnight = [] }: Evidence,
  { preferredCenter }: MethodOptions,
): FractionOptions['sources'] {
  const tests = new Map(stationTests.map((test) => [nameOf(test), test]));
  const jumping = new Set(jumpingAtMidnight.map(nameOf));
  const byVerdict = { confirmed: STATION_CAP, refuted: -STATION_CAP, undecided: 0 };
  return [
    (edge) => {
      const test = tests.get(nameOf(edge));
      return test ? { stations: test.logOdds?.[lane] ?? byVerdict[test.verdict] } : {};
    },
    (edge) => ({ midnight: edge.startSeconds < BRIEF_SECONDS && jumping.has(nameOf(edge)) ? -DECISIVE : 0 }),
    ({ center }) => ({ 'preferred-center': center === preferredCenter ? DECISIVE : 0 }),
  ];
}

/** The log odds that a step or drift is the first center's. */
export function onFaults(
  { stationFits = [] }: Evidence,
  { preferredCenter, clockIntervalSeconds }: Setup,
): AdaptOptions['sources'] {
  const fits = groupBy(stationFits, nameOf);
  const byStations = ({ members, first, last }: Fault): number => {
    const [ofFirst = [], ofSecond = []] = members.map((member) => fits.get(nameOf(member)));
    const passes = ofFirst.filter(({ residuals }) => {
      const times = [...residuals.keys()];
      return Math.min(...times) < last * clockIntervalSeconds && Math.max(...times) > first * clockIntervalSeconds;
    });
    return sumBy(
      groupBy(passes, ({ station }) => station),
      ([station, same]) => {
        const theirs = new Map(ofSecond.flatMap((fit) => (fit.station === station ? [...fit.residuals] : [])));
        const sum = sumBy(
          same.flatMap(({ residuals }) => [...residuals]),
          ([time, residual]) => misfit(residual) - misfit(theirs.get(time) ?? residual),
        );
        return Math.max(-STATION_CAP, Math.min(STATION_CAP, sum));
      },
    );
  };
  return [
    (fault) => ({ stations: byStations(fault) }),
    ({ members: [a, b] }) => ({
      'preferred-center': DECISIVE * (Number(b.center === preferredCenter) - Number(a.center === preferredCenter)),
    }),
  ];
}

/** Student's t with four degrees of freedom, of which a quarter counts, since a pass's residuals are correlated. */
const misfit = (sigmas: number): number => (2.5 / 4) * Math.log(1 + (sigmas * sigmas) / 4);

/** The log odds that a pass's ambiguities, so many cycles from whole ones, are integers and not random. Each list is one station's. */
export const integerOdds = (stations: readonly (readonly number[])[], sigma: number): number =>
  sumBy(stations, (residuals) => {
    const sum = sumBy(residuals, (cycles) =>
      Math.log(0.85 * normalDensity(cycles, sigma) + 0.1 * normalDensity(cycles, 3 * sigma) + 0.05),
    );
    return Math.max(-STATION_CAP / 2, Math.min(STATION_CAP / 2, sum));
  });
