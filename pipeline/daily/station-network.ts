import { basename } from 'node:path';
import { groupBy } from '../../src/math/collections.js';
import { stationCodeOf, stationLabels, stationNameIn, stationNameOf } from '../../src/products/station-names.js';
import { distinct, type Report } from '../../src/results/findings.js';
import type { Constellation } from '../../stages/data/harmonized.js';
import type { Inputs } from '../../stages/data/setup.js';
import type { Network, StationOutcome, Stations } from '../../stages/data/stations.js';
import { chooseSatellites } from '../../stages/harmonize/choose-satellites.js';
import { convertToOsbs } from '../../stages/harmonize/convert-to-osbs.js';
import { prepareProducts } from '../../stages/stations/prepare-products.js';
import type { WithStations } from './with-stations.js';

/** Tries each of the centers' products at each station. The outcomes are by center, in the stations' order. */
export function* solveNetwork(
  inputs: Inputs,
  stations: Stations,
  { purpose, tried = inputs.centers.map(({ name }) => name) }: Pick<Network, 'purpose'> & { tried?: readonly string[] },
  report: Report,
): WithStations<{ network: Network; constellation: Constellation; outcomes: StationOutcome[][] }> {
  const { day, metadata } = inputs;
  const {
    observations,
    coordinates,
    coordinateDoubts,
    oceanLoading,
    convergence,
    nextDay,
    kinematic = false,
  } = stations;
  const prepared = (inputs: Inputs): ReturnType<typeof prepareProducts> & { constellation: Constellation } => {
    const constellation = chooseSatellites({ day: inputs.day, centers: inputs.centers, metadata }, () => undefined);
    const centers = convertToOsbs(inputs.centers, constellation, inputs, report);
    return { constellation, ...prepareProducts(centers, tried, constellation, { ...inputs, convergence }, report) };
  };
  const { constellation, ...products } = prepared(inputs);
  const next = nextDay && prepared({ ...inputs, day: day + 1, centers: nextDay }).products;
  const network: Network = { day, ...products, next, coordinates, coordinateDoubts, oceanLoading, kinematic, purpose };
  const nameOf = (source: Stations['observations'][number]): string | undefined =>
    typeof source === 'string' ? stationNameIn(basename(source)) : stationNameOf(source.station);
  const labelOfSource = stationLabels(observations.flatMap((source) => nameOf(source) ?? []));
  const byName = groupBy(observations, (source) => {
    const name = nameOf(source);
    return name === undefined ? source : labelOfSource(name);
  });

  const results = yield { ...stations, tasks: Array.from(byName.values(), (sources) => ({ sources, network })) };

  for (const finding of distinct(results.flatMap(({ findings }) => findings))) report(finding);
  const solved = results.filter(({ outcomes }) => outcomes.length > 0);
  const labelOf = stationLabels(solved.map(({ outcomes }) => outcomes[0].station));
  const byStation = groupBy(solved, ({ outcomes }) => labelOf(outcomes[0].station));
  for (const [code, stations] of groupBy(byStation.keys(), stationCodeOf))
    if (stations.length > 1 && [coordinates, oceanLoading].some((table) => table?.has(code)))
      report({
        reason: 'coordinates-doubtful',
        message: `${stations.join(' and ')} share the code ${code}, so what a table has under that code alone may be the other station's`,
      });
  for (const [station, ofStation] of byStation)
    if (ofStation.length > 1)
      report({
        reason: 'station-skipped',
        message: `${station}: only the first of its ${ofStation.length} files is used. Files with IGS names would be joined`,
      });
  return {
    network,
    constellation,
    outcomes: network.products.map((_, i) =>
      Array.from(byStation, ([station, [first]]) => ({ ...first.outcomes[i], station })),
    ),
  };
}
