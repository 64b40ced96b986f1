import { groupBy, sumBy } from '../../src/math/collections.js';
import { circularMedian, median, percentile } from '../../src/math/statistics.js';
import type { Convergence, ProductConvergence } from '../../src/results/convergence.js';
import { figure } from '../../src/results/figure.js';
import type { StationOutcome, UserProduct } from '../data/stations.js';

/** A signal is suspect if so many of its arcs, and such a share of them, are nearer to a half cycle than to a whole one. */
const SUSPECT = { arcs: 2, share: 0.75 };

/** From the stations' runs to a product's figures; nothing if the filter was not run. */
export function scoreConvergence(
  outcomes: readonly StationOutcome[],
  { fineEphemeris }: UserProduct,
  kinematic: boolean,
): ProductConvergence {
  if (!fineEphemeris) return {};
  const all = outcomes.flatMap(({ convergence }) => convergence ?? []);
  const bySetting = groupBy(
    all.flatMap(({ runs }) => runs),
    ({ systems, frequencies }) => `${systems.length}${systems} ${frequencies}`,
  );
  const convergence = [...bySetting]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, runs]): Convergence => {
      const minutes = (key: 'firstFix' | 'float' | 'widelane' | 'fixed', share: number): number | undefined =>
        figure(
          percentile(
            runs.map((run) => run[key]),
            share,
          ),
          1 / 60,
          1,
        );
      const curve = (share: number): (number | null)[] =>
        Array.from(
          runs[0].errorMeters,
          (_, minute) =>
            figure(
              percentile(
                runs.map(({ errorMeters }) => errorMeters[minute]),
                share,
              ),
              100,
              1,
            ) ?? null,
        );
      return {
        systems: runs[0].systems,
        frequencies: runs[0].frequencies,
        kinematic,
        intervalSeconds: fineEphemeris.intervalSeconds,
        runs: runs.length,
        firstFixMinutes: minutes('firstFix', 0.5),
        floatMinutes: minutes('float', 0.68),
        widelaneMinutes: minutes('widelane', 0.68),
        fixedMinutes: minutes('fixed', 0.68),
        neverShare: figure(runs.filter(({ fixed }) => fixed === Infinity).length / runs.length, 1, 4),
        wrongFixShare: figure(sumBy(runs, (run) => run.wrongEpochs) / sumBy(runs, (run) => run.fixedEpochs), 1, 4),
        errorCm: { 50: curve(0.5), 68: curve(0.68), 95: curve(0.95) },
      };
    });
  const suspects = [
    ...groupBy(
      all.flatMap(({ residuals }) => residuals),
      ({ satellite, band }) => satellite + band,
    ).values(),
  ]
    .filter(
      (residuals) =>
        residuals.length >= SUSPECT.arcs &&
        residuals.filter(({ cycles }) => Math.abs(cycles) > 0.25).length >= SUSPECT.share * residuals.length,
    )
    .map((residuals) => ({
      satellite: residuals[0].satellite,
      signal: `L${residuals[0].band}`,
      arcs: residuals.length,
      cycles: figure(circularMedian(residuals.map(({ cycles }) => cycles)), 1, 2),
    }))
    .sort((a, b) => (a.satellite + a.signal < b.satellite + b.signal ? -1 : 1));
  const crossings = all.flatMap(({ crossing }) => crossing ?? []);
  const midnight = {
    stations: crossings.length,
    keptShare: figure(sumBy(crossings, ({ kept }) => kept) / sumBy(crossings, ({ seen }) => seen), 1, 4),
    staysFixedShare: figure(crossings.filter(({ staysFixed }) => staysFixed).length / crossings.length, 1, 4),
    stepMm: figure(median(crossings.map(({ stepMeters }) => stepMeters)), 1e3, 1),
  };
  return { convergence, suspects, midnight: crossings.length > 0 ? midnight : undefined };
}
