import type { Satellite } from '../gnss/satellites.js';
import { bandsOf, BASE_PAIRS, frequencyHz, isPhase, phaseOf, type SignalPair } from '../gnss/signals.js';
import { DAY_SECONDS, dayGrid, type Day } from '../gnss/time.js';
import { mapValues } from '../math/collections.js';
import type { LaneBias, Osb } from '../products/bias.js';
import type { CenterProducts } from '../products/center.js';
import type { ClockProduct } from '../products/clock.js';
import type { OrbitProduct } from '../products/orbit.js';
import { WHOLE_DAY } from '../products/timeline.js';
import type { Estimate, Strategy } from './center.js';
import { ORBIT_INTERVAL_SECONDS } from './truth.js';

const PIECE_SECONDS = 900;

export type Published = CenterProducts & { orbit: OrbitProduct; clock: ClockProduct };

/**
 * The ionosphere-free and Melbourne-Wübbena combinations of an estimate's biases, formed as a receiver forms them.
 * They are written out here so that a sign error in the combination's own conversions cannot cancel in a test.
 */
function combinationsOf({ system, biasSeconds }: Estimate): {
  code: number;
  phase: number;
  wideCycles: number;
  narrowHz: number;
} {
  const { codes } = BASE_PAIRS[system];
  const [f1, f2] = codes.map((code) => frequencyHz(system, code));
  const [c1, c2, l1, l2] = [...codes, ...codes.map(phaseOf)].map((signal) => biasSeconds.get(signal) ?? NaN);
  const ionosphereFree = (first: number, second: number): number =>
    (f1 * f1 * first - f2 * f2 * second) / (f1 * f1 - f2 * f2);
  const wideCycles = f1 * l1 - f2 * l2 - ((f1 - f2) / (f1 + f2)) * (f1 * c1 + f2 * c2);
  return { code: ionosphereFree(c1, c2), phase: ionosphereFree(l1, l2), wideCycles, narrowHz: f1 + f2 };
}

/** A center's estimates in the form of its strategy. */
export function publish(
  name: string,
  strategy: Strategy,
  day: Day,
  estimates: ReadonlyMap<Satellite, Estimate>,
): Published {
  const osbs: Osb[] = [];
  const lanes: LaneBias[] = [];
  const clockReferences = new Map<string, SignalPair>();
  const isPhaseClock = strategy === 'phase-clock' || strategy === 'widelane-header';

  const clockSeconds = mapValues(estimates, (estimate, satellite) => {
    const { system, svn, biasSeconds, l5Variation } = estimate;
    const { code, phase, wideCycles, narrowHz } = combinationsOf(estimate);
    const hasPhase = !Number.isNaN(phase);
    const datum = isPhaseClock && hasPhase ? phase : code;
    const { codes } = BASE_PAIRS[system];
    clockReferences.set(system, datum === code ? codes : [phaseOf(codes[0]), phaseOf(codes[1])]);
    for (const [signal, seconds] of biasSeconds) {
      // Each phase stands for all tracking codes of its band.
      const names = isPhase(signal)
        ? BASE_PAIRS[system].phases.find((band) => band.includes(signal))?.slice(0, 2)
        : undefined;
      const pieces = signal === 'L5Q' && l5Variation ? piecesOf(l5Variation) : [{ ...WHOLE_DAY, valueSeconds: 0 }];
      for (const each of names ?? [signal])
        for (const piece of pieces)
          osbs.push({ satellite, svn, signal: each, ...piece, valueSeconds: piece.valueSeconds + seconds - datum });
    }
    if (hasPhase) lanes.push({ satellite, lane: 'widelane', cycles: wideCycles, bands: bandsOf(codes), ...WHOLE_DAY });
    for (let start = 0; hasPhase && !isPhaseClock && start < DAY_SECONDS; start += PIECE_SECONDS)
      lanes.push({
        satellite,
        lane: 'narrowlane',
        cycles: (phase - datum) * narrowHz,
        start,
        end: start + PIECE_SECONDS,
      });
    return estimate.clockSeconds.map((seconds) => seconds - datum);
  });

  const [{ epochs }] = estimates.values();
  const positions = mapValues(estimates, (estimate) => estimate.positions);
  return {
    name,
    orbit: { day, epochs: dayGrid(ORBIT_INTERVAL_SECONDS), positions, frame: 'SIMUL' },
    clock: { day, epochs, clockSeconds },
    biases: strategy === 'code-clock' || strategy === 'phase-clock' ? [{ day, records: osbs, clockReferences }] : [],
    lanes:
      strategy === 'widelane-header' || strategy === 'fcb'
        ? [{ day, clock: isPhaseClock ? 'phase' : 'code', records: lanes }]
        : [],
  };
}

const piecesOf = (variation: (seconds: number) => number): Pick<Osb, 'start' | 'end' | 'valueSeconds' | 'slope'>[] =>
  Array.from({ length: DAY_SECONDS / PIECE_SECONDS }, (_, i) => {
    const [start, end] = [i * PIECE_SECONDS, (i + 1) * PIECE_SECONDS];
    return {
      start,
      end,
      valueSeconds: variation((start + end) / 2),
      slope: (variation(end) - variation(start)) / PIECE_SECONDS,
    };
  });
