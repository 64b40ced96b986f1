import { changeDatum, dailyWidelanes, groupDelaySeconds } from '../../src/biases/datum.js';
import { toAbsolute, toRelative } from '../../src/biases/relative.js';
import { PhasecombError } from '../../src/errors.js';
import { writeBiasSinex } from '../../src/formats/bias-sinex/write.js';
import { biasPartsOf } from '../../src/formats/contents.js';
import { longName } from '../../src/formats/long-name.js';
import type { ProductFile } from '../../src/formats/read.js';
import { convertClockVersion } from '../../src/formats/rinex-clock/convert.js';
import type { ClockVersion } from '../../src/formats/rinex-clock/layout.js';
import { writeRinexClock } from '../../src/formats/rinex-clock/write.js';
import { decode } from '../../src/formats/text/decode.js';
import { Scanner } from '../../src/formats/text/scanner.js';
import { systemOf, type System } from '../../src/gnss/satellites.js';
import { BASE_PAIRS, isPhase, phaseOf, type SignalPair } from '../../src/gnss/signals.js';
import { DAY_SECONDS, dayGrid, type Day } from '../../src/gnss/time.js';
import { groupBy, sortedUnique } from '../../src/math/collections.js';
import { allRecords, biasProductOf, type BiasRecord, type LaneProduct, type Osb } from '../../src/products/bias.js';
import type { ClockProduct } from '../../src/products/clock.js';
import { recordsOn, samplingSeconds } from '../../src/products/timeline.js';
import type { Report } from '../../src/results/findings.js';
import { readBytes } from '../../src/storage/files.js';
import { type FileContent } from '../../src/storage/write.js';
import { chooseSatellites } from '../../stages/harmonize/choose-satellites.js';
import { convertToOsbs } from '../../stages/harmonize/convert-to-osbs.js';
import { creationTime, PROGRAM } from '../program.js';

export interface BiasConversion {
  to: 'osb' | 'dsb' | 'header';
  datum?: 'code' | 'phase';
  /** By system letter, the new reference codes. */
  references: ReadonlyMap<string, SignalPair>;
  /** Without it, all of the files' days are converted. */
  day?: Day;
  prefix: string;
  clockVersion: ClockVersion;
}

interface Biases {
  day: Day;
  osbs: BiasRecord[];
  references: ReadonlyMap<string, SignalPair>;
  clock?: ClockProduct;
  /** The DSBs as the files give them. */
  dsbs?: BiasRecord[];
}

const names = (records: readonly BiasRecord[]): string =>
  sortedUnique(records.map(({ satellite, signal }) => `${satellite[0]} ${signal}`)).join(', ');

/** The files of one center as OSBs, the stations' among them. With `keepsDsbs`, those that give no OSB are not lost. */
function absoluteOf(files: readonly ProductFile[], given: Day | undefined, report: Report, keepsDsbs = false): Biases {
  const clock = (files.find(({ format }) => format === 'RINEX clock') ?? files.find((file) => file.clock))?.clock;
  const parts = biasPartsOf(files.toSorted((a, b) => Number(a.clock !== undefined) - Number(b.clock !== undefined)));
  const wanted = given ?? clock?.day;
  const day =
    wanted ??
    parts.biases?.at(0)?.day ??
    files.find(({ format }) => format !== 'CNES/CLS widelane table' && format !== 'RINEX clock')?.lanes?.day;
  if (day === undefined)
    throw new PhasecombError('usage', 'these files do not tell the day', {
      hint: 'Give --day, or the clock file too.',
    });

  const centers = [{ name: '', ...parts }];
  const metadata = files.find((file) => file.metadata)?.metadata;
  const constellation = chooseSatellites({ day, centers, metadata }, () => undefined);
  const { vehicles } = constellation;
  const allDays = wanted === undefined;
  const { bySatellite, furtherCodes, references } = convertToOsbs(centers, constellation, { day, allDays }, report)[0]
    .osbs;
  const others = (parts.biases ?? []).flatMap((product) =>
    recordsOn(day, { day: product.day, records: allRecords(product) }, allDays),
  );
  const rest = toAbsolute(
    others.filter(({ satellite, station }) => station ?? (satellite.length === 1 || !systemOf(satellite))),
    references,
  );

  const lost = [
    ...[...furtherCodes.values()].flat(2).map((record) => ({ ...record, type: 'OSB' as const })),
    ...rest.unanchored.flat(),
  ];
  for (const [ofStations, records] of groupBy(
    keepsDsbs ? [] : lost,
    ({ station }: BiasRecord) => station !== undefined,
  ))
    report({
      reason: 'unanchored-codes',
      message: `left out, since no OSB, ISB or reference pair of the main file anchors them${files.length > 1 ? " (is it another center's?)" : ''}: ${ofStations ? "stations' " : ''}${names(records)}`,
    });
  const ofSatellites = [...bySatellite.values()]
    .flat()
    .map((record) => ({ ...record, svn: record.svn ?? vehicles.get(record.satellite), type: 'OSB' as const }));
  const dsbs = keepsDsbs
    ? others
        .filter(({ type }) => type === 'DSB')
        .map((record) => ({ ...record, svn: record.svn ?? vehicles.get(record.satellite) }))
    : [];
  if (ofSatellites.length + rest.osbs.length + dsbs.length === 0)
    throw new PhasecombError('wrong-kind', 'these files give no OSB for the day', {
      hint: 'Check the day, and add the files that anchor the differences.',
    });
  return { day, osbs: [...ofSatellites, ...rest.osbs], references, clock, dsbs };
}

function withDatum(
  biases: Biases,
  { to, datum = to === 'header' ? 'phase' : undefined, references }: BiasConversion,
  report: Report,
): Biases {
  if (!datum && references.size === 0) return biases;
  const declared = new Map(biases.references);
  const pairOf = (system: System, osbs: readonly Osb[]): SignalPair | undefined => {
    const { codes, phases } = BASE_PAIRS[system];
    const [first, second] = phases.map((band) => band.find((name) => osbs.some(({ signal }) => signal === name)));
    const pair =
      datum === 'phase' ? first && second && ([first, second] as const) : (references.get(system) ?? (datum && codes));
    if (pair && pair.every((name) => osbs.some(({ signal }) => signal === name)))
      declared.set(system, datum === 'phase' ? [phaseOf(codes[0]), phaseOf(codes[1])] : pair);
    return pair || undefined;
  };
  const { records, clock, lacking } = changeDatum(biases.day, biases.osbs, biases.clock, pairOf);
  const missed = lacking.filter((satellite) => datum ?? references.has(satellite[0]));
  if (missed.length > 0)
    report({
      reason: 'biases-unusable',
      message: `${missed.join(' ')}: unchanged, for want of biases on the new pair`,
    });
  if (!clock && to !== 'header')
    report({ reason: 'biases-unusable', message: 'no clock file was given: the new biases do not fit the old clocks' });
  return { day: biases.day, osbs: records, references: declared, clock };
}

/** One center's files in another form. `clock` changes a clock file's version alone. */
export async function convertedFiles(
  paths: readonly string[],
  files: readonly ProductFile[],
  { to, ...options }: Omit<BiasConversion, 'to'> & { to: BiasConversion['to'] | 'clock' },
  report: Report,
): Promise<FileContent[]> {
  if (to !== 'clock') return convert(files, { ...options, to }, report);
  const outputs = files.map(async ({ format, clock }, i): Promise<FileContent> => {
    const file = paths[i];
    if (format !== 'RINEX clock' || !clock)
      throw new PhasecombError('usage', '--to clock takes RINEX clock files', { file });
    const bytes = convertClockVersion(
      new Scanner(decode(await readBytes(file), file).text, file),
      options.clockVersion,
    );
    return {
      name: longName({ prefix: options.prefix, day: clock.day }, samplingSeconds(clock.epochs), 'CLK.CLK'),
      bytes,
    };
  });
  return Promise.all(outputs);
}

/** The biases in another form or datum, and the clock if that changes with them. */
function convert(files: readonly ProductFile[], options: BiasConversion, report: Report): FileContent[] {
  const given = absoluteOf(files, options.day, report, options.to === 'dsb');
  const { day, osbs, references, clock } = withDatum(given, options, report);
  const provenance = {
    agency: options.prefix.slice(0, 3),
    program: PROGRAM,
    created: creationTime(),
    comments: ['Converted from another form'],
  };
  const clockFile = (clock: ClockProduct, lanes?: LaneProduct): FileContent => ({
    name: longName({ prefix: options.prefix, day }, samplingSeconds(clock.epochs), 'CLK.CLK'),
    bytes: writeRinexClock(clock, provenance, { version: options.clockVersion, lanes }),
  });

  if (options.to === 'header') {
    if (!clock) throw new PhasecombError('usage', 'the header form needs the clock file too');
    const records = dailyWidelanes(
      osbs.filter(({ station }) => !station),
      dayGrid(300),
    );
    if (records.length === 0) throw new PhasecombError('wrong-kind', 'no satellite has a widelane that holds all day');
    report({
      reason: 'records-skipped',
      message: 'the header form holds widelanes alone: code biases and further frequencies are not in it',
    });
    return [clockFile(clock, { day, clock: 'phase', records })];
  }

  const { records, unpaired } =
    options.to === 'dsb' ? toRelative(osbs, references, given.dsbs) : { records: osbs, unpaired: [] };
  if (unpaired.length > 0)
    report({
      reason: 'unanchored-codes',
      message: `left out, for want of a pair on the two base frequencies: ${names(unpaired)}`,
    });
  if (osbs.some(({ svn, satellite }) => !svn && satellite.length === 3))
    report({ reason: 'no-svn', message: 'some satellites have no SVN. Add the satellite metadata file.' });
  const source = files.find((file) => file.biases)?.biases;
  const { receiverLines, receiverReference, antennaModel, antennaOffsets, discontinuities } = source ?? {};
  const product = {
    ...biasProductOf(day, records),
    clockReferences: new Map(references),
    receiverLines,
    receiverReference,
    antennaModel,
    antennaOffsets,
    discontinuities: source?.day === day ? discontinuities : undefined,
  };
  const biasFile = {
    name: longName({ prefix: options.prefix, day }, DAY_SECONDS, `${options.to.toUpperCase()}.BIA`),
    bytes: writeBiasSinex(product, provenance),
  };
  return clock && clock !== given.clock ? [biasFile, clockFile(clock)] : [biasFile];
}

export interface GroupDelay {
  satellite: string;
  tgdNs: number;
}

export function groupDelays(files: readonly ProductFile[], day: Day | undefined, report: Report): GroupDelay[] {
  const osbs = absoluteOf(files, day, report).osbs.filter(
    ({ satellite, station, signal }) => satellite.length === 3 && !station && !isPhase(signal),
  );
  return [...groupBy(osbs, ({ satellite }) => satellite)].flatMap(([satellite, records]) => {
    const system = systemOf(satellite);
    const seconds = system && groupDelaySeconds(system, records, dayGrid(300));
    if (seconds === undefined)
      report({ reason: 'biases-unusable', satellite, message: 'no group delay, for want of a DCB' });
    return seconds === undefined ? [] : [{ satellite, tgdNs: Number((1e9 * seconds).toFixed(4)) }];
  });
}
