import { residualsOf } from '../static/adjust.js';
import { FrequencyPair } from '../../gnss/combinations.js';
import { bandOf } from '../../gnss/signals.js';
import { groupBy } from '../../math/collections.js';
import type { ArcSeries, NetworkArc, Observations } from '../../products/observations.js';
import { MIN_ARC_SECONDS, sessionsOf } from '../model/lanes.js';
import type { Sample } from '../model/samples.js';
import { hasBiases } from '../model/signals.js';
import { within } from '../model/slips.js';

import { elevationFactor } from '../static/epoch-equations.js';
import { longArcs, type FloatSolution } from '../static/ppp.js';

/** What a station's float solution says of the satellites' biases. With `biased`, only the phases that have a bias count. */
export function networkArcsOf(
  solution: FloatSolution,
  { station, receiver: receiverType, epochs }: Observations,
  biased = false,
): NetworkArc[] {
  const { adjustment, receiver, residuals } = solution;
  const usable = longArcs(solution, epochs)
    .filter(({ source }) => source.bands.slice(0, 2).every((band) => (biased ? hasBiases(band) : band.hasCodeBias)))
    .map((arc) => ({ ...arc, ...arc.span }));
  const covariance = adjustment.covariance();
  const sessions = [...groupBy(usable, ({ source }) => source.group).values()].flatMap(sessionsOf);
  return sessions
    .flatMap((arcs, session) => arcs.map((arc) => ({ ...arc, session })))
    .map(({ source, samples, span, index, cycles, session }) => {
      const { satellite, group, system, bands, arcs } = source;
      const pair = FrequencyPair.of(system);
      const seriesOf = (samples: readonly Sample[], valueOf: (sample: Sample) => number): ArcSeries => ({
        epochs: Int32Array.from(samples, ({ t }) => t),
        meters: Float64Array.from(samples, valueOf),
        weights: Float64Array.from(samples, (sample) => elevationFactor(sample) ** -2),
      });
      // Beyond what the base pair predicts for its frequency, a further phase has neither geometry nor ionosphere in it.
      const further = bands.flatMap(({ signal, hz, hasPhaseBias }, k) =>
        (k < 2 || (biased && !hasPhaseBias) ? [] : within(arcs[k], [span]))
          .filter(({ first, last }) => epochs[last] - epochs[first] >= MIN_ARC_SECONDS)
          .map(({ first, last }) => {
            const inArc = samples.filter(
              ({ t, phases }) =>
                receiver.indices[t] >= first && receiver.indices[t] <= last && !Number.isNaN(phases[k]),
            );
            return {
              band: bandOf(signal),
              ...seriesOf(inArc, ({ phases }) => phases[k] - pair.predict(hz, phases[0], phases[1])),
            };
          })
          .filter((series) => series.epochs.length > 0),
      );
      const misfits = residualsOf(residuals, { source, samples });
      const phase = seriesOf(samples, ({ t }) => adjustment.values[index] + misfits[t]);
      return {
        station,
        receiver: receiverType,
        session,
        position: receiver.site.position,
        satellite,
        group,
        widelaneCycles: cycles,
        phase,
        covariance: { index, row: covariance[index].slice(0, solution.arcs.length) },
        further,
      };
    });
}
