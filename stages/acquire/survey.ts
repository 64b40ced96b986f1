import { readdir, stat } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { messageOf, PhasecombError } from '../../src/errors.js';
import { formatNameOf, readProduct, type ProductFile } from '../../src/formats/read.js';
import { decode } from '../../src/formats/text/decode.js';
import { isPhase } from '../../src/gnss/signals.js';
import { DAY_SECONDS, type Day } from '../../src/gnss/time.js';
import { maxBy } from '../../src/math/collections.js';
import { needsVehicles } from '../../src/products/antenna.js';
import { satelliteRecords, type Interval } from '../../src/products/bias.js';
import { samplingSeconds } from '../../src/products/timeline.js';
import { readBytes, sha256 } from '../../src/storage/files.js';

/** What a file among the downloads is, by its content. */
export interface SurveyedFile {
  path: string;
  kind:
    | 'orbit'
    | 'clock'
    | 'bias'
    | 'attitude'
    | 'erp'
    | 'antex'
    | 'metadata'
    | 'widelane table'
    | 'observations'
    | 'coordinates';
  format: ProductFile['format'];
  /** Of the unpacked text. */
  textHash: string;
  /** The first and the last day of a product. */
  days?: readonly [Day, Day];
  samplingSeconds?: number;
  hasPhaseBiases?: boolean;
  antennaModel?: string;
  /** Of an antenna model. */
  hasSatellites?: boolean;
  needsVehicles?: boolean;
  /** Of satellite metadata: when the last PRN was assigned. */
  lastAssignmentSeconds?: number;
}

export interface PassedOver {
  path: string;
  why: string;
  /** It is a product or a table, but cannot be read. */
  isBroken?: boolean;
}

/** Such a file should be a product, even if it is empty or a web page. */
const PRODUCT_NAME = /\.(sp3|eph|clk(_\d+s)?|bia|bsx|fcb|wsb|obx|erp|atx2?)(\.(gz|Z|bz2|zip))*$/i;

/** Ours, and too large to unpack for nothing. */
const RESIDUAL_TABLE = /_(RES|DCB)\.csv\.gz$/;

/** Looks into these files, and all in and below these folders but for `except`. */
export async function survey(
  paths: readonly string[],
  except?: string,
): Promise<{ files: SurveyedFile[]; passedOver: PassedOver[] }> {
  const [files, passedOver]: [SurveyedFile[], PassedOver[]] = [[], []];
  const found = await Promise.all(paths.map((path) => filesAt(path, except && resolve(except))));
  for (const path of new Map(found.flat().map((file) => [resolve(file), file])).values())
    try {
      if (RESIDUAL_TABLE.test(path)) {
        passedOver.push({ path, why: 'it is a table of residuals' });
        continue;
      }
      const { text } = decode(await readBytes(path), path);
      const result = surveyed(text, path);
      if (typeof result === 'string') passedOver.push({ path, why: result });
      else files.push({ path, textHash: sha256(text), ...result });
    } catch (error) {
      if (!(error instanceof PhasecombError) || (error.code === 'unreadable-file' && paths.includes(path))) throw error;
      const hint = error.code === 'unknown-format' ? '' : `. ${error.details.hint ?? ''}`;
      const isEmpty = (await stat(path).catch(() => undefined))?.size === 0;
      const isBroken = PRODUCT_NAME.test(path) || (error.code !== 'unknown-format' && !isEmpty);
      passedOver.push({ path, why: error.problem + hint, isBroken });
    }
  return { files, passedOver };
}

export const isFolder = async (path: string): Promise<boolean> =>
  (await stat(path).catch(() => undefined))?.isDirectory() ?? false;

/** A link to a folder within a folder is not followed, since it may lead in a circle. */
async function filesAt(path: string, except: string | undefined): Promise<string[]> {
  if (!(await isFolder(path))) return [path];
  const entries = await readdir(path, { withFileTypes: true }).catch((error: unknown) => {
    throw new PhasecombError('usage', `the folder cannot be read (${messageOf(error)})`, { file: path });
  });
  const files: string[] = [];
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const child = join(path, entry.name);
    if (entry.name.startsWith('.') || resolve(child) === except) continue;
    if (entry.isDirectory()) files.push(...(await filesAt(child, except)));
    else if ((await stat(child).catch(() => undefined))?.isFile()) files.push(child);
  }
  return files;
}

/** What it is, or why it is of no use. */
function surveyed(bytes: Buffer, path: string): Omit<SurveyedFile, 'path' | 'textHash'> | string {
  const format = formatNameOf(bytes, path);
  if (format === 'RINEX observation') return { format, kind: 'observations' };
  if (format === 'IONEX' || format === 'CODE DCB')
    return `the code biases of this ${format} file belong to no clock; a campaign can name it under bias`;

  const { orbit, clock, attitude, erp, antennas, metadata, coordinates, biases, lanes } = readProduct(
    bytes,
    basename(path),
    { stationClocks: false },
  );
  if (format === 'BLQ') return 'name ocean loading with --loading, or in a campaign';
  if (format === 'IGS SINEX summary') return 'a campaign can name it under frameFile';
  const series = orbit ?? clock ?? attitude;
  if (series) {
    const day = series.day + Math.floor(series.epochs[(series.epochs.length - 1) >> 1] / DAY_SECONDS);
    const kind = orbit ? 'orbit' : clock ? 'clock' : 'attitude';
    return {
      format,
      kind,
      days: [day, day],
      samplingSeconds: samplingSeconds(series.epochs),
      hasPhaseBiases: lanes !== undefined,
      antennaModel: clock?.antennaModel,
    };
  }
  if (erp) {
    const [first, last] = [0, -1].map((i) => erp.day + (erp.records.at(i)?.seconds ?? 0) / DAY_SECONDS);
    const days = [Math.floor(first), Math.ceil(last) - 1] as const;
    // The solution of three days is made for the middle one.
    return { format, kind: 'erp', days: days[1] - days[0] === 2 ? [days[0] + 1, days[0] + 1] : days };
  }
  if (antennas) {
    const hasSatellites = antennas.records.some(({ satellite, svn }) => satellite ?? svn);
    return {
      format,
      kind: 'antex',
      antennaModel: antennas.name,
      hasSatellites,
      needsVehicles: needsVehicles(antennas),
    };
  }
  if (metadata)
    return { format, kind: 'metadata', lastAssignmentSeconds: maxBy(metadata.records, ({ start }) => start)?.start };
  if (coordinates) return { format, kind: 'coordinates' };
  const part = lanes ?? (biases && { day: biases.day, records: satelliteRecords(biases) });
  if (!part) return `this ${format} file does not say which clock it is for; a campaign can name it under bias`;
  const records: readonly (Interval & { signal?: string })[] = part.records;
  const start = records.reduce((least, interval) => Math.min(least, interval.start), Infinity);
  const end = records.reduce((most, interval) => Math.max(most, interval.end), -Infinity);
  const days = [part.day + Math.round(start / DAY_SECONDS), part.day + Math.round(end / DAY_SECONDS) - 1] as const;
  return {
    format,
    kind: format === 'CNES/CLS widelane table' ? 'widelane table' : 'bias',
    days,
    hasPhaseBiases: records.some(({ signal }) => !signal || isPhase(signal)),
  };
}
