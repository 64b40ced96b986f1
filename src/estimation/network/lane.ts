/** One lane of a station network, on the datum graph with stations for centers: value = satellite + station + whole cycles. */
import { FrequencyPair } from '../../gnss/combinations.js';
import type { Satellite } from '../../gnss/satellites.js';
import { SPEED_OF_LIGHT } from '../../gnss/signals.js';
import { groupBy } from '../../math/collections.js';
import { fixConstants } from '../datum-graph.js';
import type { Constant } from '../robust-adjustment.js';

export interface LaneValue {
  station: string;
  session?: number;
  satellite: Satellite;
  cycles: number;
  sigma?: number;
}

export interface FixedLane<V> {
  /** Of the satellites that enough stations agree on. */
  biases: Map<Satellite, Constant & { stations: number }>;
  /** Of every value whose satellite has a bias. */
  fixes: Map<V, { whole: number; residual: number; isFixed: boolean }>;
}

/** A station's arc is noisier than a center's product, so both lanes have the wider gate (Chen et al. 2020). */
const OPTIONS = { gate: 0.25, minSigma: 0.01, limit: { maxWeight: 0.25, strictMaxWeight: true } };

export function fixLane<V extends LaneValue>(values: readonly V[], minStations: number): FixedLane<V> {
  const edges = values.map((own) => ({
    own,
    value: own.cycles,
    sigma: own.sigma ?? 0,
    votes: true,
    coverage: 1,
    center: own.station,
    centerNode: `${own.station} ${own.session ?? 0}`,
    satelliteNode: own.satellite,
  }));
  const solution = fixConstants(edges, OPTIONS);
  const lane: FixedLane<V> = { biases: new Map(), fixes: new Map() };
  for (const [satellite, fixes] of groupBy(solution.edges, ([edge]) => edge.satelliteNode)) {
    const node = solution.nodes.get(satellite);
    const stations = new Set(fixes.filter(([, { status }]) => status === 'fixed').map(([edge]) => edge.center)).size;
    if (node?.status !== 'agreed' || stations < minStations) continue;
    lane.biases.set(satellite, { value: node.value, sigma: node.sigma, stations });
    for (const [{ own }, { status, cycles, residual }] of fixes)
      lane.fixes.set(own, { whole: cycles, residual, isFixed: status === 'fixed' });
  }
  return lane;
}

/** What is left of an ionosphere-free ambiguity once its widelane is known, in narrowlane cycles (Bertiger et al. 2010). */
export const narrowlaneOf = (pair: FrequencyPair, meters: number, wholeWidelanes: number): number =>
  (meters / SPEED_OF_LIGHT - wholeWidelanes * pair.phasePerWidelaneCycle) / pair.narrowlaneSeconds;

export const fixedIn = <V>({ fixes }: FixedLane<V>): [V, number][] =>
  [...fixes].flatMap(([own, { whole, isFixed }]) => (isFixed ? [[own, whole] as [V, number]] : []));
