/** Which of a satellite's phase biases is off, where its ambiguities are not whole. */
import { FrequencyPair } from '../../gnss/combinations.js';
import { GROUP_SYSTEMS, type Satellite } from '../../gnss/satellites.js';
import { bandOf, BASE_PAIRS, frequencyHz, SPEED_OF_LIGHT } from '../../gnss/signals.js';
import { groupBy, sumBy } from '../../math/collections.js';
import { circularMedian, wrap } from '../../math/statistics.js';
import { inner } from '../../math/symmetric.js';
import type { ArcSeries, NetworkArc } from '../../products/observations.js';
import { narrowlaneOf } from './lane.js';

export interface SignalResidual {
  satellite: Satellite;
  band: string;
  cycles: number;
}

const toHalf = (cycles: number): number => Math.round(2 * cycles) / 2;

/**
 * From a station's arcs with the product's biases applied: each phase's distance from whole cycles. Every lane is taken
 * to the nearest half cycle before the next is formed, so that one wrong bias shows on its own band alone.
 */
export function signalResiduals(arcs: readonly NetworkArc[]): SignalResidual[] {
  return [...groupBy(arcs, ({ session }) => session).values()].flatMap((arcs) => {
    const system = GROUP_SYSTEMS[arcs[0].group];
    const pair = FrequencyPair.of(system);
    const [firstBand, secondBand] = BASE_PAIRS[system].codes.map(bandOf);
    const lessCommon = (cycles: readonly number[]): number[] => cycles.map((value) => value - circularMedian(cycles));
    const meanOf = ({ meters, weights }: ArcSeries): number =>
      inner(meters, weights) / sumBy(weights, (weight) => weight);
    const wides = lessCommon(arcs.map(({ widelaneCycles }) => widelaneCycles)).map(toHalf);
    const firsts = lessCommon(arcs.map(({ phase }, i) => narrowlaneOf(pair, meanOf(phase), wides[i])));
    const further = arcs.flatMap(({ satellite, further: series }, i) =>
      series.map((each) => {
        const [hz, first] = [frequencyHz(system, `L${each.band}`), toHalf(firsts[i])];
        return {
          satellite,
          band: each.band,
          cycles:
            (meanOf(each) / SPEED_OF_LIGHT + pair.predict(hz, first / pair.f1, (first - wides[i]) / pair.f2)) * hz,
        };
      }),
    );
    return [
      ...arcs.flatMap(({ satellite }, i) => [
        { satellite, band: firstBand, cycles: firsts[i] },
        { satellite, band: secondBand, cycles: firsts[i] - wides[i] },
      ]),
      ...[...groupBy(further, ({ band }) => band).values()].flatMap((ofBand) =>
        lessCommon(ofBand.map(({ cycles }) => cycles)).map((cycles, i) => ({ ...ofBand[i], cycles })),
      ),
    ].map((residual) => ({ ...residual, cycles: wrap(residual.cycles) }));
  });
}
