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

  onFolder?: (found: FolderCampaign) => void;
}

/** Fetches and reads them. */
export async function loadDay(
  request: DayRequest,
  report: Report,
): Promise<Loaded & { day: Day; options: MethodOptions; folder?: FolderCampaign }> {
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
  const files: DayFiles = campaign ? await fetchedFiles(campaign, day, request) : { centers: named.centers };
  const antex = [...(files.antex ?? []), ...(request.antex ?? [])];
  const loaded = await load({ ...files, antex, metadata: request.metadata ?? files.metadata }, day, report);
  const options = campaign ? daySettings(campaignOn(campaign, day).settings) : parseOptions({});
  // Stations try each center's product by itself, without the method's options.
  const centers = loaded.centers.map((center) => ({
    ...center,
    exclude: [...options.exclude, ...(center.exclude ?? [])],
  }));
  return { ...loaded, centers, day, folder, options };
}

function fetchedFiles(campaign: Campaign, day: Day, options: FetchOptions): Promise<DayFiles> {
  const fetcher = new Fetcher(campaign, options);
  return fetcher.filesOn(day).finally(() => fetcher.close());
}
