/** What each center says of a combined clock, slot by slot. A slot is a short span within which no voter's arc ends. */
import { countPresent } from '../../math/series.js';
import { meanWithin } from '../../math/statistics.js';
import type { Arc, ClockSeries, SatelliteSeries, Span } from './network.js';

const SLOT_SECONDS = 900;
/** A center that lacks a satellite for this long may come back with another count of cycles. */
const LONG_GAP_SECONDS = 1800;

export interface Slot extends Span {
  /** How many of its epochs have a combined clock; at least one. */
  epochs: number;
}

/** One member's word in one slot. */
export interface Reading {
  /** Its clock less the combined one. */
  cycles: number;
  arc: Arc;
  /** The same over the whole arc. */
  usual: number;
  /** These count up through the day: at every sudden break, at every long gap, and at every jump that is known to be its own. */
  breaks: number;
  gaps: number;
  ownJumps: number;
}

export interface Testimony {
  member: ClockSeries;
  /** By slot. */
  readings: (Reading | undefined)[];
}

export function slotsOf({ combined, members }: SatelliteSeries, intervalSeconds: number): Slot[] {
  const cuts = new Set([combined.length]);
  for (let t = 0; t < combined.length; t += Math.ceil(SLOT_SECONDS / intervalSeconds)) cuts.add(t);
  for (const { arcs, votes } of members) for (const { first, last } of votes ? arcs : []) cuts.add(first).add(last + 1);
  const sorted = [...cuts].sort((a, b) => a - b);
  return sorted
    .slice(1)
    .map((end, i) => ({ first: sorted[i], last: end - 1, epochs: countPresent(combined.subarray(sorted[i], end)) }))
    .filter(({ epochs }) => epochs > 0);
}

export function testimonyOf(
  member: ClockSeries,
  slots: readonly Slot[],
  intervalSeconds: number,
  cycleSeconds: number,
): Testimony {
  const { residuals, step, arcs } = member;
  const longGap = Math.max(LONG_GAP_SECONDS / intervalSeconds, 2 * step);
  const readings = new Array<Reading | undefined>(slots.length).fill(undefined);
  let breaks = 0;
  let gaps = 0;
  let ownJumps = 0;
  let lastSeen = Infinity;
  let k = 0;
  for (const arc of arcs) {
    if (arc.cause !== 'drift') breaks++;
    if (arc.cause === 'flag' || member.ownJumps.some((t) => t > lastSeen && t < arc.first + 2 * step)) ownJumps++;
    while (k > 0 && slots[k - 1].last >= arc.first) k--;
    for (; k < slots.length && slots[k].first <= arc.last; k++) {
      if (slots[k].last < arc.first) continue;
      // A slot may lie between two epochs of a sparse center.
      const first = Math.max(arc.first, slots[k].first - step + 1);
      const last = Math.min(arc.last, slots[k].last);
      const residual = meanWithin(residuals, first, last);
      if (Number.isNaN(residual)) continue;
      let from = first;
      let to = last;
      while (Number.isNaN(residuals[from])) from++;
      while (Number.isNaN(residuals[to])) to--;
      if (from - lastSeen > longGap) {
        breaks++;
        gaps++;
      }
      lastSeen = to;
      readings[k] = {
        cycles: (arc.constant + residual) / cycleSeconds,
        arc,
        usual: arc.constant / cycleSeconds,
        breaks,
        gaps,
        ownJumps,
      };
    }
  }
  return { member, readings };
}
