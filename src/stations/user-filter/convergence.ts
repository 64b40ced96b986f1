/** The filter, started anew through a station's day. */
import { chunks } from '../../math/collections.js';
import type { Vector } from '../../math/vector.js';
import { samplesOf, type Receiver, type Source } from '../model/samples.js';
import { hasBiases } from '../model/signals.js';
import { fixEpoch, type EpochFix } from './cascade.js';
import { Filter, type Sighting } from './filter.js';

export const RUN_SECONDS = 7200;
const CONVERGED_METERS = 0.1;
/** A fix counts as the first once it has held for so many epochs (Chen et al. 2021). */
const HELD_EPOCHS = 5;
const MIN_SATELLITES = 5;
/** A run is made where the station and the product have this part of its epochs. */
const MIN_COVERAGE = 0.9;

export interface Setting {
  /** System letters. */
  systems: string;
  /** The most that a satellite is used with. */
  frequencies: number;
}

/** Times are in seconds from its start, and infinite if it never gets there. */
export interface Run extends Setting {
  firstFix: number;
  /** From when the horizontal error stays small: float, after the widelanes, and with all that can be fixed. */
  float: number;
  widelane: number;
  fixed: number;
  fixedEpochs: number;
  wrongEpochs: number;
  /** The horizontal error of the last of those, minute by minute. */
  errorMeters: Float32Array;
}

export interface SkyEpoch {
  seconds: number;
  sightings: Sighting[];
}

/** What the filter gets at each epoch. Further bands are used only where they have phase biases. */
export function skyEpochs(sources: readonly Source[], receiver: Receiver, intervalSeconds: number): SkyEpoch[] {
  const epochs = Array.from(receiver.indices, (_, t): SkyEpoch => ({ seconds: t * intervalSeconds, sightings: [] }));
  for (const source of sources)
    for (const sample of samplesOf(source, receiver, Infinity)) {
      const index = receiver.indices[sample.t];
      const phases = source.arcs.flatMap((arcs, band) => {
        const arc = arcs.findIndex(({ first, last }) => first <= index && index <= last);
        const isUsed = arc >= 0 && !Number.isNaN(sample.phases[band]) && (band < 2 || source.bands[band].hasPhaseBias);
        return isUsed ? { band, pass: `${source.satellite} ${band} ${arc}` } : [];
      });
      if (phases.length >= 2) epochs[sample.t].sightings.push({ source, sample, phases });
    }
  return epochs;
}

/** GPS, then with Galileo, then with BeiDou too, as far as they can be fixed; each on two frequencies, on three, and on all. */
export function settingsFor(epochs: readonly SkyEpoch[]): Setting[] {
  const most = new Map<string, number>();
  for (const { source, phases } of epochs.flatMap(({ sightings }) => sightings))
    if (hasBiases(source.bands[0])) most.set(source.system, Math.max(phases.length, most.get(source.system) ?? 0));
  const letters = ['G', 'E', 'C'].filter((letter) => most.has(letter));
  return letters.flatMap((_, i) => {
    const systems = letters.slice(0, i + 1);
    const all = Math.max(...systems.map((letter) => most.get(letter) ?? 2));
    return [...new Set([2, Math.min(3, all), all])].map((frequencies) => ({ systems: systems.join(''), frequencies }));
  });
}

/** Each epoch's position, for those that have enough satellites. */
export function filterEpochs(
  epochs: readonly SkyEpoch[],
  { systems, frequencies }: Setting,
  kinematic: boolean,
): (EpochFix & { seconds: number })[] {
  const filter = new Filter(kinematic);
  let last = epochs[0].seconds;
  return epochs.flatMap(({ seconds, sightings: all }) => {
    const sightings = all
      .filter(({ source }) => systems.includes(source.system))
      .map((sighting) => ({ ...sighting, phases: sighting.phases.slice(0, frequencies) }));
    if (sightings.length < MIN_SATELLITES) return [];
    filter.update(sightings, seconds - last);
    last = seconds;
    return { seconds, ...fixEpoch(filter, sightings) };
  });
}

export const bestOf = ({ fixed, afterWidelanes }: EpochFix): Vector => fixed ?? afterWidelanes;
const horizontal = ([north, east]: Vector): number => Math.hypot(north, east);

/** The samples must have been computed for the station's true position, so that the filter's position is its error. */
export function runsOf(epochs: readonly SkyEpoch[], kinematic: boolean): Run[] {
  const length = RUN_SECONDS / epochs[1].seconds;
  const windows = chunks(epochs, length).filter(
    (window) => window.filter(({ sightings }) => sightings.length >= MIN_SATELLITES).length >= MIN_COVERAGE * length,
  );
  return settingsFor(epochs).flatMap((setting) =>
    windows.map((window): Run => {
      const start = window.find(({ sightings }) => sightings.length > 0)?.seconds ?? NaN;
      const fixes = filterEpochs(window, setting, kinematic);
      const timeOf = (index: number): number =>
        index >= 0 && index < fixes.length ? fixes[index].seconds - start : Infinity;
      const settled = (positionOf: (fix: EpochFix) => Vector): number =>
        timeOf(1 + fixes.findLastIndex((fix) => !(horizontal(positionOf(fix)) < CONVERGED_METERS)));
      const fixed = fixes.flatMap((fix) => (fix.fixed ? [fix.fixed] : []));
      return {
        ...setting,
        firstFix: timeOf(
          fixes.findIndex(
            (_, i) => i + HELD_EPOCHS <= fixes.length && fixes.slice(i, i + HELD_EPOCHS).every((fix) => fix.fixed),
          ),
        ),
        float: settled((fix) => fix.float),
        widelane: settled((fix) => fix.afterWidelanes),
        fixed: settled(bestOf),
        fixedEpochs: fixed.length,
        wrongEpochs: fixed.filter(
          (error) => horizontal(error) > CONVERGED_METERS || Math.abs(error[2]) > 2 * CONVERGED_METERS,
        ).length,
        errorMeters: Float32Array.from({ length: RUN_SECONDS / 60 }, (_, minute) => {
          const fix = fixes.findLast(({ seconds }) => seconds <= start + 60 * minute);
          return fix ? horizontal(bestOf(fix)) : Infinity;
        }),
      };
    }),
  );
}
