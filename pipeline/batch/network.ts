import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import pLimit from 'p-limit';
import { groupBy } from '../../src/math/collections.js';
import type { CenterProducts } from '../../src/products/center.js';
import {
  stationCodeIn,
  stationCodeOf,
  type Coordinates,
  type Observations,
  type OceanLoading,
} from '../../src/products/observations.js';
import { distinct, type Report } from '../../src/report/findings.js';
import { prepareProducts } from '../../stages/assess/prepare-products.js';
import type { Constellation } from '../../stages/data/harmonized.js';
import type { Inputs } from '../../stages/data/setup.js';
import type { Network, StationOutcome } from '../../stages/data/stations.js';
import { chooseSatellites } from '../../stages/harmonize/choose-satellites.js';
import { convertToOsbs } from '../../stages/harmonize/convert-to-osbs.js';
import { runStation, type StationResults, type StationTask } from './station.js';
import { threadsFor } from './threads.js';

export interface Stations {
  /** Files, which are read one at a time on each thread, or their observations. */
  observations: readonly (string | Observations)[];
  /** Reference positions, by the stations' four-letter codes. */
  coordinates?: Coordinates;
  oceanLoading?: Map<string, OceanLoading>;
  kinematic?: boolean;
  /** Run the filter too, and measure how soon it converges. */
  convergence?: boolean;
  /** With `convergence`, the same products of the day after, to go over midnight with. */
  nextDay?: readonly CenterProducts[];
  /** Stations at once; by default one per core for files. */
  jobs?: number;
  onStation?: (done: number, count: number) => void;
}

/** Tries each of the centers' products at each station. The outcomes are by center, in the stations' order. */
export async function runNetwork(
  inputs: Inputs,
  stations: Stations,
  { purpose, tried = inputs.centers.map(({ name }) => name) }: Pick<Network, 'purpose'> & { tried?: readonly string[] },
  report: Report,
): Promise<{ network: Network; constellation: Constellation; outcomes: StationOutcome[][] }> {
  const { day, metadata } = inputs;
  const { observations, coordinates, oceanLoading, convergence, nextDay, kinematic = false } = stations;
  const prepared = (own: Inputs): ReturnType<typeof prepareProducts> & { constellation: Constellation } => {
    const constellation = chooseSatellites({ day: own.day, centers: own.centers, metadata }, () => undefined);
    const centers = convertToOsbs(own.centers, constellation, own, report);
    return { constellation, ...prepareProducts(centers, tried, constellation, { ...own, convergence }, report) };
  };
  const { constellation, ...products } = prepared(inputs);
  const next = nextDay && prepared({ ...inputs, day: day + 1, centers: nextDay }).products;
  const network: Network = { day, ...products, next, coordinates, oceanLoading, kinematic, purpose };
  const byCode = groupBy(observations, (own) =>
    typeof own === 'string' ? (stationCodeIn(basename(own)) ?? own) : stationCodeOf(own.station),
  );

  // Within a run the days have the cores already.
  const { jobs = isMainThread && typeof observations[0] === 'string' ? availableParallelism() : 1 } = stations;
  const count = Math.min(jobs, byCode.size) || 1;
  const threads = threadsFor<StationTask, StationResults>('station', 'runStation', count);
  let done = 0;
  const results = await pLimit(count)
    .map([...byCode.values()], async (sources) => {
      const result = await (count > 1 ? threads.run : runStation)({ sources, network });
      stations.onStation?.(++done, byCode.size);
      return result;
    })
    .finally(threads.close);

  for (const finding of distinct(results.flatMap(({ findings }) => findings))) report(finding);
  const byStation = groupBy(
    results.filter(({ outcomes }) => outcomes.length > 0),
    ({ outcomes }) => outcomes[0].station,
  );
  for (const [station, own] of byStation)
    if (own.length > 1)
      report({
        reason: 'station-skipped',
        message: `${station}: only the first of its ${own.length} files is used. Files with IGS names would be joined`,
      });
  return {
    network,
    constellation,
    outcomes: network.products.map((_, i) => Array.from(byStation.values(), ([first]) => first.outcomes[i])),
  };
}
