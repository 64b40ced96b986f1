/** From the stations' solutions to a product's figures. */
import { applyHelmert, fitHelmert } from '../../src/geometry/helmert.js';
import { GROUPS } from '../../src/gnss/satellites.js';
import { groupBy, sumBy } from '../../src/math/collections.js';
import { median, rms } from '../../src/math/statistics.js';
import { dot, plus, vectorFrom, type Vector } from '../../src/math/vector.js';
import { overlaps } from '../../src/products/bias.js';
import { positionsFrom } from '../../src/products/orbit.js';
import { figure } from '../../src/results/figure.js';
import type { FixRates, ProductValidation, StationResult } from '../../src/results/validation.js';
import { GATES_CYCLES } from '../../src/stations/model/lanes.js';
import type { ArcOutcome, Solution } from '../../src/stations/static/fix-arcs.js';
import type { StationOutcome } from '../data/stations.js';
/** Seven parameters would take up most of the errors of fewer. */
const HELMERT_STATIONS = 5;

const shareOf = <T>(all: readonly T[], holds: (item: T) => boolean): number | undefined =>
  figure(all.filter(holds).length / all.length, 1, 4);
const isClose = (cycles = NaN): boolean => Math.abs(cycles) <= GATES_CYCLES.narrowlane;
const inMm = (component: (axis: number) => number): number[] | undefined =>
  Number.isNaN(component(0)) ? undefined : [0, 1, 2].map((axis) => figure(component(axis), 1e3, 1) ?? NaN);

/** Whether all products can be tried on an arc. One that has under half of the fullest one's arcs in a group limits no other. */
export function sharedArcs(byProduct: readonly (readonly StationOutcome[])[]): (arc: ArcOutcome) => boolean {
  const tried = byProduct.map((outcomes) =>
    groupBy(
      outcomes.flatMap(({ station, solution }) =>
        (solution?.arcs ?? []).filter((arc) => arc.hasBiases).map((arc) => ({ station, arc })),
      ),
      ({ arc }) => arc.group,
    ),
  );
  const shared = new Set<ArcOutcome>();
  for (const group of GROUPS) {
    const lists = tried.map((byGroup) => byGroup.get(group) ?? []);
    const most = Math.max(...lists.map(({ length }) => length));
    const full = lists
      .filter(({ length }) => 2 * length >= most)
      .map((list) => groupBy(list, ({ station, arc }) => station + arc.satellite));
    for (const { station, arc } of lists.flat())
      if (full.every((byName) => byName.get(station + arc.satellite)?.some((other) => overlaps(arc, other.arc))))
        shared.add(arc);
  }
  return (arc) => shared.has(arc);
}

const ratesOf = (all: readonly ArcOutcome[], isShared: (arc: ArcOutcome) => boolean): FixRates[] =>
  Array.from(
    groupBy(all, ({ group }) => group),
    ([group, ofGroup]) => {
      const arcs = ofGroup.filter(isShared);
      const floatArcs = ofGroup.filter(({ hasBiases }) => !hasBiases).length;
      return {
        group,
        arcs: arcs.length,
        floatArcs,
        otherArcs: ofGroup.length - floatArcs - arcs.length,
        widelaneFixed: shareOf(arcs, ({ fixedLanes }) => fixedLanes >= 1),
        narrowlaneFixed: shareOf(arcs, ({ fixedLanes }) => fixedLanes === 2),
        widelaneClose: shareOf(arcs, ({ widelaneCycles }) => isClose(widelaneCycles)),
        narrowlaneClose: shareOf(arcs, ({ narrowlaneCycles }) => isClose(narrowlaneCycles)),
      };
    },
  );

function stationResult(
  { station, reference }: StationOutcome,
  { site, float, fixed, phaseRmsMeters, arcs }: Solution,
  isShared: (arc: ArcOutcome) => boolean,
  kinematic: boolean,
): StationResult {
  const errorsOf = (offsets?: readonly Vector[]): number[] | undefined =>
    reference &&
    offsets &&
    inMm((axis) => {
      const errors = offsets.map((offset) => offset[axis] + dot(plus(site.position, reference, -1), site.axes[axis]));
      return kinematic ? errors.map(Math.abs).sort((a, b) => a - b)[Math.floor(0.68 * errors.length)] : errors[0];
    });
  const position = site.axes.reduce(
    (sum, direction, axis) => plus(sum, direction, median((fixed ?? float).map((offset) => offset[axis]))),
    site.position,
  );
  return {
    station,
    position: position.map((meters) => figure(meters, 1, 4) ?? NaN),
    floatMm: errorsOf(float),
    fixedMm: errorsOf(fixed),
    phaseRmsMm: figure(phaseRmsMeters, 1e3, 1),
    rates: ratesOf(arcs, isShared),
  };
}

export function scoreProduct(
  product: string,
  outcomes: readonly StationOutcome[],
  isShared: (arc: ArcOutcome) => boolean,
  kinematic: boolean,
): ProductValidation {
  const solved = outcomes.flatMap(({ solution, ...outcome }) =>
    solution ? [{ ...outcome, solution, result: stationResult(outcome, solution, isShared, kinematic) }] : [],
  );
  const overStations = (key: 'floatMm' | 'fixedMm'): number[] | undefined =>
    inMm((axis) => rms(Float64Array.from(solved, ({ result }) => (result[key]?.[axis] ?? NaN) / 1e3)));

  const placed = kinematic ? [] : solved.filter(({ reference }) => reference);
  const from = positionsFrom((axis) => Float64Array.from(placed, ({ result }) => result.position?.[axis] ?? NaN));
  const to = positionsFrom((axis) => Float64Array.from(placed, ({ reference }) => reference?.[axis] ?? NaN));
  const moved = applyHelmert(fitHelmert([{ from, to, weight: 1 }]), from);
  const helmertMm = inMm((axis) =>
    rms(
      Float64Array.from(placed, ({ solution }, s) =>
        dot(
          solution.site.axes[axis],
          vectorFrom((i) => moved[i][s] - to[i][s]),
        ),
      ),
    ),
  );

  const trials = solved.flatMap(({ solution }) =>
    Array.from(
      groupBy(
        solution.arcs.filter(({ hasBiases }) => hasBiases),
        ({ satellite }) => satellite,
      ),
      ([satellite, arcs]) => ({
        satellite,
        fails: 2 * arcs.filter(({ fixedLanes }) => fixedLanes < 2).length > arcs.length,
      }),
    ),
  );
  return {
    product,
    rates: ratesOf(
      solved.flatMap(({ solution }) => solution.arcs),
      isShared,
    ),
    floatMm: overStations('floatMm'),
    fixedMm: overStations('fixedMm'),
    helmertMm: placed.length >= HELMERT_STATIONS ? helmertMm : undefined,
    lanes: Array.from(
      groupBy(
        outcomes.flatMap(({ lanes }) => lanes),
        ({ group, lane }) => group + lane,
      ).values(),
      (arcs) => {
        const [{ group, lane }] = arcs;
        const sizes = arcs.map(({ residual }) => Math.abs(residual));
        return {
          group,
          lane,
          arcs: arcs.length,
          fixed: shareOf(sizes, (size) => size <= GATES_CYCLES.widelane),
          close: shareOf(sizes, isClose),
          medianCycles: figure(median(sizes), 1, 3),
        };
      },
    ),
    failing: [...groupBy(trials, ({ satellite }) => satellite)]
      .flatMap(([satellite, ofSatellite]) =>
        2 * sumBy(ofSatellite, ({ fails }) => Number(fails)) > ofSatellite.length ? [satellite] : [],
      )
      .sort(),
    stations: solved.map(({ result }) => result),
  };
}
