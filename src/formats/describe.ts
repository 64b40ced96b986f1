import type { Satellite } from '../gnss/satellites.js';
import { formatEpoch, type Day } from '../gnss/time.js';
import { groupBy, mapValues, sortedUnique, sumBy } from '../math/collections.js';
import { countPresent } from '../math/series.js';
import { allRecords, type BiasRecord, type Interval } from '../products/bias.js';
import type { Timeline } from '../products/clock.js';
import { timelineOf } from '../products/rotation.js';
import { samplingSeconds } from '../products/timeline.js';
import type { ProductFile } from './read.js';

interface Records {
  day: Day;
  records: readonly (Interval & { satellite?: Satellite; svn?: string })[];
}

export interface PartDescription {
  kind: string;
  span: string;
  /** Of epochs, or the shortest interval of the records. */
  samplingSeconds?: number;
  records: number;
  satellites: Satellite[];
  stations?: string[];
  /** By system letter. */
  signals?: Record<string, string[]>;
}

export interface FileDescription extends Pick<ProductFile, 'format' | 'version' | 'compression' | 'oddities'> {
  frame?: string;
  antennaModel?: string;
  parts: PartDescription[];
}

export function spanOf(part: Timeline | Records): string {
  const times = 'epochs' in part ? Array.from(part.epochs) : part.records.flatMap(({ start, end }) => [start, end]);
  const [first, last] = [Math.min, Math.max].map((extreme) => {
    const seconds = times.reduce((a, b) => extreme(a, b), times[0]);
    return Number.isFinite(seconds) ? formatEpoch({ day: part.day, seconds }) : 'any time';
  });
  return `${first} to ${last}`;
}

/** What a file holds, in brief. */
export function describe(file: ProductFile): FileDescription {
  const { format, version, compression, oddities, orbit, clock, biases, lanes, metadata } = file;
  const parts: PartDescription[] = [];
  const addSeries = (kind: string, timeline: Timeline, series: Iterable<[Satellite, Float64Array]>): void => {
    const values = new Map(series);
    const sampling = samplingSeconds(timeline.epochs) || undefined;
    const records = sumBy(values.values(), countPresent);
    parts.push({ kind, span: spanOf(timeline), samplingSeconds: sampling, records, satellites: [...values.keys()] });
  };
  const addRecords = (kind: string, part: Records, signals?: PartDescription['signals']): void => {
    if (part.records.length === 0) return;
    const shortest = part.records.reduce((least, { start, end }) => Math.min(least, end - start), Infinity);
    const satellites = sortedUnique(part.records.map(({ satellite, svn = '' }) => satellite ?? svn)).filter(
      (name) => name.length > 1,
    );
    const sampling = Number.isFinite(shortest) && part !== metadata && part !== file.antennas ? shortest : undefined;
    parts.push({
      kind,
      span: spanOf(part),
      samplingSeconds: sampling,
      records: part.records.length,
      satellites,
      signals,
    });
  };

  if (orbit)
    addSeries(
      'orbits',
      orbit,
      Array.from(orbit.positions, ([satellite, [x]]) => [satellite, x]),
    );
  if (clock) addSeries('clocks', clock, clock.clockSeconds);
  if (clock?.stations) {
    addSeries('station clocks', clock.stations, clock.stations.clockSeconds);
    Object.assign(parts[parts.length - 1], { satellites: [], stations: [...clock.stations.clockSeconds.keys()] });
  }
  if (file.attitude)
    addSeries(
      'attitudes',
      file.attitude,
      Array.from(file.attitude.quaternions, ([satellite, [q]]) => [satellite, q]),
    );
  if (file.observations)
    addSeries(
      'observations',
      file.observations,
      Array.from(file.observations.signals, ([satellite, [[, { values }]]]) => [satellite, values]),
    );
  if (file.coordinates)
    parts.push({ kind: 'station coordinates', span: 'any time', records: file.coordinates.size, satellites: [] });
  if (file.oceanLoading)
    parts.push({ kind: 'ocean loading', span: 'any time', records: file.oceanLoading.size, satellites: [] });
  if (file.erp)
    parts.push({
      kind: 'Earth rotation',
      span: spanOf(timelineOf(file.erp)),
      records: file.erp.records.length,
      satellites: [],
    });
  if (file.frames) addRecords('frame rotations', file.frames);
  if (file.antennas) addRecords('antennas', file.antennas);
  const kindOf = ({ type, satellite, station }: BiasRecord): string =>
    `${station || satellite.length === 1 ? 'station, link or group ' : ''}${type}s`;
  for (const [kind, records] of groupBy(biases ? allRecords(biases) : [], kindOf)) {
    const names = mapValues(
      groupBy(records, ({ satellite }) => satellite[0]),
      (records) => sortedUnique(records.map(({ signal, second }) => (second ? `${signal}-${second}` : signal))),
    );
    addRecords(kind, { day: biases?.day ?? NaN, records }, Object.fromEntries(names));
  }
  if (file.stationArcs) addRecords('station arcs', file.stationArcs);
  if (file.unfixable) addRecords('days without an integer clock', file.unfixable);
  for (const [lane, records] of groupBy(lanes?.records ?? [], (record) => record.lane))
    addRecords(`${lane} biases`, { day: lanes?.day ?? NaN, records });
  if (metadata) addRecords('PRN assignments', metadata);
  const antennaModel = clock?.antennaModel ?? biases?.antennaModel;
  return { format, version, compression, frame: orbit?.frame, antennaModel, parts, oddities };
}
