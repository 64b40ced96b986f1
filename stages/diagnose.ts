import { groupBy, maxBy } from '../src/collections.js';
import { fitsBetter, splitByHalf } from '../src/estimation/patterns.js';
import { lengthOf } from '../src/estimation/shape/nodes.js';
import type { Report } from '../src/findings.js';
import { FrequencyPair } from '../src/gnss/combinations.js';
import { GROUP_SYSTEMS, type Satellite } from '../src/gnss/satellites.js';
import { formatTimeOfDay } from '../src/gnss/time.js';
import type { Contribution } from '../src/products/center.js';
import type { Timeline } from '../src/products/clock.js';
import type { AntennaConvention, Attitudes, GroupSolution } from '../src/products/combined.js';

type Differences = { satellite: Satellite; cycles: number }[];

/** Names the option that would explain a center's residuals, if they show its pattern against most other centers. */
export function diagnose(
  { group, contributions, widelanes, phaseClocks }: GroupSolution,
  convention: AntennaConvention,
  blockIir: ReadonlySet<Satellite>,
  report: Report,
): void {
  const pair = FrequencyPair.of(GROUP_SYSTEMS[group]);
  const byCenter = groupBy(
    contributions.filter(({ phase }) => phase),
    ({ center }) => center,
  );
  const widelaneOf = ({ phase }: Contribution): number => phase?.widelaneCycles ?? NaN;
  const narrowlaneOf = (own: Contribution): number => {
    const level = maxBy(phaseClocks.fits.get(own)?.arcs ?? [], lengthOf)?.level ?? NaN;
    const fix = widelanes.fixes.get(own);
    const wide = fix?.status === 'fixed' ? fix.cycles * pair.phasePerWidelaneCycle : NaN;
    return (level + wide - (own.phase?.meanSeconds ?? NaN)) / pair.narrowlaneSeconds;
  };

  for (const [center, own] of byCenter) {
    const others = [...byCenter].filter(([name, [{ votes }]]) => name !== center && votes);
    const showsAgainstMost = (
      valueOf: (own: Contribution) => number,
      shows: (rows: Differences) => boolean,
    ): boolean => {
      const showing = others.filter(([, theirs]) => {
        const values = new Map(theirs.map((other) => [other.satellite, valueOf(other)]));
        const common = own.filter(({ satellite }) => values.has(satellite));
        return shows(
          common.map((mine) => ({
            satellite: mine.satellite,
            cycles: valueOf(mine) - (values.get(mine.satellite) ?? NaN),
          })),
        );
      });
      return 2 * showing.length > others.length;
    };
    const applies = convention.appliers.has(center);
    const changes = new Map(
      own.map(({ satellite }) => [satellite, (applies ? 1 : -1) * convention.widelaneCycles(satellite)]),
    );
    if (
      showsAgainstMost(widelaneOf, (rows) =>
        fitsBetter(rows.map(({ satellite, cycles }) => ({ cycles, change: changes.get(satellite) ?? NaN }))),
      )
    )
      report({
        reason: 'antenna-convention',
        center,
        group,
        message: `its widelanes fit the others' clearly better ${applies ? 'without' : 'with'} antenna offsets in them; try centers.${center}.antennaOffsetsInBiases: ${String(!applies)}`,
      });
    if (
      showsAgainstMost(narrowlaneOf, (rows) =>
        splitByHalf(rows.map(({ satellite, cycles }) => ({ cycles, marked: blockIir.has(satellite) }))),
      )
    )
      report({
        reason: 'axis-convention',
        center,
        group,
        message: `just its Block IIR satellites are half a cycle from the others'; try the other value of centers.${center}.blockIirAxes`,
      });
  }
}

/** A satellite may need this long to catch up with nominal yaw. */
const TURN_MARGIN_SECONDS = 900;

/** Without attitude, not even a majority can tell which way a satellite turned, so any dissent on that is announced. */
export function doubtTurns(
  { group, phaseClocks }: GroupSolution,
  { turns, known }: Attitudes,
  { epochs }: Timeline,
  report: Report,
): void {
  for (const [satellite, { slips, verdict }] of phaseClocks.satellites) {
    if (known.has(satellite) || verdict.status === 'float') continue;
    const fits = [...phaseClocks.fits].filter(([own]) => own.satellite === satellite && own.votes);
    for (const { start, end } of turns.get(satellite) ?? []) {
      const [from, to] = [start - TURN_MARGIN_SECONDS, end + TURN_MARGIN_SECONDS];
      const steps = fits.map(([, { arcs }]) => {
        const fixed = arcs.filter(({ fix }) => fix?.status === 'fixed');
        const [before, after] = [
          fixed.findLast(({ first }) => epochs[first] <= from),
          fixed.find(({ last }) => epochs[last] >= to),
        ];
        return (after?.fix?.cycles ?? NaN) - (before?.fix?.cycles ?? NaN);
      });
      if (new Set(steps.filter(Number.isFinite)).size < 2 || slips.some((t) => epochs[t] >= from && epochs[t] <= to))
        continue;
      slips.push(epochs.findIndex((seconds) => seconds >= end));
      const message = `the clock may slip by whole cycles in the turn that ends at ${formatTimeOfDay(end)}: the centers turn different ways; name their attitude files`;
      report({ reason: 'possible-slip', group, satellite, message });
    }
  }
}
