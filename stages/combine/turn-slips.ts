import { formatTimeOfDay } from '../../src/gnss/time.js';
import { mapValues } from '../../src/math/collections.js';
import type { Report } from '../../src/report/findings.js';
import type { UnifiedAttitude } from '../data/harmonized.js';
import type { Setup } from '../data/setup.js';
import type { GroupSolution } from '../data/solution.js';

/** A satellite may need this long to catch up with nominal yaw. */
const TURN_MARGIN_SECONDS = 900;

/** Without attitude, not even a majority can tell which way a satellite turned, so any dissent on that is announced. */
export function markTurnSlips(
  solution: GroupSolution,
  { turns, known }: UnifiedAttitude,
  { timeline: { epochs } }: Setup,
  report: Report,
): GroupSolution {
  const { group, phaseClocks } = solution;
  const satellites = mapValues(phaseClocks.satellites, (clock, satellite) => {
    if (known.has(satellite) || clock.verdict.status === 'float') return clock;
    const slips = [...clock.slips];
    const fits = [...phaseClocks.fits].filter(([own]) => own.satellite === satellite && own.votes);
    for (const { start, end } of turns.get(satellite) ?? []) {
      const [from, to] = [start - TURN_MARGIN_SECONDS, end + TURN_MARGIN_SECONDS];
      const steps = fits.map(([, { arcs }]) => {
        const fixed = arcs.filter(({ fix }) => fix?.status === 'fixed');
        const before = fixed.findLast(({ first }) => epochs[first] <= from);
        const after = fixed.find(({ last }) => epochs[last] >= to);
        return (after?.fix?.cycles ?? NaN) - (before?.fix?.cycles ?? NaN);
      });
      if (new Set(steps.filter(Number.isFinite)).size < 2 || slips.some((t) => epochs[t] >= from && epochs[t] <= to))
        continue;
      slips.push(epochs.findIndex((seconds) => seconds >= end));
      const message = `the clock may slip by whole cycles in the turn that ends at ${formatTimeOfDay(end)}: the centers turn different ways; name their attitude files`;
      report({ reason: 'possible-slip', group, satellite, message });
    }
    return { ...clock, slips };
  });
  return { ...solution, phaseClocks: { ...phaseClocks, satellites } };
}
