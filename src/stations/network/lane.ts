/** One lane of a station network, on the datum graph with stations for centers: value = satellite + station + whole cycles. */
import { fixConstants } from '../../estimation/adjustment/datum-graph.js';
import type { Constant } from '../../estimation/adjustment/robust-adjustment.js';
import { FrequencyPair } from '../../gnss/combinations.js';
import type { Satellite } from '../../gnss/satellites.js';
import { SPEED_OF_LIGHT } from '../../gnss/signals.js';
import { groupBy } from '../../math/collections.js';
import { GATES_CYCLES } from '../model/lanes.js';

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
const OPTIONS = { gate: GATES_CYCLES.widelane, minSigma: 0.01, limit: { maxWeight: 0.25, strictMaxWeight: true } };

export function fixLane<V extends LaneValue>(values: readonly V[], minStations: number): FixedLane<V> {
  const edges = values.map((source) => ({
    source,
    value: source.cycles,
    sigma: source.sigma ?? 0,
    votes: true,
    coverage: 1,
    center: source.station,
    centerNode: `${source.station} ${source.session ?? 0}`,
    satelliteNode: source.satellite,
  }));
  const solution = fixConstants(edges, OPTIONS);
  const lane: FixedLane<V> = { biases: new Map(), fixes: new Map() };
  for (const [satellite, fixes] of groupBy(solution.edges, ([edge]) => edge.satelliteNode)) {
    const node = solution.nodes.get(satellite);
    const stations = new Set(fixes.filter(([, { status }]) => status === 'fixed').map(([edge]) => edge.center)).size;
    if (node?.status !== 'agreed' || stations < minStations) continue;
    lane.biases.set(satellite, { value: node.value, sigma: node.sigma, stations });
    for (const [{ source }, { status, cycles, residual }] of fixes)
      lane.fixes.set(source, { whole: cycles, residual, isFixed: status === 'fixed' });
  }
  return lane;
}

/** What is left of an ionosphere-free ambiguity once its widelane is known, in narrowlane cycles (Bertiger et al. 2010). */
export const narrowlaneOf = (pair: FrequencyPair, meters: number, wholeWidelanes: number): number =>
  (meters / SPEED_OF_LIGHT - wholeWidelanes * pair.phasePerWidelaneCycle) / pair.narrowlaneSeconds;

export const fixedIn = <V>({ fixes }: FixedLane<V>): [V, number][] =>
  [...fixes].flatMap(([source, { whole, isFixed }]) => (isFixed ? [[source, whole] as [V, number]] : []));
