import { groupBy, mostCommon } from '../../src/math/collections.js';
import { median } from '../../src/math/statistics.js';
import { levelSteps } from '../../src/math/steps.js';
import { pairName } from '../../src/results/comparison.js';
import type { Change } from '../../src/results/study.js';
import type { StudiedDay } from '../data/studied-day.js';

/** Each with the size under which a change is of no interest. */
const WATCHED = [
  { key: 'scatterPs', what: 'clock scatter', unit: 'ps', floor: 3 },
  { key: 'widelaneCycles', what: 'widelane residuals', unit: 'cycle', floor: 0.03 },
  { key: 'narrowlaneCycles', what: 'narrowlane residuals', unit: 'cycle', floor: 0.03 },
  { key: 'dcbNs', what: 'DCB residuals', unit: 'ns', floor: 0.1 },
  { key: 'radialMm', what: 'radial orbit differences', unit: 'mm', floor: 5 },
] as const;

/** The days on which a center began to declare something else, or to agree otherwise with the rest. */
export const findChanges = (days: readonly StudiedDay[]): Change[] =>
  [...declaredChanges(days), ...measuredChanges(days)].sort((a, b) => (a.day < b.day ? -1 : Number(a.day > b.day)));

function declaredChanges(days: readonly StudiedDay[]): Change[] {
  const last = new Map<string, string>();
  const changes: Change[] = [];
  for (const { comparison, centers } of days)
    for (const { center, habits } of centers)
      for (const [what, after] of Object.entries(habits)) {
        const before = last.get(`${center} ${what}`);
        if (before && after && before !== after)
          changes.push({ day: comparison.day, centers: [center], what, before, after });
        if (after) last.set(`${center} ${what}`, after);
      }
  return changes;
}

interface PairStep {
  day: string;
  pair: string[];
  before: number;
  after: number;
}

function measuredChanges(days: readonly StudiedDay[]): Change[] {
  const all = days.flatMap(({ comparison: { day, pairs } }) => pairs.map((pair) => ({ day, ...pair })));
  return [...groupBy(all, ({ group }) => group)].flatMap(([group, ofGroup]) =>
    WATCHED.flatMap(({ key, what, unit, floor }) => {
      const histories = groupBy(
        ofGroup.filter((row) => row[key] !== undefined),
        pairName,
      );
      const steps = [...histories.values()].flatMap((history) =>
        levelSteps(
          history.map((pair) => pair[key] ?? NaN),
          floor,
        ).map(({ index, ...levels }) => ({
          day: history[index].day,
          pair: [history[0].first, history[0].second],
          ...levels,
        })),
      );
      return [...groupBy(steps, ({ day }) => day)].flatMap(([day, ofDay]) =>
        attributed(ofDay).map(({ centers, steps: theirs }) => {
          const [before, after] = (['before', 'after'] as const).map(
            (side) => `${Number(median(theirs.map((step) => step[side])).toPrecision(2))} ${unit}`,
          );
          return { day, centers, group, what, before, after };
        }),
      );
    }),
  );
}

/** A center that changes moves several of its pairs on one day. */
function attributed(steps: readonly PairStep[]): { centers: string[]; steps: PairStep[] }[] {
  if (steps.length === 0) return [];
  const center = mostCommon(steps.flatMap(({ pair }) => pair)) ?? '';
  const ofCenter = steps.filter(({ pair }) => pair.includes(center));
  return [
    { centers: ofCenter.length > 1 ? [center] : ofCenter[0].pair, steps: ofCenter },
    ...attributed(steps.filter((step) => !ofCenter.includes(step))),
  ];
}
