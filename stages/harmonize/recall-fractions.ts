import { fitLanes, FITTING_SHARE, LEAD } from '../../src/estimation/conventions/fit.js';
import { hasLanes, type PairDifferences } from '../../src/estimation/conventions/pair-tests.js';
import type { Group } from '../../src/gnss/satellites.js';
import { groupBy, maxBy } from '../../src/math/collections.js';
import { wrap } from '../../src/math/statistics.js';
import { type ConventionSummary, evidenceText } from '../../src/results/conventions.js';
import type { Report } from '../../src/results/findings.js';
import type { PairFractions, VehicleFractions } from '../data/boundaries.js';
import type { Contribution, GroupContributions } from '../data/contribution.js';
import type { Harmonized } from '../data/harmonized.js';

type Groups = readonly GroupContributions<'one attitude'>[];

export interface RecalledFractions {
  groups: Groups;
  summaries: ConventionSummary[];
  /** Today's, for the days to come. A pair that agrees has none, which makes it forget. */
  fractions: PairFractions;
}

const keyOf = ({ group, centers }: PairDifferences): string => [group, ...centers].join(' ');

/**
 * An antenna model gives a vehicle the same fractions of a cycle every day, and a fault does not. Where two centers
 * repeat theirs, they are taken out of one, which can then vouch for the other's integers but has no say in the constants.
 */
export function recallFractions(
  groups: Groups,
  all: readonly PairDifferences[],
  remembered: PairFractions = {},
  { antennas }: Harmonized,
  report: Report,
): RecalledFractions {
  const pairs = all
    .map((pair) => ({ ...pair, rows: pair.rows.filter(hasLanes) }))
    .filter(({ rows }) => rows.length > 0)
    .map((pair) => ({ ...pair, agree: fitLanes(pair.rows, pair.model).inside >= FITTING_SHARE * pair.rows.length }));

  // The memory cannot say whose model is the user's. That of more centers is, or else the one that the product declares.
  const rankOf = (name: string, group: Group): number => {
    const { clock } = antennas.centers.find((center) => center.name === name) ?? {};
    const ofCenter = pairs.filter((pair) => pair.group === group && pair.voters.includes(name));
    const allies = ofCenter.filter(({ agree, voters }) => agree && voters.length === 2);
    const declares = clock?.antennaModel !== undefined && clock.antennaModel === antennas.clockModel;
    return ofCenter.length === 0 ? -1 : allies.length + Number(declares) / 2;
  };
  const repeats = pairs.flatMap((pair) => {
    const { centers, group, agree } = pair;
    const sign = Math.sign(rankOf(centers[1], group) - rankOf(centers[0], group));
    const fractions = remembered[keyOf(pair)];
    const evidence = fractions && !agree && sign !== 0 ? repetitionOf(pair, fractions) : undefined;
    const [center, trusted] = sign > 0 ? centers : centers.toReversed();
    return fractions && evidence ? [{ pair, center, trusted, sign, fractions, evidence }] : [];
  });

  const summaries: ConventionSummary[] = [];
  const corrected = groups.map((given) => {
    const ofGroup = repeats.filter(({ pair }) => pair.group === given.group);
    const usable = ofGroup.filter(({ trusted }) => !ofGroup.some(({ center }) => center === trusted));
    let { contributions } = given;
    for (const same of groupBy(usable, ({ center }) => center).values()) {
      const { pair, center, trusted, sign, fractions, evidence } =
        maxBy(same, (repeat) => repeat.evidence.logOdds) ?? same[0];
      const known = new Map(pair.rows.map(({ satellite, vehicle }) => [satellite, fractions[vehicle]]));
      contributions = contributions.map((one) =>
        one.center === center ? without(one, known.get(one.satellite), sign, pair.narrowlaneSeconds) : one,
      );
      const does = 'differs from the others by fractions of a cycle that repeat from day to day';
      const summary: ConventionSummary = {
        center,
        kind: 'repeated-fractions',
        does,
        corrected: true,
        groups: [pair.group],
        against: [trusted],
        ...evidence,
      };
      summaries.push(summary);
      report({
        reason: 'convention-corrected',
        center,
        message: `corrected, since it ${does}: ${evidenceText(summary)}`,
      });
    }
    return { ...given, contributions };
  });

  const rounded = (cycles: number): number => Number(cycles.toFixed(3));
  const fractions = pairs.map((pair): [string, VehicleFractions] => [
    keyOf(pair),
    Object.fromEntries(
      (pair.agree ? [] : pair.rows).map((row) => [row.vehicle, [rounded(row.widelane), rounded(wrap(row.narrowlane))]]),
    ),
  ]);
  return { groups: corrected, summaries, fractions: Object.fromEntries(fractions) };
}

/** The evidence that today's fractions are those that are remembered, if it proves that. */
function repetitionOf(
  { rows, model }: PairDifferences,
  fractions: VehicleFractions,
): Pick<ConventionSummary, 'logOdds' | 'satellites' | 'agreeing' | 'agreeingBefore'> | undefined {
  const known = rows.filter(({ vehicle }) => fractions[vehicle]);
  const left = known.map(({ vehicle, widelane, narrowlane }) => {
    const [wide, narrow] = fractions[vehicle] ?? [NaN, NaN];
    return { widelane: widelane - wide, narrowlane: narrowlane - narrow };
  });
  const [before, after] = [known, left].map((differences) => fitLanes(differences, model));
  const logOdds = Math.round(after.logOdds - Math.max(0, before.logOdds));
  return logOdds > LEAD.proven && after.inside >= FITTING_SHARE * known.length
    ? { logOdds, satellites: known.length, agreeing: after.inside, agreeingBefore: before.inside }
    : undefined;
}

/** What is not remembered, be it a vehicle or a further frequency, is float at this center. */
function without(
  contribution: Contribution<'one attitude'>,
  [widelane, narrowlane]: readonly number[] = [NaN, NaN],
  sign: number,
  narrowlaneSeconds: number,
): Contribution<'one attitude'> {
  const { phase } = contribution;
  return {
    ...contribution,
    tiedToCode: false,
    phase:
      phase && !Number.isNaN(widelane)
        ? {
            ...phase,
            widelaneCycles: phase.widelaneCycles - sign * widelane,
            meanSeconds: phase.meanSeconds + sign * narrowlane * narrowlaneSeconds,
            further: new Map(),
          }
        : undefined,
  };
}
