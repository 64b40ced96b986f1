import { GROUPS, type Group, type Satellite } from '../../src/gnss/satellites.js';
import { groupBy, mostCommon, sortedUnique, sumBy } from '../../src/math/collections.js';
import { median } from '../../src/math/statistics.js';
import {
  AGREEMENT_FIGURES,
  LIKELY_CAUSES,
  pairName,
  type Agreement,
  type Cause,
} from '../../src/results/comparison.js';
import { figure } from '../../src/results/figure.js';
import type { Failure, PairStudy } from '../../src/results/study.js';
import type { StudiedDay } from '../data/studied-day.js';

/** Each pair's figures over all days. */
export function studyPairs(days: readonly StudiedDay[]): PairStudy[] {
  const all = days.flatMap(({ comparison }) => comparison.pairs);
  const pairs = Array.from(groupBy(all, (pair) => `${pair.group} ${pairName(pair)}`).values(), (pairs): PairStudy => {
    const { first, second, group } = pairs[0];
    const withClocks = pairs.filter(({ scatterPs }) => scatterPs !== undefined);
    const [good, off] = ['interoperable', 'not-interoperable'].map((wanted) =>
      sumBy(withClocks, ({ satellites }) => satellites.filter(({ verdict }) => verdict === wanted).length),
    );
    return {
      first,
      second,
      group,
      days: pairs.length,
      interoperableDays: pairs.filter(({ verdict }) => verdict === 'interoperable').length,
      interoperableShare: figure(good / (good + off), 1, 4),
      ...Object.fromEntries(
        AGREEMENT_FIGURES.map((key) => [key, figure(median(pairs.map((pair) => pair[key] ?? NaN)), 1, 4)]),
      ),
    };
  });
  return GROUPS.flatMap((group) => pairs.filter((pair) => pair.group === group));
}

/** One satellite of one or two centers, on one day. */
interface Trial {
  day: number;
  /** Whether three or more centers had the satellite that day. */
  hasThird: boolean;
  group: Group;
  satellite: Satellite;
  block?: string;
  centers: string[];
  /** Its results against the other centers, if most of them are off. */
  off: Agreement[];
}

/** The satellites, and whole blocks, that fail on at least half of their days. */
export function persistentFailures(days: readonly StudiedDay[], widelaneGateCycles: number): Failure[] {
  const daily = days.flatMap((studied, day) => trialsOf(studied, day, widelaneGateCycles));
  const trials = [...groupBy(daily, ({ satellite }) => satellite).values()].flatMap(acrossDays);
  const keepsFailing = (trials: readonly Trial[]): boolean =>
    2 * trials.filter(({ off }) => off.length > 0).length >= trials.length;
  const failures: Failure[] = [];
  for (const ofCenter of groupBy(trials, ({ group, centers }) => `${group} ${centers.join()}`).values()) {
    const bySatellite = [...groupBy(ofCenter, ({ satellite }) => satellite).values()];
    const failing = bySatellite.filter(keepsFailing);
    const blockOf = ([{ block }]: readonly Trial[]): string | undefined => {
      const [all, bad] = [bySatellite, failing].map((among) => among.filter(([trial]) => trial.block === block).length);
      // Where most of the group fails, the blocks explain nothing.
      return bad > 1 && 2 * bad > all && 2 * (failing.length - bad) < bySatellite.length - all ? block : undefined;
    };
    for (const alike of groupBy(
      failing,
      (trials) => `${blockOf(trials) ?? ''} ${causeOf(trials, widelaneGateCycles).because}`,
    ).values()) {
      const [trials, [[{ group, centers }]]] = [alike.flat(), alike];
      failures.push({
        group,
        centers,
        block: blockOf(alike[0]),
        satellites: sortedUnique(trials.map(({ satellite }) => satellite)),
        failed: trials.filter(({ off }) => off.length > 0).length,
        tested: trials.length,
        identified: trials.filter(({ off, hasThird }) => off.length > 0 && hasThird).length,
        ...causeOf(alike[0], widelaneGateCycles),
      });
    }
  }
  return failures;
}

/** One satellite's days. Those with two centers alone go to the one that fails on more of the days with a third. */
function acrossDays(trials: readonly Trial[]): Trial[] {
  const withThird = trials.filter(({ hasThird }) => hasThird);
  const byPair = groupBy(
    trials.filter(({ hasThird }) => !hasThird),
    ({ centers }) => centers.join(),
  );
  const ofPairs = [...byPair.values()].flatMap((ofPair) => {
    const { centers } = ofPair[0];
    const [a, b] = centers.map((center) => withThird.filter((trial) => trial.centers[0] === center));
    const lead = a.filter(({ off }) => off.length > 0).length - b.filter(({ off }) => off.length > 0).length;
    if (lead !== 0) return ofPair.map((trial) => ({ ...trial, centers: [centers[lead > 0 ? 0 : 1]] }));
    const bothSound = a.filter(
      ({ day, off }) => off.length === 0 && b.some((other) => other.day === day && other.off.length === 0),
    );
    return [...ofPair, ...bothSound.map((trial) => ({ ...trial, centers }))];
  });
  return [...withThird, ...ofPairs];
}

function trialsOf({ comparison, blocks }: StudiedDay, day: number, widelaneGateCycles: number): Trial[] {
  const results = comparison.pairs.flatMap(({ first, second, group, satellites }) =>
    satellites
      .filter(({ verdict, widelaneCycles }) =>
        verdict === 'untested' ? widelaneCycles !== undefined : verdict !== 'float-only',
      )
      .map((row) => ({ ...row, group, pair: [first, second] })),
  );
  return [...groupBy(results, ({ satellite }) => satellite)].flatMap(([satellite, all]) => {
    // Widelanes that agree say nothing of a fault in the narrowlane.
    const isNarrow = all.some(
      ({ verdict, widelaneCycles = 0 }) =>
        verdict === 'not-interoperable' && Math.abs(widelaneCycles) < widelaneGateCycles,
    );
    const ofSatellite = isNarrow ? all.filter(({ verdict }) => verdict !== 'untested') : all;
    const candidates =
      ofSatellite.length === 1
        ? [ofSatellite[0].pair.toSorted()]
        : sortedUnique(ofSatellite.flatMap(({ pair }) => pair)).map((center) => [center]);
    // A center that agrees with no other says nothing against the rest.
    const isIsolated = (center: string): boolean =>
      ofSatellite.every(({ pair, verdict }) => !pair.includes(center) || verdict === 'not-interoperable');
    return candidates.map((centers) => {
      const against = ofSatellite.filter(({ pair }) => pair.includes(centers[0]));
      const counted = isIsolated(centers[0]) ? against : against.filter(({ pair }) => !pair.some(isIsolated));
      const off = counted.filter(({ verdict }) => verdict === 'not-interoperable');
      return {
        day,
        hasThird: centers.length === 1,
        group: ofSatellite[0].group,
        satellite,
        block: blocks.get(satellite),
        centers,
        off: 2 * off.length > counted.length ? off : [],
      };
    });
  });
}

function causeOf(trials: readonly Trial[], widelaneGateCycles: number): Pick<Failure, 'cause' | 'because'> {
  const off = trials.flatMap((trial) => trial.off);
  const cause = mostCommon(off.map((row) => row.cause ?? '')) as Cause | '';
  if (cause) return { cause, because: LIKELY_CAUSES[cause] };
  const isWide = median(off.map((row) => Math.abs(row.widelaneCycles ?? 0))) >= widelaneGateCycles;
  return {
    because: isWide
      ? 'its widelane bias is off by a fraction of a cycle'
      : 'its phase clock is off by a fraction of a cycle, as with a wrong bias or antenna offset',
  };
}
