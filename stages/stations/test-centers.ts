import { CONFIRMED } from '../../src/estimation/fixability/model.js';
import type { Satellite } from '../../src/gnss/satellites.js';
import { circularMedian } from '../../src/math/statistics.js';
import type { CenterSatellite } from '../../src/products/center.js';
import { figure } from '../../src/results/figure.js';
import type { StationTest } from '../../src/results/summary.js';
import type { Evidence } from '../data/evidence.js';
import { integerOdds } from '../data/likelihoods.js';
import type { StationOutcome } from '../data/stations.js';

/** Of a pass's float ambiguity, in its lane's cycles. */
const SIGMA_CYCLES = { widelane: 0.1, narrowlane: 0.05 };

/** What the stations say of each center's phase biases and clocks for these satellites. */
export function testCenters(
  centers: readonly string[],
  outcomes: readonly (readonly StationOutcome[])[],
  open: readonly Satellite[],
): Pick<Evidence, 'stationTests' | 'stationFits'> {
  return {
    stationTests: centers.flatMap((center, i) =>
      open.flatMap((satellite) => testOf({ center, satellite }, outcomes[i]) ?? []),
    ),
    stationFits: centers.flatMap((center, i) =>
      outcomes[i].flatMap(({ station, passes = [] }) =>
        passes.filter(({ satellite }) => open.includes(satellite)).map((pass) => ({ ...pass, center, station })),
      ),
    ),
  };
}

function testOf(tested: CenterSatellite, outcomes: readonly StationOutcome[]): StationTest | undefined {
  const stations = outcomes
    .map(({ receiver, solution }) => ({
      receiver,
      arcs: (solution?.arcs ?? []).filter((arc) => arc.hasBiases && arc.satellite === tested.satellite),
    }))
    .filter(({ arcs }) => arcs.length > 0);
  if (stations.length === 0) return undefined;
  const arcs = stations.flatMap((station) => station.arcs);
  const [widelane, narrowlane] = (['widelane', 'narrowlane'] as const).map((lane) => {
    const residuals = stations.map((station) => station.arcs.flatMap((arc) => arc[`${lane}Cycles`] ?? []));
    return {
      cycles: figure(circularMedian(residuals.flat()), 1, 3),
      logOdds: figure(integerOdds(residuals, SIGMA_CYCLES[lane]), 1, 1) ?? 0,
    };
  });
  const least = Math.min(widelane.logOdds, narrowlane.logOdds);
  return {
    ...tested,
    verdict: least > CONFIRMED ? 'confirmed' : least < -CONFIRMED ? 'refuted' : 'undecided',
    stations: stations.length,
    receivers: new Set(stations.map(({ receiver }) => receiver)).size,
    arcs: arcs.length,
    fixedArcs: arcs.filter(({ fixedLanes }) => fixedLanes === 2).length,
    widelaneCycles: widelane.cycles,
    narrowlaneCycles: narrowlane.cycles,
    logOdds: { widelane: widelane.logOdds, narrowlane: narrowlane.logOdds },
  };
}
