import type { WeightLimit } from '../../estimation/adjustment/variance-components.js';
import { FrequencyPair } from '../../gnss/combinations.js';
import type { Satellite, System } from '../../gnss/satellites.js';
import { BASE_PAIRS, frequencyHz, isPhase, type Signal, type SignalPair } from '../../gnss/signals.js';
import type { GpsSeconds } from '../../gnss/time.js';
import { getOrCreate, mapValues } from '../../math/collections.js';
import type { SatelliteState } from '../../products/stream.js';
import { Levels, type LevelValue } from './levels.js';
import type { CenterState } from './orbits.js';

/** A group's code biases: the DCB of the reference codes, and each further code less what those predict for it. */
export class StreamCodes {
  private readonly dcbs: Levels;
  private readonly further = new Map<Signal, Levels>();
  /** The codes that some center gives. */
  private given = new Map<Satellite, Set<Signal>>();
  private readonly pair: FrequencyPair;
  private readonly codes: SignalPair;
  private readonly substitute: SignalPair;

  constructor(
    private readonly system: System,
    private readonly limit: WeightLimit,
  ) {
    [this.dcbs, this.pair] = [new Levels(limit), FrequencyPair.of(system)];
    const { codes, substitute = codes } = BASE_PAIRS[system];
    // Galileo HAS names GPS's P(Y) code on L2 by the tracking mode P.
    [this.codes, this.substitute] = [codes, system === 'G' ? [substitute[0], 'C2P'] : substitute];
  }

  /** A center's biases of the two reference codes, from their stand-ins if need be; NaN where it has neither. */
  referenceCodes(satellite: Satellite, { osbSeconds }: SatelliteState): number[] {
    const { codes, substitute } = this;
    return codes.map((code, k) => {
      // Only GPS's C/A code differs much. If no center has the reference code, it takes its place.
      const isAlike = code !== 'C1W' || !this.given.get(satellite)?.has(code);
      const apart = this.further.get(substitute[k])?.of(satellite) ?? NaN;
      return (
        osbSeconds.get(code) ?? (osbSeconds.get(substitute[k]) ?? NaN) - (Number.isNaN(apart) && isAlike ? 0 : apart)
      );
    });
  }

  update(time: GpsSeconds, states: ReadonlyMap<Satellite, readonly CenterState[]>): void {
    const { codes, substitute } = this;
    this.given = mapValues(
      states,
      (states) =>
        new Set(states.flatMap(({ osbSeconds }) => [...osbSeconds.keys()].filter((signal) => !isPhase(signal)))),
    );
    const dcbs: LevelValue[] = [];
    const further = new Map<Signal, LevelValue[]>();
    for (const [key, ofSatellite] of states)
      for (const state of ofSatellite) {
        const { center, osbSeconds } = state;
        const [first, second] = this.referenceCodes(key, state);
        if (Number.isNaN(first - second)) continue;
        dcbs.push({ center, key, seconds: first - second });
        const used = codes.map((code, k) => (osbSeconds.has(code) ? code : substitute[k]));
        for (const [signal, seconds] of osbSeconds)
          if (!isPhase(signal) && !used.includes(signal))
            getOrCreate(further, signal, () => []).push({
              center,
              key,
              seconds: seconds - this.pair.predict(frequencyHz(this.system, signal), first, second),
            });
      }
    this.dcbs.update(time, dcbs);
    for (const [signal, values] of further)
      getOrCreate(this.further, signal, () => new Levels(this.limit)).update(time, values);
  }

  /** Whether a center gives code biases that cannot be tied to the reference codes. */
  isUnusable(satellite: Satellite, state: SatelliteState): boolean {
    return (
      [...state.osbSeconds.keys()].some((signal) => !isPhase(signal)) &&
      this.referenceCodes(satellite, state).some(Number.isNaN)
    );
  }

  dcbOf(satellite: Satellite): number {
    return this.dcbs.of(satellite);
  }

  /** The OSBs that go with a clock on the reference codes. */
  osbsOf(satellite: Satellite): Map<Signal, number> {
    const { codes, substitute } = this;
    const { code1, code2 } = this.pair.toOsb({ dcb: this.dcbOf(satellite), code: 0, phase: 0, widelane: 0 });
    const osbs = new Map<Signal, number>();
    for (const signal of [...(this.given.get(satellite) ?? [])].sort()) {
      const apart = this.further.get(signal)?.of(satellite) ?? NaN;
      const isReference = Number.isNaN(apart) && [...codes, ...substitute].includes(signal);
      const seconds = this.pair.predict(frequencyHz(this.system, signal), code1, code2) + (isReference ? 0 : apart);
      if (!Number.isNaN(seconds)) osbs.set(signal, seconds);
    }
    return osbs;
  }
}
