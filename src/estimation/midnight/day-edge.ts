import { baseShift, shiftFor, type PhaseAlignment } from '../../biases/alignment.js';
import { baseSeriesOf } from '../../biases/base-quantities.js';
import { GROUP_SYSTEMS, type Group, type Satellite } from '../../gnss/satellites.js';
import { basePairOf, type BasePair, type Signal, type SignalPair } from '../../gnss/signals.js';
import { DAY_SECONDS, type Day } from '../../gnss/time.js';
import { addConstant, differences, divide, missing, pick, subtract } from '../../math/series.js';
import { median, mediansAcross, rms } from '../../math/statistics.js';
import { osbAt, type Osb } from '../../products/bias.js';
import type { ClockProduct } from '../../products/clock.js';
import type { OrbitProduct } from '../../products/orbit.js';
import { epochsFrom, samplingSeconds, withinDay } from '../../products/timeline.js';

/** What a product says of a satellite next to a midnight, from which all times count. It is the same in either datum. */
export interface SatelliteEdge {
  group: Group;
  svn?: string;
  /** The codes of the day's base pair; absent if that is the group's usual one. */
  codes?: SignalPair;
  /** The code clock's value nearest to midnight, its rate, and the sigma of its random walk over a second. */
  clock: { at: number; seconds: number; rate: number; walk: number };
  /** Geocentric distances, from midnight outward. */
  radii: { at: number[]; meters: number[] };
  /** W and B − C. */
  phase?: { widelaneCycles: number; seconds: number };
  /** Each OSB less C. */
  osbs?: Record<Signal, number>;
}

export type DayEdge = Partial<Record<Satellite, SatelliteEdge>>;

export interface Edges {
  opening: DayEdge;
  closing: DayEdge;
}

export interface EdgeSource {
  orbit?: OrbitProduct;
  clock?: ClockProduct;
  osbs: ReadonlyMap<Satellite, readonly Osb[]>;
}

interface EdgeSatellites {
  groups: ReadonlyMap<Group, readonly Satellite[]>;
  vehicles: ReadonlyMap<Satellite, string>;
  basePairs: ReadonlyMap<Group, BasePair>;
}

/** Enough for six of them 15 min apart. */
const RADII = { count: 16, minSpacingSeconds: 300 };
const CLOCK_SAMPLES = 21;
/** Values that stop further from midnight than this say nothing about it. */
const MAX_DISTANCE_SECONDS = 900;

/** The two ends of a product's day. `withOsbs` keeps every signal's bias too. */
export function edgesOf(source: EdgeSource, day: Day, constellation: EdgeSatellites, withOsbs = false): Edges {
  const [opening, closing] = [0, DAY_SECONDS].map((midnight) => edgeOf(source, day, midnight, constellation, withOsbs));
  return { opening, closing };
}

/** The indices of so many of the day's epochs, from a midnight outward. */
function outward(epochs: Float64Array, midnight: number, most: number, stride = 1): number[] {
  const [from, to] = withinDay(epochs);
  const length = Math.min(most, Math.ceil((to - from) / stride));
  return Array.from({ length }, (_, i) => (midnight === 0 ? from + i * stride : to - 1 - i * stride));
}

function edgeOf(
  { orbit, clock, osbs }: EdgeSource,
  day: Day,
  midnight: number,
  { groups, vehicles, basePairs }: EdgeSatellites,
  withOsbs: boolean,
): DayEdge {
  const edge: DayEdge = {};
  if (!clock || !orbit) return edge;
  const [clockEpochs, orbitEpochs] = [epochsFrom(day, clock), epochsFrom(day, orbit)];
  const [sampling, orbitSampling] = [clockEpochs, orbitEpochs].map(samplingSeconds);
  const clockIndices = new Int32Array(outward(clockEpochs, midnight, CLOCK_SAMPLES + MAX_DISTANCE_SECONDS / sampling));
  const orbitIndices = outward(orbitEpochs, midnight, RADII.count, Math.ceil(RADII.minSpacingSeconds / orbitSampling));
  const times = pick(clockEpochs, clockIndices);
  const steps = differences(times);
  const perRootSecond = steps.map((seconds) => 1 / Math.sqrt(Math.abs(seconds)));

  for (const [group, satellites] of groups) {
    const base = basePairs.get(group) ?? basePairOf(group);
    const clocks = satellites.map((name) =>
      pick(clock.clockSeconds.get(name) ?? missing(clockEpochs.length), clockIndices),
    );
    const rates = clocks.map((values) => divide(differences(values), steps));
    const typical = rates.map((series) => median(series));
    // The center's time scale moves all satellites alike, and is no part of their noise.
    rates.forEach((series, s) => addConstant(series, -typical[s]));
    const common = mediansAcross(rates, steps.length);

    satellites.forEach((satellite, s) => {
      const [x, y, z] = orbit.positions.get(satellite) ?? [];
      const nearest = clocks[s].findIndex((value) => !Number.isNaN(value));
      const walk = rms(divide(subtract(rates[s], common), perRootSecond));
      if (!x || !y || !z || !(Math.abs(times[nearest] - midnight) <= MAX_DISTANCE_SECONDS) || Number.isNaN(walk))
        return;
      const indices = orbitIndices.filter((i) => !Number.isNaN(x[i]));
      if (!(Math.abs(orbitEpochs[indices[0]] - midnight) <= MAX_DISTANCE_SECONDS)) return;

      const at = times[nearest];
      const records = (osbs.get(satellite) ?? []).filter(({ start, end }) => start <= at && at <= end);
      const here = records.map((record): Osb => {
        return { satellite, signal: record.signal, start: 0, end: DAY_SECONDS, valueSeconds: osbAt(record, at) };
      });
      const bySignal = new Map(here.map((record) => [record.signal, record]));
      const {
        codeSeconds: [codeSeconds],
        phases,
      } = baseSeriesOf(GROUP_SYSTEMS[group], [...bySignal.values()], Float64Array.of(at), undefined, base, []);
      edge[satellite] = {
        group,
        svn: vehicles.get(satellite),
        ...(base !== basePairOf(group) && { codes: base.codes }),
        clock: { at: at - midnight, seconds: clocks[s][nearest] - codeSeconds, rate: typical[s], walk },
        radii: {
          at: indices.map((i) => orbitEpochs[i] - midnight),
          meters: indices.map((i) => Math.round(1e5 * Math.hypot(x[i], y[i], z[i])) / 1e5),
        },
        phase: phases && { widelaneCycles: phases.widelaneCycles[0], seconds: phases.phaseSeconds[0] - codeSeconds },
        osbs: withOsbs
          ? Object.fromEntries(
              Array.from(bySignal, ([signal, { valueSeconds }]) => [signal, valueSeconds - codeSeconds]),
            )
          : undefined,
      };
    });
  }
  return edge;
}

export const basePairAt = (edge: DayEdge, group: Group): BasePair =>
  basePairOf(group, Object.values(edge).find((satellite) => satellite?.group === group)?.codes);

export function shifted(edge: SatelliteEdge | undefined, shift: PhaseAlignment | undefined): SatelliteEdge | undefined {
  if (!edge?.phase || !shift) return edge;
  const { phase, widelaneCycles } = baseShift(edge.group, edge.codes, shift);
  return {
    ...edge,
    phase: { widelaneCycles: edge.phase.widelaneCycles + widelaneCycles, seconds: edge.phase.seconds + phase },
    osbs: Object.fromEntries(
      Object.entries(edge.osbs ?? {}).map(([signal, seconds]) => [signal, seconds + shiftFor(signal, shift)]),
    ),
  };
}
