import { FrequencyPair } from '../gnss/combinations.js';
import type { Satellite, System } from '../gnss/satellites.js';
import { bandOf, BASE_PAIRS, frequencyHz, type Signal } from '../gnss/signals.js';
import { DAY_SECONDS, type Day } from '../gnss/time.js';
import { maxBy } from '../math/collections.js';
import type { Vector } from '../math/vector.js';
import type { Interval } from './bias.js';

export interface PhaseCenter {
  /** A satellite's x, y and z, or a receiver's north, east and up. */
  offsetMeters: Vector;
  /** The variation's mean over all azimuths, at the antenna's `angles`. */
  variationMeters: number[];
}

export interface Antenna extends Interval {
  /** A satellite's block (in ANTEX 2.0 its antenna's name), or a receiver antenna with its radome. */
  type: string;
  satellite?: Satellite;
  svn?: string;
  /** From the boresight. */
  angles: { firstDegrees: number; stepDegrees: number };
  /** By system letter and band, such as `G1`. */
  frequencies: Map<string, PhaseCenter>;
}

export interface AntennaModel {
  day: Day;
  /** Such as `igs20_2317`. */
  name?: string;
  records: Antenna[];
}

/**
 * A satellite's antenna, from the last model that has it. PRNs move between vehicles, so the SVN decides where it is
 * known, and a vehicle keeps its last entry if it has moved since the model was made. In ANTEX 1.4 the SVN is
 * optional, and 2.0 has no PRN.
 */
export function satelliteAntenna(
  models: readonly AntennaModel[],
  satellite: Satellite,
  svn: string | undefined,
  day: Day,
): Antenna | undefined {
  for (const model of models.toReversed()) {
    const noon = (day - model.day + 0.5) * DAY_SECONDS;
    const antennas = model.records.filter(
      (antenna) =>
        antenna.start <= noon &&
        (svn && antenna.svn ? antenna.svn === svn : antenna.satellite === satellite && noon < antenna.end),
    );
    const found = antennas.findLast(({ end }) => noon < end) ?? maxBy(antennas, ({ end }) => end);
    if (found) return found;
  }
  return undefined;
}

/** The phase center of a signal, or else that of the nearest frequency that the antenna has. */
export function phaseCenterOf(
  { frequencies }: Antenna,
  system: System,
  signal: Signal,
): (PhaseCenter & { exact: boolean }) | undefined {
  const exact = frequencies.get(system + bandOf(signal));
  if (exact) return { ...exact, exact: true };
  const distance = (key: string): number =>
    Math.abs(frequencyHz(key[0] as System, `L${key[1]}`) - frequencyHz(system, signal));
  const known = [...frequencies].filter(([key]) => 'GECJR'.includes(key[0]) && !Number.isNaN(distance(key)));
  const nearest = maxBy(known, ([key]) => -distance(key));
  return nearest && { ...nearest[1], exact: false };
}

/** Whether a model has satellites without a PRN, as ANTEX 2.0 does. */
export const needsVehicles = ({ records }: AntennaModel): boolean =>
  records.some(({ satellite, svn }) => svn && !satellite);

/** The IGS model in a name, such as `igs20` in `igs20_2317`. Each belongs to one reference frame. */
export const igsFamilyOf = (name = ''): string | undefined => /igs\w\d/.exec(name.toLowerCase())?.[0];

/** Whether a GPS satellite is of Block IIR or IIR-M: by the block that ANTEX 1.4 names, or else by its vehicle number. */
export function isBlockIir(models: readonly AntennaModel[], satellite: Satellite, svn: string, day: Day): boolean {
  const antenna = satelliteAntenna(models, satellite, svn, day);
  return antenna?.satellite ? antenna.type.startsWith('BLOCK IIR') : svn >= 'G041' && svn <= 'G061';
}

/** A signal's offset toward the Earth, less the ionosphere-free one of the base pair. */
export function offsetExcessMeters(antenna: Antenna, system: System, signal: Signal): number {
  const zOf = (code: Signal): number => phaseCenterOf(antenna, system, code)?.offsetMeters[2] ?? NaN;
  const [{ alpha, beta }, [first, second]] = [FrequencyPair.of(system), BASE_PAIRS[system].codes];
  return zOf(signal) - alpha * zOf(first) - beta * zOf(second);
}
