/** Cycle slips, found from the observations alone and so once for all products. */
import { systemOf, type Satellite, type System } from '../../gnss/satellites.js';
import { differences, divide, pick, presentIndices, subtract } from '../../math/series.js';
import type { Observations } from '../../products/observations.js';
import { bandsFrom, melbourneWubbena, type Band } from './signals.js';

/** Epoch indices. */
export interface PhaseArc {
  first: number;
  last: number;
}

const MAX_GAP_SECONDS = 330;
/** A cycle on both GPS frequencies moves the geometry-free phase by 5.4 cm. */
const GEOMETRY_FREE_JUMP_METERS = 0.04;
/** Most gaps and flagged losses of lock cost no cycle. Where that phase goes on this smoothly, the arc does too. */
const SMOOTH_METERS = 0.02;
/** The means of so many epochs before and after must differ by this, and by so many sigmas, for a widelane slip. */
const WIDELANE_JUMP = { epochs: 20, cycles: 1.5, sigmas: 7 };

/** The arcs in which both bands are tracked without a gap, a loss of lock or a jump. */
export function phaseArcsOf(a: Band, b: Band, epochs: Float64Array): PhaseArc[] {
  const widelane = melbourneWubbena(a, b);
  const present = presentIndices(widelane);
  const lost = new Uint8Array(epochs.length + 1);
  for (const t of [...a.slips, ...b.slips]) lost[t] = 1;
  const geometryFree = pick(subtract(a.phase.slice(), b.phase), present);
  const times = pick(epochs, present);
  const rates = divide(differences(geometryFree), differences(times));
  const arcs: PhaseArc[] = [];
  for (let i = 0; i < present.length; i++) {
    const span = times[i] - times[i - 1];
    // The ionosphere's trend is that of the step before, or of the one after.
    const misfit =
      Math.min(Math.abs(rates[i - 1] - (rates[i - 2] || 0)), Math.abs(rates[i - 1] - (rates[i] || 0))) * span;
    let isDoubtful = present[i] - present[i - 1] > 1;
    for (let t = present[i - 1] + 1; t <= present[i]; t++) isDoubtful ||= lost[t] === 1;
    const holds = span <= MAX_GAP_SECONDS && misfit <= (isDoubtful ? SMOOTH_METERS : GEOMETRY_FREE_JUMP_METERS);
    if (holds) arcs[arcs.length - 1].last = present[i];
    else arcs.push({ first: present[i], last: present[i] });
  }
  return arcs.filter(({ first, last }) => last > first).flatMap((arc) => splitAtWidelaneSlips(widelane, arc));
}

/** Some pairs of slips leave the geometry-free phase as it is. The largest step of the widelane is taken first. */
function splitAtWidelaneSlips(widelane: Float64Array, { first, last }: PhaseArc): PhaseArc[] {
  const { epochs: reach, cycles, sigmas } = WIDELANE_JUMP;
  const indices = presentIndices(widelane.subarray(first, last + 1));
  const [sums, squares] = [0, 1].map(() => new Float64Array(indices.length + 1));
  for (let i = 0; i < indices.length; i++) {
    const value = widelane[first + indices[i]] - widelane[first];
    sums[i + 1] = sums[i] + value;
    squares[i + 1] = squares[i] + value * value;
  }
  let [place, best] = [0, sigmas];
  for (let i = 3; i <= indices.length - 3; i++) {
    const from = Math.max(0, i - reach);
    const to = Math.min(indices.length, i + reach);
    const before = (sums[i] - sums[from]) / (i - from);
    const after = (sums[to] - sums[i]) / (to - i);
    if (Math.abs(after - before) < cycles) continue;
    const variance = (squares[to] - squares[from] - (i - from) * before ** 2 - (to - i) * after ** 2) / (to - from - 2);
    // Multipath makes about three epochs in a row count as one.
    const score = Math.abs(after - before) / Math.sqrt(3 * variance * (1 / (i - from) + 1 / (to - i)));
    if (score > best) [place, best] = [i, score];
  }
  if (place === 0) return [{ first, last }];
  const parts = [
    { first, last: first + indices[place - 1] },
    { first: first + indices[place], last },
  ];
  return parts.flatMap((part) => splitAtWidelaneSlips(widelane, part));
}

/** The parts of `arcs` that lie within one of `others`. */
export const within = (arcs: readonly PhaseArc[], others: readonly PhaseArc[]): PhaseArc[] =>
  arcs.flatMap((arc) =>
    others
      .filter(({ first, last }) => first <= arc.last && last >= arc.first)
      .map(({ first, last }) => ({ first: Math.max(first, arc.first), last: Math.min(last, arc.last) })),
  );

/** All that a station has of one satellite. */
export interface TrackedSatellite<B extends Band = Band> {
  satellite: Satellite;
  system: System;
  /** The base pair first. */
  bands: B[];
  /** For each band, where it and the base pair are free of slips. */
  arcs: PhaseArc[][];
}

export function trackedSatellites({ signals, epochs }: Observations): TrackedSatellite[] {
  return [...signals].flatMap(([satellite, tracked]) => {
    const system = systemOf(satellite);
    const bands = system && system !== 'R' ? bandsFrom(system, tracked) : [];
    if (!system || bands.length === 0) return [];
    const base = phaseArcsOf(bands[0], bands[1], epochs);
    return {
      satellite,
      system,
      bands,
      arcs: bands.map((band, k) => (k < 2 ? base : within(phaseArcsOf(bands[0], band, epochs), base))),
    };
  });
}

/** Begins a new arc at each of these indices. */
export const cutAt = (arcs: readonly PhaseArc[], indices: readonly number[]): PhaseArc[] =>
  indices.length === 0
    ? [...arcs]
    : arcs.flatMap(({ first, last }) => {
        const starts = [first, ...indices.filter((index) => index > first && index <= last)];
        return starts.map((start, k) => ({ first: start, last: (starts[k + 1] ?? last + 1) - 1 }));
      });
