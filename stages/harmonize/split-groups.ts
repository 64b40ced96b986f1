import { findCopies } from '../../src/estimation/adjustment/copies.js';
import { FrequencyPair } from '../../src/gnss/combinations.js';
import { GROUP_SYSTEMS } from '../../src/gnss/satellites.js';
import { countPresent } from '../../src/math/series.js';
import { median, robustSigma } from '../../src/math/statistics.js';
import type { Report } from '../../src/results/findings.js';
import { dcbOf, type Contribution, type GroupContributions } from '../data/contribution.js';
import { basePairFor, type Harmonized } from '../data/harmonized.js';
import type { Setup } from '../data/setup.js';

type Given = Contribution<'one attitude'>;

/** No two independent centers' clocks agree so well; the best do to 8 ps. */
const COPY_SECONDS = 4e-12;
/** Biases that agree to their last digits. */
const COPY_BIASES = { seconds: 2e-12, cycles: 0.001 };
const SAMPLING_SECONDS = 900;
const MIN_SATELLITES = 3;

/** The groups to which some center contributes with weight. A center that repeats another has no vote of its own. */
export function splitIntoGroups(
  { constellation, attitudes }: Harmonized,
  setup: Setup,
  report: Report,
): GroupContributions<'one attitude'>[] {
  const stride = Math.ceil(SAMPLING_SECONDS / setup.clockIntervalSeconds);
  const sampled = Int32Array.from(setup.timeline.epochs.keys()).filter((t) => t % stride === 0);
  const groups = Array.from(constellation.groups, ([group, satellites]) => {
    const given = attitudes.contributions.filter(({ satellite }) => satellites.includes(satellite));
    const copies = findCopies(given, (a, b) => isSame(a, b, sampled), worthOf);
    for (const { center, original } of copies)
      report({
        reason: 'center-copy',
        center,
        group,
        message: `it repeats ${original}, so the two count once in weights and votes`,
      });
    const silent = new Set(copies.flatMap(({ items }) => items));
    const base = basePairFor(constellation, group);
    return {
      group,
      base,
      pair: FrequencyPair.of(GROUP_SYSTEMS[group], base),
      contributions: given.map((contribution) =>
        silent.has(contribution) ? { ...contribution, votes: false } : contribution,
      ),
    };
  });
  return groups.filter(({ contributions }) => contributions.some(({ votes }) => votes));
}

/** A clock is worth more with phase biases than any sampling could make it. */
const worthOf = ({ codeClockSeconds: clock, phase }: Given): number =>
  clock ? countPresent(clock) / clock.length + (phase ? 2 : 0) : 0;

/** By their clocks, or by their biases if one has no clocks. Differences between satellites are free of all offsets. */
function isSame(first: readonly Given[], second: readonly Given[], sampled: Int32Array): boolean {
  if (first.length < MIN_SATELLITES) return false;
  const pairs = first.flatMap(({ codeClockSeconds: a }, s) => {
    const b = second[s].codeClockSeconds;
    return a && b ? [{ a, b }] : [];
  });
  const room = new Float64Array(sampled.length);
  const scatterBetween = (pair: (typeof pairs)[number], other: typeof pair): number => {
    sampled.forEach((t, i) => (room[i] = pair.a[t] - pair.b[t] - (other.a[t] - other.b[t])));
    return robustSigma(room);
  };
  if (pairs.length >= MIN_SATELLITES)
    return median(pairs.slice(1).map((pair, s) => scatterBetween(pair, pairs[s]))) / Math.SQRT2 < COPY_SECONDS;

  const scatterOf = (valueOf: (contribution: Given) => number): number =>
    robustSigma(first.map((contribution, s) => valueOf(contribution) - valueOf(second[s])));
  const widelanes = scatterOf(({ phase }) => phase?.widelaneCycles ?? NaN);
  return Number.isNaN(widelanes) ? scatterOf(dcbOf) < COPY_BIASES.seconds : widelanes < COPY_BIASES.cycles;
}
