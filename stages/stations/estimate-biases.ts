/** Phase biases for one center's orbits and clocks, from the float ambiguities of a network (Laurichesse et al. 2009; Chen et al. 2020). */
import type { Constant } from '../../src/estimation/adjustment/robust-adjustment.js';
import { FrequencyPair } from '../../src/gnss/combinations.js';
import { GROUP_SYSTEMS, systemOf, type Group, type Satellite } from '../../src/gnss/satellites.js';
import { BASE_PAIRS, frequencyHz, furtherPhases, SPEED_OF_LIGHT } from '../../src/gnss/signals.js';
import { DAY_SECONDS, dayGrid, type Day } from '../../src/gnss/time.js';
import { groupBy, mapValues, sortedUnique } from '../../src/math/collections.js';
import { interpolateLinearly } from '../../src/math/interpolation.js';
import { anyPresent } from '../../src/math/series.js';
import { offsetExcessMeters } from '../../src/products/antenna.js';
import type { BiasProduct, BiasRecord, GroupMember, Osb } from '../../src/products/bias.js';
import type { CenterProducts } from '../../src/products/center.js';
import type { ClockProduct, Timeline } from '../../src/products/clock.js';
import type { NetworkArc } from '../../src/products/observations.js';
import { epochsFrom, WHOLE_DAY } from '../../src/products/timeline.js';
import type { EstimatedSatellite } from '../../src/results/estimate.js';
import { figure } from '../../src/results/figure.js';
import type { Report } from '../../src/results/findings.js';
import { GATES_CYCLES } from '../../src/stations/model/lanes.js';
import {
  fixVarying,
  MIN_STATIONS,
  type VariationOptions,
  type VaryingLane,
} from '../../src/stations/network/bias-variation.js';
import { withDailyMeans } from '../../src/stations/network/daily-means.js';
import { fixedIn, fixLane, narrowlaneOf, type FixedLane } from '../../src/stations/network/lane.js';
import { groupCodeBiases, widelanesByMake } from '../../src/stations/network/receiver-widelanes.js';
import type { Constellation } from '../data/harmonized.js';
import type { UserProduct } from '../data/stations.js';

export interface EstimateOptions {
  /** Put the narrowlane's variation into the clocks, and not into the biases. */
  integerClocks?: boolean;
  /** Fix further arcs by their differences from nearby stations. */
  clusters?: boolean;
  /** Give each make of receiver its own widelane biases too. On by default. */
  receiverGroups?: boolean;
}

export interface EstimatedProduct {
  biases: BiasProduct;
  /** Only with `integerClocks`. */
  clock?: ClockProduct;
  satellites: EstimatedSatellite[];
}

const PIECE_SECONDS = 900;
/** The half widths over which a variation is smoothed. A further phase is far less noisy, and moves faster. */
const REACH_SECONDS = { narrowlane: 7200, further: 1200 };

/** A bias in cycles. */
interface Bias extends Constant {
  variation?: Float64Array;
}

export function estimateBiases(
  { name: center, clock }: CenterProducts,
  product: UserProduct,
  arcs: readonly NetworkArc[],
  { groups, vehicles }: Constellation,
  { day, ...options }: EstimateOptions & { day: Day },
  report: Report,
): EstimatedProduct {
  const epochs = dayGrid(product.ephemeris?.intervalSeconds ?? DAY_SECONDS);
  const records: Osb[] = [];
  const others: BiasRecord[] = [];
  const groupMembers = new Map<string, GroupMember>();
  const satellites: EstimatedSatellite[] = [];
  const corrections = new Map<Satellite, Float64Array>();
  for (const [group, members] of groups) {
    const system = GROUP_SYSTEMS[group];
    const pair = FrequencyPair.of(system);
    const ofGroup = arcs.filter((arc) => arc.group === group);
    const { wide, narrow, further } = solveGroup(group, ofGroup, epochs, options.clusters);
    const makes = options.receiverGroups === false ? [] : widelanesByMake(wide);
    for (const satellite of members.filter((name) => clock?.clockSeconds.has(name) && group !== 'GLONASS')) {
      const [widelane, narrowlane] = [wide.biases.get(satellite), narrow.biases.get(satellite)];
      // A bias that stays within the gate of its constant is written as one value.
      const varying = ({ biases, variations }: VaryingLane<unknown>): Bias | undefined => {
        const [constant, variation] = [biases.get(satellite), variations.get(satellite)?.smooth];
        return (
          constant && {
            ...constant,
            variation: variation?.some((cycles) => Math.abs(cycles) > GATES_CYCLES.narrowlane) ? variation : undefined,
          }
        );
      };
      const phase = options.integerClocks ? narrowlane : varying(narrow);
      const bands = new Map(
        [...further].flatMap(([band, lane]) =>
          [varying(lane)].flatMap((bias) => (bias ? [[band, bias] as const] : [])),
        ),
      );
      const codes = [...(product.osbs.get(satellite) ?? [])].filter(
        ([signal]) => !product.lent.get(satellite)?.includes(signal),
      );
      const phases = widelane && phase ? phaseOsbs(satellite, group, { widelane, phase, bands }, epochs, product) : [];
      const named = (record: Osb): Osb => ({ ...record, svn: vehicles.get(satellite) });
      const codeRecords = codes.flatMap(([, given]) => given).map(named);
      records.push(...codeRecords, ...phases.map(named));
      const ofMakes = makes.filter(({ cycles }) => phases.length > 0 && cycles.has(satellite));
      for (const { group: make, stations, cycles } of ofMakes) {
        others.push(...groupCodeBiases(system, codeRecords, make, cycles.get(satellite) ?? NaN));
        for (const [station, receiver] of stations)
          groupMembers.set(system + station, { station, system, group: make, receiver, ...WHOLE_DAY });
      }
      const sharp = narrow.variations.get(satellite)?.sharp;
      if (sharp)
        corrections.set(
          satellite,
          sharp.map((cycles) => cycles * pair.narrowlaneSeconds),
        );
      satellites.push({
        satellite,
        group,
        arcs: ofGroup.filter((arc) => arc.satellite === satellite).length,
        stations: narrowlane?.stations ?? 0,
        fixedArcs: narrow.fixed.filter(([arc]) => arc.satellite === satellite).length,
        widelaneSigma: figure(phase && widelane?.sigma, 1, 4),
        narrowlaneSigma: figure(phase?.sigma, 1, 4),
        inPieces: phase !== undefined && 'variation' in phase && phase.variation !== undefined,
        furtherBands: phase ? [...bands.keys()] : [],
        receiverGroups: ofMakes.map((make) => make.group).sort(),
      });
    }
  }
  const lacking = satellites.filter(({ stations }) => stations === 0).map(({ satellite }) => satellite);
  if (lacking.length > 0)
    report({
      reason: 'not-estimated',
      center,
      message: `${lacking.join(' ')}: no phase biases, since fewer than ${MIN_STATIONS} stations agree on them`,
    });
  const clockReferences = new Map(
    sortedUnique(records.map(({ satellite }) => systemOf(satellite) ?? 'G')).map((system) => [
      system,
      product.references.get(system) ?? BASE_PAIRS[system].codes,
    ]),
  );
  return {
    satellites,
    biases: {
      day,
      records,
      ...(others.length > 0 && { others, groupMembers: [...groupMembers.values()] }),
      clockReferences,
      antennaOffsets: product.appliesOffsets,
      // In Bias-SINEX, to name a model says that its offsets are applied.
      antennaModel: product.appliesOffsets ? clock?.antennaModel : undefined,
    },
    clock: options.integerClocks && clock ? corrected(clock, corrections, { day, epochs }) : undefined,
  };
}

function solveGroup(
  group: Group,
  arcs: readonly NetworkArc[],
  epochs: Float64Array,
  clusters?: boolean,
): { wide: FixedLane<NetworkArc>; narrow: VaryingLane<NetworkArc>; further: Map<string, VaryingLane<unknown>> } {
  const system = GROUP_SYSTEMS[group];
  const pair = FrequencyPair.of(system);
  const grid = (reachSeconds: number): VariationOptions => ({
    epochCount: epochs.length,
    reach: Math.ceil(reachSeconds / epochs[1]),
  });
  const wide = fixLane(
    arcs.map((arc) => ({ ...arc, cycles: arc.widelaneCycles })),
    MIN_STATIONS,
  );
  const narrow = fixVarying(
    fixedIn(wide).map(([arc, widelanes]) => ({
      ...arc,
      ...arc.phase,
      widelanes,
      series: arc.phase.meters.map((meters) => narrowlaneOf(pair, meters, widelanes)),
    })),
    { ...grid(REACH_SECONDS.narrowlane), clusters },
  );
  // With both base ambiguities known, a further phase has only its own left.
  const values = narrow.fixed.flatMap(([arc, first]) =>
    arc.further.map((series) => {
      const hz = frequencyHz(system, `L${series.band}`);
      const known = pair.predict(hz, first / pair.f1, (first - arc.widelanes) / pair.f2);
      return { ...arc, ...series, series: series.meters.map((meters) => (meters / SPEED_OF_LIGHT + known) * hz) };
    }),
  );
  const further = mapValues(
    groupBy(values, ({ band }) => band),
    (ofBand) => fixVarying(ofBand, { ...grid(REACH_SECONDS.further), varies: true }),
  );
  return { wide, narrow: withDailyMeans(narrow, SPEED_OF_LIGHT * pair.narrowlaneSeconds, epochs.length), further };
}

/** The stations' codes were corrected by the code biases, so the phases alone carry the widelane. */
function phaseOsbs(
  satellite: Satellite,
  group: Group,
  { widelane, phase, bands }: { widelane: Bias; phase: Bias; bands: ReadonlyMap<string, Bias> },
  epochs: Float64Array,
  { antennas, appliesOffsets: applies }: UserProduct,
): Osb[] {
  const system = GROUP_SYSTEMS[group];
  const [pair, antenna] = [FrequencyPair.of(system), antennas.get(satellite)];
  const cyclesAt = ({ value, variation }: Bias, seconds: number): number =>
    value + (variation?.[seconds / epochs[1]] ?? 0);
  const osbsOf = (narrowlane: number, wide: number): number[] => {
    const { phase1, phase2 } = pair.toOsb({
      dcb: 0,
      code: 0,
      phase: narrowlane * pair.narrowlaneSeconds,
      widelane: wide * pair.widelaneSeconds,
    });
    return [phase1, phase2];
  };
  const baseAt = (seconds: number): number[] => osbsOf(cyclesAt(phase, seconds), widelane.value);
  const [fromNarrow, fromWide] = [osbsOf(phase.sigma, 0), osbsOf(0, widelane.sigma)];
  const signals = BASE_PAIRS[system].phases.map((names, k) => ({
    names,
    varies: phase.variation !== undefined,
    sigmaSeconds: Math.hypot(fromNarrow[k], fromWide[k]),
    valueAt: (seconds: number) => baseAt(seconds)[k],
  }));
  for (const [band, bias] of bands) {
    const hz = frequencyHz(system, `L${band}`);
    signals.push({
      names: furtherPhases(group, band),
      varies: (phase.variation ?? bias.variation) !== undefined,
      sigmaSeconds: Math.hypot(bias.sigma / hz, signals[1].sigmaSeconds),
      valueAt: (seconds) => cyclesAt(bias, seconds) / hz + pair.predict(hz, baseAt(seconds)[0], baseAt(seconds)[1]),
    });
  }
  return signals.flatMap(({ names, varies, sigmaSeconds, valueAt }) => {
    const length = varies ? PIECE_SECONDS : DAY_SECONDS;
    const offset = applies && antenna ? offsetExcessMeters(antenna, system, names[0]) / SPEED_OF_LIGHT : 0;
    const pieces = Array.from({ length: DAY_SECONDS / length }, (_, i) => {
      const [start, end] = [i * length, (i + 1) * length];
      const slope = (valueAt(end) - valueAt(start)) / length;
      return {
        start,
        end,
        sigmaSeconds,
        valueSeconds: offset + (valueAt(start) + valueAt(end)) / 2,
        ...(varies && { slope }),
      };
    });
    return names.flatMap((signal) => pieces.map((piece) => ({ satellite, signal, ...piece })));
  });
}

/** Integer-recovery clocks: the center's own, less what the fixed ambiguities show. Where stations are few, that fades within a quarter of an hour. */
function corrected(
  clock: ClockProduct,
  corrections: ReadonlyMap<Satellite, Float64Array>,
  { day, epochs }: Timeline,
): ClockProduct {
  const clockSeconds = mapValues(clock.clockSeconds, (values, satellite) => {
    const correction = corrections.get(satellite);
    if (!correction) return values;
    const fade = Math.ceil(PIECE_SECONDS / epochs[1]);
    const anchored = correction.map((seconds, t) =>
      anyPresent(correction.subarray(Math.max(0, t - fade + 1), t + fade)) ? seconds : 0,
    );
    const between = interpolateLinearly(epochs, anchored, epochsFrom(day, clock), PIECE_SECONDS);
    return values.map((seconds, t) => seconds - (between[t] || 0));
  });
  return { ...clock, clockSeconds, sigmaSeconds: undefined };
}
