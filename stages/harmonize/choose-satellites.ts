import { GROUP_ASSUMED, groupOf, GROUPS, isAmong, isGroupAssumed, type Satellite } from '../../src/gnss/satellites.js';
import { groupBy, mostCommon, sortedUnique } from '../../src/math/collections.js';
import { isBlockIir, satelliteAntenna } from '../../src/products/antenna.js';
import { metadataFor, satelliteRecords, vehicleOn } from '../../src/products/bias.js';
import { recordsOn } from '../../src/products/timeline.js';
import type { Report } from '../../src/results/findings.js';
import type { Constellation } from '../data/harmonized.js';
import type { Setup } from '../data/setup.js';

type Given = Pick<Setup, 'day' | 'centers' | 'metadata' | 'antennas'> & Partial<Pick<Setup, 'exclude'>>;

/** Decides which satellites take part, from which centers, and which vehicles they are. */
export function chooseSatellites(setup: Given, report: Report): Constellation {
  const { day, centers, antennas = [] } = setup;
  const vehicles = vehiclesOf(setup);
  const groupFor = (satellite: Satellite): string | undefined => groupOf(satellite, vehicles.get(satellite), day);
  const admitted = new Map<string, Set<Satellite>>();

  for (const { name: center, orbit, clock, biases = [], lanes = [], exclude = [] } of centers) {
    const withBiases = [
      ...biases.flatMap((product) => recordsOn(day, { day: product.day, records: satelliteRecords(product) })),
      ...(orbit ? [] : lanes.flatMap((product) => recordsOn(day, product))),
    ];
    const offered = sortedUnique([
      ...withBiases.map(({ satellite }) => satellite),
      ...(orbit?.positions.keys() ?? []),
      ...(clock?.clockSeconds.keys() ?? []),
    ]);
    const excluded = [...(setup.exclude ?? []), ...exclude];
    const sorted = groupBy(offered, (satellite) => {
      if (!groupFor(satellite)) return 'unsupported-system';
      return isAmong(excluded, satellite, vehicles.get(satellite), day) ? 'excluded' : 'admitted';
    });
    for (const [reason, satellites] of sorted) {
      const why = reason === 'excluded' ? 'excluded by the campaign' : 'of a system that is not combined';
      if (reason !== 'admitted') report({ reason, center, message: `${satellites.join(' ')}: ${why}` });
    }
    admitted.set(center, new Set(sorted.get('admitted')));
  }

  const byGroup = groupBy(sortedUnique([...admitted.values()].flatMap((ofCenter) => [...ofCenter])), groupFor);
  const groups = new Map(
    GROUPS.filter((group) => byGroup.has(group)).map((group) => [group, byGroup.get(group) ?? []]),
  );
  const assumed =
    groups.get('BDS-3')?.filter((satellite) => isGroupAssumed(satellite, vehicles.get(satellite), day)) ?? [];
  if (assumed.length > 0) report({ reason: 'no-svn', message: `${assumed.join(' ')}: ${GROUP_ASSUMED}` });
  const blockIir = groups
    .get('GPS')
    ?.filter((satellite) => isBlockIir(antennas, satellite, vehicles.get(satellite) ?? '', day));
  const blocks = new Map<Satellite, string>();
  for (const satellite of [...groups.values()].flat()) {
    const svn = vehicles.get(satellite);
    const block = setup.metadata?.blocks?.get(svn ?? '') ?? satelliteAntenna(antennas, satellite, svn, day)?.type;
    if (block) blocks.set(satellite, block);
  }
  return { groups, vehicles, basePairs: new Map(), blocks, blockIir: new Set(blockIir), admitted };
}

/** The metadata file has the last word; without it, the centers' bias files decide by majority. */
function vehiclesOf({ day, centers, metadata }: Given): Map<Satellite, string> {
  const claims = centers.flatMap(({ biases = [] }) => [
    ...new Map(
      biases
        .flatMap((product) => recordsOn(day, { day: product.day, records: satelliteRecords(product) }))
        .filter(({ svn }) => svn)
        .map(({ satellite, svn }) => [satellite, svn]),
    ),
  ]);
  const vehicles = new Map<Satellite, string>();
  for (const [satellite, ofSatellite] of groupBy(claims, ([name]) => name)) {
    const svn = mostCommon(ofSatellite.map(([, claimed]) => claimed));
    if (svn) vehicles.set(satellite, svn);
  }
  for (const { satellite, svn } of metadata ? recordsOn(day, metadataFor(day, metadata)) : [])
    vehicles.set(satellite, vehicleOn(day, satellite, metadata) ?? vehicles.get(satellite) ?? svn);
  return vehicles;
}
