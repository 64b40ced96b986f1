import { PhasecombError } from '../../src/errors.js';
import type { Day } from '../../src/gnss/time.js';
import type { DayFiles } from '../../stages/load.js';
import { readCampaign } from '../campaign.js';
import { filesOf, needsOf, Supplier } from '../inputs.js';
import { namedProducts } from '../named-files.js';
import { optionsSchema, type Options } from '../schema.js';
import { dayOf } from './range.js';
import { logSupply } from './supply.js';
import type { Terminal } from './terminal.js';

export interface DayFlags {
  files: string[];
  config?: string;
  day?: string;
  antex?: string[];
  offline?: boolean;
}

/** A day's products, from a campaign or from the files on the command line. */
export async function dayInputs(
  flags: DayFlags,
  terminal: Terminal,
): Promise<{ day: Day; files: DayFiles; options: Options }> {
  if (!flags.config === (flags.files.length === 0))
    throw new PhasecombError('usage', "give either --config or the products' files", {
      hint: 'Put the products before --antex and --stations, which take all that follows.',
    });
  const named = await namedProducts(flags.files);
  const day = flags.day === undefined ? named.day : dayOf(flags.day);
  if (day === undefined)
    throw new PhasecombError('usage', '--day is required with --config, and where no orbit is named');
  if (!flags.config)
    return { day, files: { centers: named.centers, antex: flags.antex }, options: optionsSchema.parse({}) };

  const campaign = await readCampaign(flags.config);
  const supplier = new Supplier(campaign, flags.offline);
  const supplies = await Promise.all(needsOf(campaign, day).map((need) => supplier.supply(need))).finally(() =>
    supplier.close(),
  );
  for (const supply of supplies) logSupply(supply, terminal);
  const files = filesOf(campaign, day, supplies);
  return {
    day,
    files: { ...files, antex: [...(files.antex ?? []), ...(flags.antex ?? [])] },
    options: campaign.settings,
  };
}
