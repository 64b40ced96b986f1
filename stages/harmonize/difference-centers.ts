import { withoutOffsets } from '../../src/estimation/adjustment/pair-differences.js';
import { SCATTER_CYCLES } from '../../src/estimation/conventions/fit.js';
import type { PairDifferences } from '../../src/estimation/conventions/pair-tests.js';
import { GROUP_SYSTEMS } from '../../src/gnss/satellites.js';
import { groupBy, pairsOf, remembering } from '../../src/math/collections.js';
import { subtract } from '../../src/math/series.js';
import { type Contribution, dcbOf, type GroupContributions } from '../data/contribution.js';
import type { Harmonized } from '../data/harmonized.js';
import type { Setup } from '../data/setup.js';

/** A day's constant needs no finer sampling. */
const SAMPLING_SECONDS = 3600;

type Given = Contribution<'one attitude'>;

/** For each pair of centers and each group, how their daily widelanes, phase clocks and DCBs differ. */
export function differenceCenters(
  groups: readonly GroupContributions<'one attitude'>[],
  { antennas, constellation: { vehicles, blockIir } }: Harmonized,
  { timeline, clockIntervalSeconds, widelaneGateCycles, narrowlaneGateCycles }: Setup,
): PairDifferences[] {
  const stride = Math.ceil(SAMPLING_SECONDS / clockIntervalSeconds);
  const sampled = Array.from(timeline.epochs.keys()).filter((t) => t % stride === 0);
  const signatureOf = remembering(antennas.signatureOf);

  return groups.flatMap(({ group, pair: { narrowlaneSeconds, phasePerWidelaneCycle }, contributions }) => {
    const phaseClockOf = remembering(({ codeClockSeconds: clock, phase }: Given) =>
      Float64Array.from(sampled, (t) =>
        clock && phase ? (clock[t] - phase.meanSeconds - (phase.variationSeconds?.[t] ?? 0)) / narrowlaneSeconds : NaN,
      ),
    );
    const model = {
      narrowPerWide: phasePerWidelaneCycle / narrowlaneSeconds,
      narrowlaneSigma: GROUP_SYSTEMS[group] === 'C' ? SCATTER_CYCLES.beidouNarrowlane : SCATTER_CYCLES.narrowlane,
      widelaneGateCycles,
      narrowlaneGateCycles,
    };
    return Array.from(
      pairsOf([...groupBy(contributions, ({ center }) => center)]),
      ([[first, ours], [second, all]]) => {
        const theirs = new Map(all.map((given) => [given.satellite, given]));
        const common = ours.flatMap((a) => {
          const b = theirs.get(a.satellite);
          return b ? [{ a, b }] : [];
        });
        const { constants } = withoutOffsets(
          common.map(({ a, b }) => subtract(phaseClockOf(a).slice(), phaseClockOf(b))),
        );
        const rows = common.map(({ a, b }, i) => ({
          satellite: a.satellite,
          vehicle: vehicles.get(a.satellite) ?? a.satellite,
          widelane: (a.phase?.widelaneCycles ?? NaN) - (b.phase?.widelaneCycles ?? NaN),
          narrowlane: constants[i],
          dcbSeconds: dcbOf(a) - dcbOf(b),
          isBlockIir: blockIir.has(a.satellite),
          signature: signatureOf(a.satellite),
        }));
        const voters = [ours, all].flatMap((given) => given.find(({ votes }) => votes)?.center ?? []);
        return { centers: [first, second] as const, group, voters, model, narrowlaneSeconds, rows };
      },
    );
  });
}
