/** Days are drafted on their own. Only where a draft leaves a question open is it made again with the day before. */
import type { MidnightGates } from '../../src/estimation/midnight/jumps.js';
import { OUTSTANDING } from '../../src/estimation/variance-components.js';
import type { Group, Satellite } from '../../src/gnss/satellites.js';
import { sumBy } from '../../src/math/collections.js';
import { TIES } from '../../src/report/causes.js';
import type { CombinationSummary } from '../../src/report/summary.js';
import type { Boundary, DayBoundaries } from '../../stages/data/boundaries.js';
import type { ClockSigmas, Inputs } from '../../stages/data/setup.js';
import { jumpingAtMidnight } from '../../stages/deliver/continuity.js';
import { timeScaleStep } from '../../stages/deliver/time-scale-step.js';

export interface OpenQuestions {
  /** The satellites that are float by a tie. */
  tied: Satellite[];
  /** The two centers of a group that weigh the same for want of evidence. */
  equal: { group: Group; centers: string[] }[];
}

export type Earlier = Pick<Inputs, 'doubted' | 'earlierSigmasPs' | 'timeScaleBefore'>;

export function openQuestionsOf({ groups }: CombinationSummary): OpenQuestions {
  const satellites = groups.flatMap((group) => group.satellites);
  return {
    tied: satellites.filter(({ cause }) => cause && TIES.includes(cause)).map(({ satellite }) => satellite),
    equal: groups
      .filter(({ weightsFrom }) => weightsFrom === 'equal')
      .map(({ group, centers }) => {
        const ranked = centers.toSorted((a, b) => (b.clockWeight ?? 0) - (a.clockWeight ?? 0));
        return { group, centers: ranked.slice(0, 2).map(({ center }) => center) };
      }),
  };
}

/** The centers' clock errors as they were last measured: on this day, or else before it. */
export function measuredSigmas({ groups }: CombinationSummary, before: ClockSigmas = {}): ClockSigmas {
  const sigmas = { ...before };
  for (const { group, weightsFrom, centers } of groups)
    if (weightsFrom === 'differences' || weightsFrom === 'roughness')
      sigmas[group] = Object.fromEntries(centers.map(({ center, clockSigmaPs }) => [center, clockSigmaPs]));
  return sigmas;
}

/** What the day before says on the open questions; undefined if nothing, as on most days. */
export function evidenceOn(
  { tied, equal }: OpenQuestions,
  boundaries: DayBoundaries,
  before: Boundary | undefined,
  gates: MidnightGates,
): Earlier | undefined {
  const jumping = before && tied.length > 0 ? jumpingAtMidnight(before, boundaries, gates) : [];
  const doubted = jumping.filter(({ satellite }) => tied.includes(satellite));
  const earlierSigmasPs: ClockSigmas = {};
  for (const { group, centers } of equal) {
    const sigmas = centers.map((center) => before?.clockSigmasPs?.[group]?.[center] ?? NaN);
    if (Math.max(...sigmas) ** 2 / sumBy(sigmas, (sigma) => sigma ** 2) > OUTSTANDING.from)
      earlierSigmasPs[group] = Object.fromEntries(centers.map((center, i) => [center, sigmas[i]]));
  }
  const timeScaleBefore = before && timeScaleStep(before, boundaries);
  return timeScaleBefore || doubted.length + Object.keys(earlierSigmasPs).length > 0
    ? { doubted, earlierSigmasPs, timeScaleBefore }
    : undefined;
}
