import { FrequencyPair } from '../gnss/combinations.js';
import { systemOf, type Satellite } from '../gnss/satellites.js';
import { SPEED_OF_LIGHT } from '../gnss/signals.js';
import { groupBy } from '../math/collections.js';
import type { LaneBias, StationArc } from '../products/bias.js';
import { WHOLE_DAY } from '../products/timeline.js';
import { fixConstants, type CycleEdge, type FixedConstants } from './datum-graph.js';

/** A station's arc is noisier than a center's product, so both lanes have the wider gate (Chen 2020). */
const OPTIONS = { gate: 0.25, minSigma: 0.01, limit: { maxWeight: 0.25, strictMaxWeight: true } };

/**
 * Satellite biases from the float ambiguities of a station network, on the datum graph with stations for centers:
 * widelane = N + station + satellite, and phase bias − λD·N = λNL·N1 + station + satellite (Bertiger et al. 2010).
 * A satellite that fewer than two stations agree on gets none.
 */
export function satelliteBiasesOf(arcs: readonly (StationArc & { satellite: Satellite })[]): LaneBias[] {
  return [...groupBy(arcs, ({ satellite, bands }) => `${satellite[0]}${bands}`).values()].flatMap((own) => {
    const system = systemOf(own[0].satellite);
    if (!system) return [];
    const pair = FrequencyPair.of(system);
    const edgeOf = (arc: (typeof own)[number], value: number, sigma = 0): CycleEdge & { arc: typeof arc } => ({
      ...{ arc, value, sigma, votes: true, coverage: 1 },
      ...{ center: arc.station, centerNode: arc.station, satelliteNode: arc.satellite },
    });
    const wide = fixConstants(
      own.map((arc) => edgeOf(arc, arc.widelaneCycles, arc.sigmaCycles)),
      OPTIONS,
    );
    const narrow = fixConstants(
      [...wide.edges].flatMap(([{ arc }, { status, cycles }]) => {
        const seconds = arc.phaseMeters / SPEED_OF_LIGHT - cycles * pair.phasePerWidelaneCycle;
        return status === 'fixed' ? [edgeOf(arc, seconds / pair.narrowlaneSeconds)] : [];
      }),
      OPTIONS,
    );
    const valueOf = ({ nodes }: FixedConstants<unknown>, satellite: Satellite): number => {
      const node = nodes.get(satellite);
      return node?.status === 'agreed' ? node.value : NaN;
    };
    return [...narrow.nodes.keys()].flatMap((satellite): LaneBias[] => {
      const [widelane, narrowlane] = [wide, narrow].map((solution) => valueOf(solution, satellite));
      const common = { satellite, bands: own[0].bands, ...WHOLE_DAY };
      return Number.isNaN(widelane + narrowlane)
        ? []
        : [
            { ...common, lane: 'widelane', cycles: widelane },
            { ...common, lane: 'narrowlane', cycles: narrowlane },
          ];
    });
  });
}
