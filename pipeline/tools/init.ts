import { readFile } from 'node:fs/promises';
import { dirname, join, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { stringify } from 'yaml';
import { PhasecombError } from '../../src/errors.js';
import { formatDay } from '../../src/gnss/time.js';
import { addFile } from '../../src/storage/write.js';
import { brokenLines, campaignFrom, type FolderCampaign, pairingLines } from '../campaign/from-folder.js';
import type { Campaign } from '../campaign/schema.js';
import { PACKAGE_FOLDER } from '../program.js';
import type { TaskOptions } from '../task-options.js';

const SHIPPED = ['final', 'rapid', 'ultra-rapid', 'mgex'];
const SCHEMA_LINE = `# yaml-language-server: $schema=${pathToFileURL(join(PACKAGE_FOLDER, 'config', 'campaign.schema.json')).href}`;

export interface InitOptions extends Pick<TaskOptions, 'onMessage' | 'onWarning' | 'signal'> {
  /** Files and folders of products. */
  files?: readonly string[];
  /** Without files: final (the default), rapid, ultra-rapid or mgex. */
  catalog?: string;
}

/** Writes a campaign, for files and folders or from the catalog. Nothing is overwritten. */
export async function init(
  file: string,
  { files = [], catalog, ...options }: InitOptions = {},
): Promise<{ file: string }> {
  if (files.length > 0 && catalog) throw new PhasecombError('usage', 'give either files or --catalog');
  options.signal?.throwIfAborted();
  if (files.length === 0) await initFromCatalog(file, catalog ?? 'final');
  else await initFromFolder(file, await pairFiles(files, options));
  return { file };
}

/** The campaign that `init` would write for these files and folders, in memory. */
export const campaignFromFiles = async (
  paths: readonly string[],
  options: Omit<InitOptions, 'files' | 'catalog'> = {},
): Promise<Campaign> => (await pairFiles(paths, options)).campaign;

async function pairFiles(
  paths: readonly string[],
  { onMessage, onWarning, signal }: InitOptions,
): Promise<FolderCampaign> {
  const found = await campaignFrom(paths);
  for (const line of pairingLines(found)) onMessage?.(line);
  for (const line of brokenLines(found)) onWarning?.(line);
  signal?.throwIfAborted();
  return found;
}

/** Writes one of the shipped campaigns, whose products come from the catalog. */
async function initFromCatalog(file: string, name: string): Promise<void> {
  if (!SHIPPED.includes(name.toLowerCase()))
    throw new PhasecombError('usage', `there is no campaign "${name}"`, { hint: `Choose ${SHIPPED.join(', ')}.` });
  const text = await readFile(join(PACKAGE_FOLDER, 'config', 'campaigns', `${name.toLowerCase()}.yaml`), 'utf8');
  await writeCampaign(
    file,
    text.slice(text.indexOf('\n') + 1).replace(/--config \S+/, () => `--config ${file}`),
  );
}

/** Writes the campaign that `combine` would make of a folder. */
async function initFromFolder(file: string, { keys, days, passedOver }: FolderCampaign): Promise<void> {
  const local = (key: unknown, value: unknown): unknown =>
    typeof value === 'string' && key !== 'role' ? relative(dirname(resolve(file)), resolve(value)) : value;
  const comments = [
    `To run it:  phasecomb run --config ${file} --from ${formatDay(days[0])} --to ${formatDay(days[days.length - 1])} --out products`,
    'Paths count from this file. {yyyy}, {ddd}, {week} and {dow} stand for the day.',
    "Without `clock`, a center's SP3 clocks are used. Without phase biases it is float.",
    ...(keys.antex ? [] : ['Where centers differ in their antenna convention, add a line such as  antex: igs20.atx']),
    ...passedOver.map(({ path, why }) => `Not used: ${path}: ${why}`),
  ];
  await writeCampaign(
    file,
    comments.map((line) => `# ${line.replaceAll('\n', ' ')}\n`).join('') + stringify(keys, local, { lineWidth: 0 }),
  );
}

async function writeCampaign(file: string, text: string): Promise<void> {
  if (!(await addFile(file, `${SCHEMA_LINE}\n${text}`)))
    throw new PhasecombError('usage', 'this file exists, and is left as it is', {
      file,
      hint: 'Name another with --out.',
    });
}
