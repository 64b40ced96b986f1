import { chooseBasePair, supportedPairs } from '../../src/biases/choose-pair.js';
import { lendCodes } from '../../src/biases/lend-codes.js';
import { groupRecordsOf } from '../../src/biases/receiver-groups.js';
import { GROUP_SYSTEMS } from '../../src/gnss/satellites.js';
import { BASE_PAIRS, basePairOf, isPhase, type Signal } from '../../src/gnss/signals.js';
import { DAY_SECONDS } from '../../src/gnss/time.js';
import { getOrCreate, groupBy, mapValues } from '../../src/math/collections.js';
import { satelliteAntenna, type Antenna, type AntennaModel } from '../../src/products/antenna.js';
import type { Osb } from '../../src/products/bias.js';
import { appliesOffsets } from '../../src/products/center.js';
import { rotationOn } from '../../src/products/rotation.js';
import { recordsOn, samplingSeconds } from '../../src/products/timeline.js';
import { reportTogether, type Finding, type Report } from '../../src/results/findings.js';
import { tabulate, type Ephemeris } from '../../src/stations/model/ephemeris.js';
import { wobbleOf } from '../../src/stations/model/tides.js';
import type { CenterWithOsbs, Constellation } from '../data/harmonized.js';
import type { Inputs } from '../data/setup.js';
import type { Network, UserProduct } from '../data/stations.js';

/** Products' clocks are not interpolated, and all have this sampling. */
const DAILY_SAMPLING_SECONDS = 300;
/** Observations are read every 30 s. */
const FINE_SAMPLINGS_SECONDS = [30, 60, 300, 900];

/** The products of the centers that are `tried`, ready for any station. All centers may lend them code biases. */
export function prepareProducts(
  centers: readonly CenterWithOsbs[],
  tried: readonly string[],
  { groups, vehicles, admitted }: Constellation,
  { day, antennas = [], convergence }: Pick<Inputs, 'day' | 'antennas'> & { convergence?: boolean },
  report: Report,
): Pick<Network, 'products' | 'groups' | 'receivers'> {
  const groupOfSatellite = new Map(
    [...groups].flatMap(([group, members]) =>
      group === 'GLONASS' ? [] : members.map((satellite) => [satellite, group] as const),
    ),
  );
  const satellites = [...groupOfSatellite.keys()];
  const receiversOf = (models: readonly AntennaModel[] = []): Antenna[] =>
    models.flatMap(({ records }) => records).filter(({ satellite }) => !satellite);
  const bySignal = (records: readonly Osb[] = []): Map<Signal, Osb[]> => groupBy(records, ({ signal }) => signal);
  const lenders = new Map(
    satellites.map((satellite) => [
      satellite,
      centers
        .filter(({ name }) => admitted.get(name)?.has(satellite))
        .flatMap(({ osbs }) => [osbs.bySatellite.get(satellite), ...(osbs.furtherCodes.get(satellite) ?? [])])
        .map(bySignal),
    ]),
  );
  const rotation = centers.map(({ erp }) => erp && rotationOn(day, erp)).find(Boolean);
  const withoutAntenna: Finding[] = [];

  const products = centers
    .filter(({ name }) => tried.includes(name))
    .map((center): UserProduct => {
      const { name, orbit, clock, attitude } = center;
      const models = center.antennas?.length ? center.antennas : antennas;
      const product: UserProduct = {
        name,
        osbs: new Map(),
        groupOsbs: new Map(),
        groupMembers: (center.biases ?? []).flatMap((bias) =>
          recordsOn(day, { day: bias.day, records: bias.groupMembers ?? [] }),
        ),
        lent: new Map(),
        references: new Map(),
        antennas: new Map(),
        receivers: receiversOf(center.antennas),
        appliesOffsets: appliesOffsets(center),
        continuous: mapValues(
          groupBy(
            (center.biases ?? []).flatMap((bias) =>
              (bias.discontinuities ?? []).filter(
                ({ signal, atSeconds }) => isPhase(signal) && bias.day * DAY_SECONDS + atSeconds === day * DAY_SECONDS,
              ),
            ),
            ({ satellite }) => satellite,
          ),
          (rows) => rows.map(({ signal }) => signal),
        ),
        wobble: rotation && orbit && wobbleOf(rotation, day, orbit.frame),
      };

      for (const [satellite, group] of groupOfSatellite) {
        if (!admitted.get(name)?.has(satellite)) continue;
        const system = GROUP_SYSTEMS[group];
        const osbs = bySignal(center.osbs.bySatellite.get(satellite));
        const hasClock = clock?.clockSeconds.has(satellite) ?? false;
        const antenna = satelliteAntenna(models, satellite, vehicles.get(satellite), day);
        if (!hasClock && osbs.size === 0) continue;
        if (antenna) product.antennas.set(satellite, antenna);
        else if (hasClock || product.appliesOffsets)
          withoutAntenna.push({
            reason: 'antenna-missing',
            satellite,
            message: 'left out at the stations, for want of an ANTEX entry',
          });
        if (!antenna && product.appliesOffsets) continue;
        const declared = center.osbs.references.get(system);
        const reference = declared && !isPhase(declared[0]) ? declared : BASE_PAIRS[system].codes;
        for (const [receivers, records] of groupRecordsOf(center, satellite, day)) {
          const replaced = new Map([...osbs, ...bySignal(records.filter(({ signal }) => osbs.has(signal)))]);
          lendCodes(system, replaced, lenders.get(satellite) ?? [], reference);
          getOrCreate(product.groupOsbs, receivers, () => new Map()).set(satellite, replaced);
        }
        product.lent.set(satellite, lendCodes(system, osbs, lenders.get(satellite) ?? [], reference));
        product.references.set(system, reference);
        product.osbs.set(satellite, osbs);
      }
      // The stations' observations are formed on the usual pairs.
      const unserved = [...groups].flatMap(([group, members]) => {
        const records = members.map((satellite) => center.osbs.bySatellite.get(satellite) ?? []);
        const support = supportedPairs(group, records, center.osbs.references.get(GROUP_SYSTEMS[group]));
        const [theirs, usual] = [chooseBasePair(group, [support]), basePairOf(group)].map(({ codes }) =>
          codes.join('/'),
        );
        if (theirs === usual) return [];
        const message = `${group} is left out at the stations, which use ${usual}: the product is for ${theirs}`;
        report({ reason: 'biases-unusable', center: name, group, message });
        return members;
      });
      const placed = satellites.filter((satellite) => product.antennas.has(satellite) && !unserved.includes(satellite));
      if (orbit?.ofAntenna)
        report({
          reason: 'station-skipped',
          center: name,
          message: 'no positions, since its orbit is of the antennas. Convert the stream again, with --antex',
        });
      if (!orbit || !clock || orbit.ofAntenna) return product;
      const every = (seconds: number): Ephemeris => tabulate({ orbit, clock, attitude }, placed, day, seconds);
      const finest =
        FINE_SAMPLINGS_SECONDS.find((seconds) => seconds % samplingSeconds(clock.epochs) === 0) ??
        DAILY_SAMPLING_SECONDS;
      return {
        ...product,
        ephemeris: every(DAILY_SAMPLING_SECONDS),
        fineEphemeris: convergence ? every(finest) : undefined,
      };
    });
  reportTogether(withoutAntenna, report);
  return { products, groups: groupOfSatellite, receivers: receiversOf(antennas) };
}
