/** The filter, run from one day's product into the next's. */
import type { Satellite } from '../../gnss/satellites.js';
import { bandOf, SPEED_OF_LIGHT, type Signal } from '../../gnss/signals.js';
import { DAY_SECONDS } from '../../gnss/time.js';
import { norm, plus } from '../../math/vector.js';
import { bestOf, RUN_SECONDS, settingsFor, filterEpochs, type SkyEpoch } from './convergence.js';
import type { Sighting } from './filter.js';

export interface Crossing {
  /** The satellites in view whose ambiguities carry over, and all of those in view. */
  kept: number;
  seen: number;
  /** How far the kinematic position moves from the last epoch before midnight to the first after. */
  stepMeters: number;
  staysFixed: boolean;
}

/** `continuous` has the phase signals that the later day's boundary block lists. Undefined if either side lacks observations. */
export function crossMidnight(
  before: readonly SkyEpoch[],
  after: readonly SkyEpoch[],
  continuous: ReadonlyMap<Satellite, readonly Signal[]>,
): Crossing | undefined {
  const evening = before.filter(({ seconds }) => seconds >= DAY_SECONDS - RUN_SECONDS && seconds < DAY_SECONDS);
  const [last, setting] = [evening.at(-1)?.sightings ?? [], settingsFor(evening).at(-1)];
  const sightings = after[0].sightings.map((sighting): Sighting => {
    const { source, sample, phases } = sighting;
    const signals = continuous.get(source.satellite) ?? [];
    const holds = (band: number): boolean =>
      signals.some((signal) => bandOf(signal) === bandOf(source.bands[band].signal));
    // Each day counts the wind-up's whole turns from its own start.
    const turns = Math.round(
      sample.windUp - (last.find((other) => other.source.satellite === source.satellite)?.sample.windUp ?? 0),
    );
    return {
      source,
      sample: {
        ...sample,
        phases: sample.phases.map((meters, band) => meters + (turns * SPEED_OF_LIGHT) / source.bands[band].hz),
      },
      phases: phases.map(({ band, pass }) => ({
        band,
        pass: holds(0) && holds(1) && holds(band) ? pass : `${pass} anew`,
      })),
    };
  });
  const fixes = setting ? filterEpochs([...evening, { seconds: DAY_SECONDS, sightings }], setting, true) : [];
  const [old, next] = [fixes.at(-2), fixes.at(-1)];
  if (next?.seconds !== DAY_SECONDS || !old || old.seconds !== evening.at(-1)?.seconds) return undefined;
  const passes = new Set(last.map(({ phases }) => phases[0].pass));
  return {
    kept: sightings.filter(({ phases }) => passes.has(phases[0].pass)).length,
    seen: sightings.length,
    stepMeters: norm(plus(bestOf(next), bestOf(old), -1)),
    staysFixed: old.fixed !== undefined && next.fixed !== undefined,
  };
}
