import { adjustConstants, DISPUTE_SECONDS, type Edge } from '../../src/estimation/adjustment/robust-adjustment.js';
import type { GivenClock } from '../../src/estimation/clocks/series.js';
import { combinedSigmas, combineSeries, type CombinedClock } from '../../src/estimation/fixability/mean.js';
import { solveClocks, type SolvedClocks } from '../../src/estimation/fixability/solve.js';
import type { Group } from '../../src/gnss/satellites.js';
import { SPEED_OF_LIGHT } from '../../src/gnss/signals.js';
import { dayGrid, formatTimeOfDay } from '../../src/gnss/time.js';
import { groupBy, mapValues, maxBy, sumBy } from '../../src/math/collections.js';
import {
  add,
  addConstant,
  addWeighted,
  anyPresent,
  countPresent,
  divide,
  matchEpochs,
  missing,
  multiply,
  pick,
  presentIndices,
  subtract,
} from '../../src/math/series.js';
import { median, rms } from '../../src/math/statistics.js';
import { zeros } from '../../src/math/symmetric.js';
import { norm, plus, vectorFrom } from '../../src/math/vector.js';
import type { CenterProducts } from '../../src/products/center.js';
import type { ListedStation, StationClocks, Timeline } from '../../src/products/clock.js';
import { epochsFrom } from '../../src/products/timeline.js';
import { plural, reportTogether, type Finding, type Report } from '../../src/results/findings.js';
import type { Setup } from '../data/setup.js';
import { timeOffsetsOf, type CombinedStations, type GroupSolution, type TimeScale } from '../data/solution.js';

/** The IGS gives station clocks every 5 min too. */
const SAMPLING_SECONDS = 300;
/** Two centers that put a station further apart than this mean different markers. */
const SAME_SITE_METERS = 1;
const MIN_SIGMA_SECONDS = 10e-12;
/** A receiver's clock has no integers. The solver still counts in cycles, and this is the narrowlane of GPS. */
const CYCLE_SECONDS = 0.357e-9;

/** One center's clock of one station, on the product's time scale. To the solver a station is one more satellite. */
interface StationSeries extends GivenClock {
  name: string;
  site: ListedStation;
}

/** The centers' receiver clocks, on the satellites' time scale (Kouba and Springer 2001). Undefined if there are none. */
export function combineStationClocks(
  groups: readonly GroupSolution[],
  timeScales: ReadonlyMap<Group, TimeScale>,
  setup: Setup,
  report: Report,
): CombinedStations | undefined {
  const { day, centers, clockCenter, clockIntervalSeconds } = setup;
  if (!setup.stationClocks || !centers.some(({ clock }) => clock?.stations)) return undefined;
  let intervalSeconds = clockIntervalSeconds;
  while (intervalSeconds % SAMPLING_SECONDS !== 0) intervalSeconds += clockIntervalSeconds;
  const epochs = dayGrid(intervalSeconds);
  const indices = matchEpochs(setup.timeline.epochs, epochs);

  const given = centers
    .filter(({ name, role, clock }) => clock?.stations && role !== 'orbit-only' && (clockCenter ?? name) === name)
    .flatMap((center) => {
      const offsets = clockCenter
        ? new Float64Array(epochs.length)
        : offsetsOf(center.name, groups, timeScales, indices);
      return seriesOf(center, offsets, { day, epochs }, report);
    });
  const series = [...groupBy(given, ({ satellite }) => satellite).values()].flatMap((members) =>
    atOneSite(members, report),
  );
  if (series.length === 0) return undefined;

  const network = solveClocks(series, { intervalSeconds, cycleSeconds: CYCLE_SECONDS, limit: setup, mayJump: true });
  const combined = network.satellites.map((station) =>
    combineSeries(station, { intervalSeconds, risk: setup.risk, sources: [] }),
  );
  const stations: Required<StationClocks> = {
    day,
    epochs,
    clockSeconds: new Map(),
    sigmaSeconds: new Map(),
    sites: new Map(),
  };
  const byStation = groupBy(series, ({ satellite }) => satellite);
  const clocks = leveled(network, combined, series);
  for (const solved of combined.toSorted((a, b) => (a.satellite < b.satellite ? -1 : 1))) {
    const members = byStation.get(solved.satellite) ?? [];
    const clock = whereAgreed(clocks.get(solved.satellite) ?? missing(epochs.length), members, epochs, report);
    if (!anyPresent(clock)) continue;
    const { name, site } = maxBy(members, (member) => member.name.length) ?? members[0];
    stations.clockSeconds.set(name, clock);
    stations.sites.set(name, site);
    if (members.filter(({ votes }) => votes).length > 1)
      stations.sigmaSeconds.set(name, multiply(combinedSigmas(solved, network), CYCLE_SECONDS));
    for (const [center, arcs] of groupBy(solved.arcs, ({ member }) => member.center)) {
      const jumps = arcs.filter(({ cause }) => cause === 'jump' || cause === 'drift');
      if (jumps.length === 0) continue;
      const message = `${name}: ${plural(jumps.length, 'jump')} against the combination, the first at ${formatTimeOfDay(epochs[jumps[0].first])}`;
      report({ reason: 'station-clock-jumps', center, message });
    }
  }
  const residuals = groupBy(
    combined.flatMap((station) => [...station.residuals]),
    ([{ center }]) => center,
  );
  const fits = Array.from(residuals, ([center, members]) => ({
    center,
    stations: members.length,
    outliers: sumBy(members, ([{ values }, left]) => countPresent(values) - countPresent(left)),
    share: network.errors.weights.get(center)?.share,
    scatterSeconds:
      CYCLE_SECONDS *
      median(members.map(([{ satellite }, left]) => ((byStation.get(satellite)?.length ?? 0) > 1 ? rms(left) : NaN))),
  }));
  return stations.clockSeconds.size > 0 ? { stations, fits } : undefined;
}

/** A center's time scale less the product's, as its satellites show it. Receiver clocks refer to the first group, GPS as a rule. */
function offsetsOf(
  center: string,
  groups: readonly GroupSolution[],
  timeScales: ReadonlyMap<Group, TimeScale>,
  indices: Int32Array,
): Float64Array {
  const first = groups.find(({ group }) => timeScales.has(group));
  const offsets = first && timeOffsetsOf(center, first, timeScales);
  return offsets ? pick(offsets, indices) : missing(indices.length);
}

function seriesOf(
  { name: center, role, clock }: CenterProducts,
  offsets: Float64Array,
  { day, epochs }: Timeline,
  report: Report,
): StationSeries[] {
  const stations = clock?.stations;
  if (!stations) return [];
  const indices = matchEpochs(epochsFrom(day, stations), epochs);
  const series: StationSeries[] = [];
  const remarks: Finding[] = [];
  for (const [name, given] of stations.clockSeconds) {
    const [code, site] = [name.slice(0, 4), stations.sites.get(name)];
    const values = subtract(pick(given, indices), offsets);
    const leaveOut = (why: string): void => {
      remarks.push({
        reason: 'station-clock-unused',
        center,
        satellite: name,
        message: `station clock not used: ${why}`,
      });
    };
    if (!site) leaveOut("the file's header gives no position for it");
    else if (!anyPresent(values))
      leaveOut("it has no value at an epoch of the product's stations at which the center's satellites have one");
    else if (series.some(({ satellite }) => satellite === code))
      leaveOut('the file has another station with these four letters');
    else series.push({ center, satellite: code, name, site, values, votes: role !== 'comparison', breaks: [] });
  }
  reportTogether(remarks, report);
  return series;
}

/** Those of the centers that mean the same marker as most do, with their clocks brought to one height. */
function atOneSite(series: readonly StationSeries[], report: Report): StationSeries[] {
  const voters = series.filter(({ votes }) => votes);
  const near = ({ site }: StationSeries): StationSeries[] =>
    voters.filter((other) => norm(plus(other.site.meters, site.meters, -1)) < SAME_SITE_METERS);
  const kept = series.filter((member) => 2 * near(member).length > voters.length);
  for (const { center, name } of voters.filter((member) => !kept.includes(member)))
    report({
      reason: 'station-clock-disputed',
      center,
      message: `${name}: station clock not used, since most centers have no station of that name at this position`,
    });
  const agreeing = kept.filter(({ votes }) => votes);
  const meters = vectorFrom((axis) => median(agreeing.map(({ site }) => site.meters[axis])));
  // A receiver that is put higher is nearer to the satellites, and its clock makes up for that.
  return kept.map((member) => ({
    ...member,
    site: { ...member.site, meters },
    values: addConstant(member.values, (norm(meters) - norm(member.site.meters)) / SPEED_OF_LIGHT),
  }));
}

/** The solver leaves a time offset at each epoch and a constant per station free. The centers' own values set both. */
function leveled(
  { offsets, errors: { weights }, limit }: SolvedClocks,
  combined: readonly CombinedClock[],
  series: readonly StationSeries[],
): Map<string, Float64Array> {
  const epochCount = series[0].values.length;
  const [sums, totals] = zeros(2, epochCount);
  for (const [center, cycles] of offsets)
    addWeighted(addConstant(cycles.slice(), -median(cycles)), weights.get(center)?.share ?? 0, sums, totals);
  const datum = divide(sums, totals);
  const clocks = new Map(
    combined.map(({ satellite, clock }) => [satellite, multiply(add(clock.slice(), datum), CYCLE_SECONDS)]),
  );
  const edges = series.flatMap(({ center, satellite, votes, values }): Edge[] => {
    const value = median(subtract(values.slice(), clocks.get(satellite) ?? missing(epochCount)));
    return Number.isNaN(value)
      ? []
      : [{ center, votes, centerNode: center, satelliteNode: satellite, value, coverage: 1 }];
  });
  const { constants } = adjustConstants(edges, { minSigma: MIN_SIGMA_SECONDS, limit });
  return mapValues(clocks, (clock, station) => addConstant(clock, constants.get(station)?.value ?? NaN));
}

/** A receiver's clock may truly jump, so only the centers can tell a wrong value: most of those that have one must be near. */
function whereAgreed(
  clock: Float64Array,
  series: readonly StationSeries[],
  epochs: Float64Array,
  report: Report,
): Float64Array {
  const agreed = clock.map((seconds, t) => {
    const distances = series.flatMap(({ votes, values }) =>
      votes && !Number.isNaN(values[t]) ? Math.abs(values[t] - seconds) : [],
    );
    return 2 * distances.filter((distance) => distance < DISPUTE_SECONDS.notable).length > distances.length
      ? seconds
      : NaN;
  });
  const withheld = presentIndices(clock).filter((t) => Number.isNaN(agreed[t]));
  if (withheld.length > 0)
    report({
      reason: 'station-clock-disputed',
      message: `${series[0].name}: ${plural(withheld.length, 'epoch')} left out, the first at ${formatTimeOfDay(epochs[withheld[0]])}, since the centers' clocks are nanoseconds apart`,
    });
  return agreed;
}
