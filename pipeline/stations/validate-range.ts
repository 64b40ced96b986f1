import { basename } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import { type Day, fillDay, formatDay } from '../../src/gnss/time.js';
import { mayObserveOn } from '../../src/products/station-names.js';
import type { Finding, Report } from '../../src/results/findings.js';
import type { RangeValidation } from '../../src/results/validation.js';
import { poolDays, pooledPartOf, repeatabilityOf } from '../../src/stations/static/pooling.js';
import { replaceFile } from '../../src/storage/write.js';
import { everySettings } from '../campaign/dated-changes.js';
import { matching } from '../campaign/day-files.js';
import type { FetchOptions } from '../campaign/fetcher.js';
import { campaignFrom } from '../campaign/from-folder.js';
import { type DayRequest, loadProducts } from '../campaign/load-day.js';
import { readCampaign } from '../campaign/read.js';
import type { Campaign } from '../campaign/schema.js';
import { checkPublished } from './published.js';
import { coordinatesIn, noStations, type StationRequest, stationsOf } from './request.js';
import { hasNoStation, validateLoaded } from './validate.js';

export interface ValidateRangeOptions extends StationRequest, FetchOptions, Pick<DayRequest, 'antex' | 'metadata'> {
  /** An output folder. Its published days are tried in place of a new combination, and their results are kept there. */
  out?: string;
  /** Called after each day, in order. */
  onDay?: (day: RangeValidation['days'][number], done: number, count: number) => void;
}

/**
 * Validates a campaign's centers and their combination from `first` to `last`, with one day in memory at a time. A day
 * that fails has an `error`, and stops no other. The paths of stations and coordinates may hold `{yyyy}` and `{ddd}`.
 */
export async function validateRange(
  campaign: Campaign,
  first: Day,
  last: Day,
  options: ValidateRangeOptions = {},
): Promise<RangeValidation> {
  if (!(first <= last)) throw new PhasecombError('usage', `${formatDay(first)} is after ${formatDay(last)}`);
  if (!options.stations?.length && !everySettings(campaign).some(({ stations }) => stations)) throw noStations();
  if (options.out !== undefined) checkPublished(campaign, options.out);
  const days: RangeValidation['days'] = [];
  for (let day = first; day <= last; day++) {
    options.signal?.throwIfAborted();
    const result = await validateOn(day, campaign, options);
    days.push(result);
    options.onDay?.(result, days.length, last - first + 1);
  }
  options.signal?.throwIfAborted();
  return {
    schemaVersion: 1,
    from: formatDay(first),
    to: formatDay(last),
    ...poolDays(days.map(pooledPartOf)),
    repeatability: repeatabilityOf(days),
    days,
  };
}

async function validateOn(
  day: Day,
  campaign: Campaign,
  options: ValidateRangeOptions,
): Promise<RangeValidation['days'][number]> {
  const findings: Finding[] = [];
  const report: Report = (finding) => findings.push(finding);
  try {
    const loaded = await loadProducts(campaign, day, options, report);
    const files =
      options.stations?.flatMap((path) => matching(fillDay(path, day))) ?? loaded.stations?.observations ?? [];
    // If each day read all of the range's files, the time would grow with the square of the days.
    const observations = files.filter(
      (file): file is string => typeof file === 'string' && mayObserveOn(day, basename(file)),
    );
    if (observations.length === 0) throw new PhasecombError('wrong-day', 'no observation file is of this day');
    const coordinates = options.coordinates && fillDay(options.coordinates, day);
    const stations = await stationsOf({ ...options, stations: observations, coordinates }, loaded, report);
    const { validation } = await validateLoaded(loaded, stations, { out: options.out, findings }, () => undefined);
    return hasNoStation(validation) ? { ...validation, products: [], error: 'no station could be used' } : validation;
  } catch (error) {
    if (!(error instanceof PhasecombError) || error.code === 'usage' || error.code === 'write-failed') throw error;
    const { kinematic = false } = options;
    return {
      schemaVersion: 1,
      day: formatDay(day),
      kinematic,
      products: [],
      paired: [],
      findings,
      error: error.message,
    };
  }
}

/** The same for a campaign's file, or for folders of downloads, which are looked through once. */
export async function validateFilesBetween(
  [first, last]: readonly [Day, Day],
  request: Omit<DayRequest, 'day'> & ValidateRangeOptions & { next?: readonly string[] },
): Promise<RangeValidation> {
  const { config, files } = request;
  if (!config === (files.length === 0) || files.some((name) => /^[\w-]+=/.test(name)))
    throw new PhasecombError('usage', 'a range needs either --config, or files and folders of products');
  if (request.next) throw new PhasecombError('usage', '--next is for a single --day');
  if (config) return validateRange(await readCampaign(config), first, last, request);
  const folder = await campaignFrom(files, { except: request.out });
  request.onFolder?.(folder);
  const [stations, coordinates] = [request.stations ?? folder.observations, coordinatesIn(request, folder)];
  return validateRange(folder.campaign, first, last, { ...request, stations, coordinates });
}

export const writeRangeReport = async (file: string, result: RangeValidation): Promise<void> =>
  replaceFile(file, (await import('../../src/report/html/validation.js')).rangeValidationReport(result));
