import { bodyAxes, steeringFrom, type Steering } from '../../geometry/attitude.js';
import { turnWithEarth } from '../../geometry/kepler.js';
import { sunOn } from '../../geometry/sun.js';
import { FrequencyPair } from '../../gnss/combinations.js';
import type { Satellite } from '../../gnss/satellites.js';
import { BASE_PAIRS } from '../../gnss/signals.js';
import { epochAt, type Day, type GpsSeconds } from '../../gnss/time.js';
import { cross, plus, scaled, unit, type Vector } from '../../math/vector.js';
import { phaseCenterOf, satelliteAntenna, type AntennaModel } from '../../products/antenna.js';
import type { SatelliteMetadata } from '../../products/bias.js';
import type { ReferencePoint, SatelliteState, States } from '../../products/stream.js';

/** A satellite's steering at the epoch, and a second later. */
export function steeringsOf({ positions }: Pick<SatelliteState, 'positions'>, time: GpsSeconds): Steering[] {
  const across = unit(cross(turnWithEarth(positions[1], 1), positions[0]));
  return positions.map((position, i) => steeringFrom(position, turnWithEarth(across, -i), sunAtTime(time + i)));
}

let sun: { day: Day; at: (seconds: number) => Vector } | undefined;

function sunAtTime(time: GpsSeconds): Vector {
  const { day, seconds } = epochAt(time);
  if (sun?.day !== day) sun = { day, at: sunOn(day) };
  return sun.at(seconds);
}

/** The IGS calls a mountpoint `SSRC…` if its positions are of the center of mass. No message tells. */
export const pointByName = (name: string): ReferencePoint => (/SSRC\d\d/.test(name) ? 'center-of-mass' : 'antenna');

export interface AntennaTables {
  antennas: readonly AntennaModel[];
  metadata?: SatelliteMetadata;
}

/** Moves positions from one reference point to another. */
export class PointMover {
  private day = NaN;
  private readonly offsets = new Map<Satellite, Vector | undefined>();

  constructor(
    private readonly from: ReferencePoint,
    private readonly to: ReferencePoint,
    private readonly tables: AntennaTables,
    private readonly onMissing: (satellite: Satellite) => void,
  ) {}

  /** Without the satellites whose antenna is not known. */
  moved(states: States, time: GpsSeconds): States {
    if (this.from === this.to) return states;
    const { day } = epochAt(time);
    if (day !== this.day) this.offsets.clear();
    this.day = day;
    const result: States = new Map();
    for (const [satellite, state] of states) {
      if (!this.offsets.has(satellite)) this.offsets.set(satellite, this.offsetOf(satellite, state));
      const offset = this.offsets.get(satellite);
      if (!offset) continue;
      const { positions, yaw } = state;
      const [now, later] = steeringsOf(state, time).map((steering, i) =>
        bodyAxes(steering, yaw ? yaw.radians + i * yaw.rate : steering.nominalYaw).reduce(
          (sum, axis, k) => plus(sum, axis, offset[k]),
          positions[i],
        ),
      );
      result.set(satellite, { ...state, positions: [now, later] });
    }
    return result;
  }

  private offsetOf(satellite: Satellite, { svn, broadcast: { system } }: SatelliteState): Vector | undefined {
    const antenna = satelliteAntenna(this.tables.antennas, satellite, svn, this.day);
    const [first, second] = BASE_PAIRS[system].codes.map(
      (code) => antenna && phaseCenterOf(antenna, system, code)?.offsetMeters,
    );
    if (!first || !second) {
      this.onMissing(satellite);
      return undefined;
    }
    const { alpha, beta } = FrequencyPair.of(system);
    const points: Record<ReferencePoint, Vector> = {
      antenna: first,
      'ionosphere-free': plus(scaled(first, alpha), second, beta),
      'center-of-mass': [0, 0, 0],
    };
    return plus(points[this.to], points[this.from], -1);
  }
}
