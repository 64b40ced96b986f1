import type { EdgeFix } from '../../src/estimation/adjustment/datum-graph.js';
import { adjustConstants } from '../../src/estimation/adjustment/robust-adjustment.js';
import { lengthOf, type GivenClock } from '../../src/estimation/clocks/series.js';
import { decideClocks } from '../../src/estimation/fixability/decide.js';
import { solveClocks } from '../../src/estimation/fixability/solve.js';
import type { FrequencyPair } from '../../src/gnss/combinations.js';
import { GROUP_SYSTEMS, type Satellite, type System } from '../../src/gnss/satellites.js';
import { frequencyHz } from '../../src/gnss/signals.js';
import { DAY_SECONDS } from '../../src/gnss/time.js';
import { groupBy, maxBy, sortedUnique } from '../../src/math/collections.js';
import { anyPresent, at, type Series } from '../../src/math/series.js';
import type { Report } from '../../src/results/findings.js';
import { dayEdge, type Contribution, type GroupContributions } from '../data/contribution.js';
import type { Setup } from '../data/setup.js';
import type { FurtherBand, PhaseClocks, Widelanes } from '../data/solution.js';

type BandSetup = Setup & { system: System; pair: FrequencyPair };

/** The biases vary over hours. */
const SAMPLING_SECONDS = 300;
const MIN_SIGMA_CYCLES = 0.003;

/** A center's satellite whose base frequencies are fixed, with its whole cycles on each against the combination. */
interface Aligned {
  contribution: Contribution;
  cycles: readonly [number, number];
}

/**
 * The further frequencies, by band. What is combined is G, a phase bias less what the base pair's predict for its
 * frequency. G is free of the clock and the DCB; once the base pair's whole cycles are taken out, centers differ in it
 * by an offset and whole cycles, like phase clocks, and the same solver serves.
 */
export function combineFurtherFrequencies(
  { group, pair }: GroupContributions,
  widelanes: Widelanes,
  phaseClocks: PhaseClocks,
  setup: Setup,
  report: Report,
): Map<string, FurtherBand> {
  const aligned = [...phaseClocks.fits].flatMap(([contribution, { arcs }]): Aligned[] => {
    const fix = maxBy(arcs, lengthOf)?.fix;
    // If its clock slips, nothing says which count of cycles its further biases go with.
    if (arcs.some((arc) => arc.fix?.status === 'fixed' && arc.fix.cycles !== fix?.cycles)) return [];
    const wide = widelanes.fixes.get(contribution)?.cycles ?? NaN;
    const claim = phaseClocks.satellites.get(contribution.satellite)?.fixability;
    const isFixable = claim && claim.status !== 'float' && claim.intervals.length === 1;
    return isFixable && fix?.status === 'fixed' ? [{ contribution, cycles: [-fix.cycles, -fix.cycles - wide] }] : [];
  });
  const bands = sortedUnique(
    aligned.flatMap(({ contribution: { votes, phase } }) => (votes ? [...(phase?.further.keys() ?? [])] : [])),
  );
  return new Map(
    bands.map((band) => [
      band,
      combineBand(
        band,
        aligned.filter(({ contribution }) => contribution.phase?.further.has(band)),
        { ...setup, system: GROUP_SYSTEMS[group], pair },
        report,
      ),
    ]),
  );
}

function combineBand(band: string, aligned: readonly Aligned[], options: BandSetup, report: Report): FurtherBand {
  const { system, pair, narrowlaneGateCycles: gateCycles } = options;
  const hz = frequencyHz(system, `L${band}`);
  const stride = Number.isInteger(SAMPLING_SECONDS / options.clockIntervalSeconds)
    ? SAMPLING_SECONDS / options.clockIntervalSeconds
    : 1;
  const intervalSeconds = stride * options.clockIntervalSeconds;

  const givenBy = ({ phase }: Contribution): Float64Array => phase?.further.get(band)?.seconds ?? Float64Array.of(NaN);
  const varies = (contribution: Contribution): boolean =>
    givenBy(contribution).some((value, _, [first]) => Math.abs(value - first) > 1e-12);
  const varying = new Set(
    aligned
      .filter(({ contribution }) => contribution.votes && varies(contribution))
      .map(({ contribution }) => contribution.satellite),
  );
  const series = aligned.map(({ contribution, cycles }): GivenClock => {
    const { center, satellite, votes } = contribution;
    const whole = pair.predict(hz, cycles[0] / pair.f1, cycles[1] / pair.f2);
    const values = Float64Array.from(
      { length: DAY_SECONDS / intervalSeconds + 1 },
      (_, t) => at(givenBy(contribution), t * stride) + whole,
    );
    // A daily constant would only dampen the variation that others give.
    return {
      center,
      satellite,
      values,
      breaks: [],

      votes: votes && (!varying.has(satellite) || varies(contribution)),
    };
  });
  const solved = solveClocks(
    series.filter(({ values }) => anyPresent(values)),
    { intervalSeconds, cycleSeconds: 1 / hz, limit: options },
  );
  // A client may hold a bias beyond the end of its interval, so a part of the day will not do.
  const { satellites, fixes } = decideClocks(solved, {
    gate: gateCycles,
    risk: options.risk,
    minShare: 1,
    phaseOffsetOf: () => 0,
  });

  const result = {
    intervalSeconds,
    satellites: new Map<Satellite, { seconds: Series; sigma: number }>(),
    fixes: new Map<Contribution, EdgeFix>(),
  };
  const lacking: { satellite: Satellite; why: string }[] = [];
  for (const { satellite, clock, constant, arcs: all } of satellites) {
    if (constant)
      result.satellites.set(satellite, {
        seconds: clock.map((cycles) => (cycles + constant.value) / hz),
        sigma: constant.sigma / hz,
      });
    else if (all.some(({ member }) => member.votes))
      lacking.push({ satellite, why: 'the centers do not agree on it up to whole cycles' });
    for (const [center, arcs] of groupBy(all, ({ member }) => member.center)) {
      const longest = maxBy(arcs, lengthOf);
      const [fix, member] = [
        longest && fixes.get(longest),
        aligned.find(({ contribution }) => contribution.center === center && contribution.satellite === satellite),
      ];
      if (fix && member) result.fixes.set(member.contribution, fix);
    }
  }
  for (const satellite of failingExtraWidelane(band, aligned, result, options)) {
    result.satellites.delete(satellite);
    lacking.push({ satellite, why: "the centers' extra-widelanes contradict its whole cycles" });
  }
  for (const [why, entries] of groupBy(lacking, (entry) => entry.why))
    report({
      reason: 'frequency-not-fixable',
      message: `${entries.map(({ satellite }) => satellite).join(' ')}: no phase bias on L${band}, because ${why}`,
    });
  return result;
}

/** The extra-widelane rests on code, so it is too noisy for a value, but checks the whole cycles. */
function failingExtraWidelane(
  band: string,
  aligned: readonly Aligned[],
  { satellites, fixes }: FurtherBand,
  options: BandSetup,
): Satellite[] {
  const { pair } = options;
  const hz = frequencyHz(options.system, `L${band}`);
  const edges = aligned.flatMap(({ contribution, cycles }) => {
    const fix = fixes.get(contribution);
    // G was taken out of the extra-widelane, and with it the further frequency's own whole cycles.
    const whole = cycles[pair.nearerTo(hz)] - hz * pair.predict(hz, cycles[0] / pair.f1, cycles[1] / pair.f2);
    const value = (contribution.phase?.further.get(band)?.extraWidelaneCycles ?? NaN) - whole;
    return fix?.status === 'fixed' && !Number.isNaN(value) ? [dayEdge(contribution, value)] : [];
  });
  const { disputes } = adjustConstants(edges, { minSigma: MIN_SIGMA_CYCLES, limit: options });
  return [...disputes].flatMap(([satellite, apart]) =>
    apart > options.widelaneGateCycles && satellites.has(satellite) ? [satellite] : [],
  );
}
