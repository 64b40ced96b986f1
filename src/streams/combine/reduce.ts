import { wrapAngle } from '../../geometry/attitude.js';
import { FrequencyPair } from '../../gnss/combinations.js';
import { type Group, GROUP_SYSTEMS, type Satellite, type System } from '../../gnss/satellites.js';
import {
  BASE_PAIRS,
  frequencyHz,
  furtherBands,
  furtherPhases,
  type Signal,
  SPEED_OF_LIGHT,
} from '../../gnss/signals.js';
import { norm } from '../../math/vector.js';
import type { CenterSatellite } from '../../products/center.js';
import { StreamCodes } from './code-biases.js';
import type { CenterState, CombinedOrbit } from './orbits.js';
import type { CenterValue } from './series-filter.js';

/** What one center says of one satellite, on our orbit and attitude. */
export interface Reduced extends CenterSatellite {
  codeClockSeconds: number;
  hasCodes: boolean;
  isNear: boolean;
  phaseClock: CenterValue;
  widelane?: CenterValue;
  further: Map<string, CenterValue>;
}

/** Brings one group's states to the quantities that are combined. */
export class Reducer {
  /** By band beyond the base pair. */
  readonly furtherPhases: Map<string, Signal[]>;
  private readonly system: System;
  private readonly pair: FrequencyPair;
  /** Each center's yaw less ours, without the jumps of a full turn. */
  private readonly yaws = new Map<string, number>();

  constructor(
    group: Group,
    private readonly codes: StreamCodes,
  ) {
    this.system = GROUP_SYSTEMS[group];
    this.pair = FrequencyPair.of(this.system);
    this.furtherPhases = new Map(furtherBands(this.system).map((band) => [band, furtherPhases(group, band)]));
  }

  reduce(satellite: Satellite, state: CenterState, orbit: CombinedOrbit, ourYaw: number): Reduced {
    const { center, osbSeconds, counters, issue, yaw } = state;
    const { pair, system } = this;
    const clock = state.clockSeconds - (norm(state.positions[0]) - norm(orbit.positions[0])) / SPEED_OF_LIGHT;
    const [code1, code2] = this.codes.referenceCodes(satellite, state);
    const hasCodes = !Number.isNaN(code1 - code2);
    const codeClockSeconds = clock - (hasCodes ? pair.alpha * code1 + pair.beta * code2 : 0);
    const reading = (cycles: number, arc: string): CenterValue => ({ center, satellite, cycles, arc });
    const phaseClock = reading(codeClockSeconds / pair.narrowlaneSeconds, hasCodes ? issue : `${issue} without codes`);
    const reduced: Reduced = {
      center,
      satellite,
      codeClockSeconds,
      hasCodes,
      isNear: orbit.near.has(center),
      phaseClock,
      widelane: undefined,
      further: new Map(),
    };

    const [first, second] = BASE_PAIRS[system].phases.map((names) => names.find((signal) => osbSeconds.has(signal)));
    if (!first || !second) return reduced;

    const [phase1 = NaN, phase2 = NaN] = [osbSeconds.get(first), osbSeconds.get(second)];
    const arc = `${issue} ${first} ${counters.get(first) ?? 'float'} ${second} ${counters.get(second) ?? 'float'}`;
    const before = this.yaws.get(center + satellite) ?? 0;
    const turned = before + wrapAngle((yaw?.radians ?? ourYaw) - ourYaw - before);
    this.yaws.set(center + satellite, turned);
    const { phase, widelane } = pair.toBase({ code1, code2, phase1, phase2 });
    reduced.phaseClock = reading((clock - phase) / pair.narrowlaneSeconds + turned / (2 * Math.PI), arc);
    if (!hasCodes || !counters.has(first) || !counters.has(second)) return reduced;
    reduced.widelane = reading(widelane / pair.widelaneSeconds, arc);

    for (const [band, signals] of this.furtherPhases) {
      const signal = signals.find((signal) => counters.has(signal));
      if (!signal) continue;
      const hz = frequencyHz(system, signal);
      reduced.further.set(
        band,
        reading(
          hz * ((osbSeconds.get(signal) ?? NaN) - pair.predict(hz, phase1, phase2)),
          `${arc} ${signal} ${counters.get(signal) ?? ''}`,
        ),
      );
    }
    return reduced;
  }
}
