import { PhasecombError } from '../../src/errors.js';
import { formatDay, type Day } from '../../src/gnss/time.js';
import type { Report } from '../../src/results/findings.js';
import { load, type DayFiles, type Loaded } from '../../stages/acquire/load.js';
import { isFolder } from '../../stages/acquire/survey.js';
import type { MethodOptions } from '../../stages/data/options.js';
import { campaignOn } from './dated-changes.js';
import { Fetcher, type FetchOptions } from './fetcher.js';
import { campaignFrom, type FolderCampaign } from './from-folder.js';
import { parseOptions } from './method-options.js';
import { namedProducts } from './named-files.js';
import { readCampaign } from './read.js';
import type { Campaign } from './schema.js';
import { daySettings } from './settings.js';

/** A day's products, named by a campaign, by their folder, or one by one. */
export interface DayRequest extends FetchOptions {
  /** Each is `NAME=FILE,FILE`; or, if one is a folder, they are files and folders. */
  files: readonly string[];
  config?: string;
  day?: Day;
  antex?: readonly string[];
  metadata?: string;
  /** Takes products that have no orbit too, as a comparison can. */
  withoutOrbits?: boolean;
  /** An output folder, whose files are not taken for a center's. */
  except?: string;

  onFolder?: (found: FolderCampaign) => void;
}

export type LoadedDay = Loaded & { day: Day; options: MethodOptions; campaign?: Campaign; folder?: FolderCampaign };

/** Fetches and reads them. */
export async function loadDay(request: DayRequest, report: Report): Promise<LoadedDay> {
  if (!request.config === (request.files.length === 0))
    throw new PhasecombError('usage', "give either --config or the products' files", {
      hint: 'Put the products before --antex and --stations, which take all that follows.',
    });
  const hasFolder = (await Promise.all(request.files.map(isFolder))).includes(true);
  const folder = hasFolder ? await campaignFrom(request.files, request) : undefined;
  if (folder && folder.days.length > 1)
    throw new PhasecombError('usage', `there are products of ${folder.days.map(formatDay).join(', ')}`, {
      hint: 'Choose one with --day.',
    });
  if (folder) request.onFolder?.(folder);
  const named = await namedProducts(folder ? [] : request.files, request.withoutOrbits);
  const day = request.day ?? folder?.days[0] ?? named.day;
  if (day === undefined)
    throw new PhasecombError('usage', '--day is required with --config, and where no orbit is named');
  const campaign = request.config ? await readCampaign(request.config, request) : folder?.campaign;
  return { ...(await loadProducts(campaign ?? named, day, request, report)), folder };
}

/** The same for a campaign that has been read, or for products that are named. */
export async function loadProducts(
  source: Campaign | DayFiles,
  day: Day,
  request: Pick<DayRequest, 'antex' | 'metadata'> & FetchOptions,
  report: Report,
): Promise<LoadedDay> {
  const campaign = 'settings' in source ? source : undefined;
  const files = 'settings' in source ? await fetchedFiles(source, day, request) : source;
  const antex = [...(files.antex ?? []), ...(request.antex ?? [])];
  const loaded = await load({ ...files, antex, metadata: request.metadata ?? files.metadata }, day, report);
  const options = campaign ? daySettings(campaignOn(campaign, day).settings) : parseOptions({});
  // Stations try each center's product by itself, without the method's options.
  const centers = loaded.centers.map((center) => ({
    ...center,
    exclude: [...options.exclude, ...(center.exclude ?? [])],
  }));
  return { ...loaded, centers, day, campaign, options };
}

function fetchedFiles(campaign: Campaign, day: Day, options: FetchOptions): Promise<DayFiles> {
  const fetcher = new Fetcher(campaign, options);
  return fetcher.filesOn(day).finally(() => fetcher.close());
}
