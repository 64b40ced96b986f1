import { resolve } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import { fillDay, formatDay, type Day } from '../../src/gnss/time.js';
import { groupBy, sortedUnique } from '../../src/math/collections.js';
import { survey, type PassedOver, type SurveyedFile } from '../../stages/acquire/survey.js';
import { antexAmong, metadataAmong } from './folder-tables.js';
import { hasBiases, mayBeOf, type Pairing, pairingsOn } from './pairing.js';
import { campaignSchema, type Campaign } from './schema.js';

type CenterKeys = Partial<Record<'orbit' | 'clock' | 'attitude' | 'erp' | 'role', string>> & {
  bias?: string | string[];
};

/** A campaign that was made from a folder of downloads. */
export interface FolderCampaign {
  campaign: Campaign;
  /** As a campaign file would have them, with paths as they were given. */
  keys: { centers: Record<string, CenterKeys>; antex?: string | string[]; metadata?: string };
  days: Day[];
  observations: string[];
  coordinates: string[];
  passedOver: PassedOver[];
}

/** These are combinations themselves, or the simulator's truth. */
const COMPARED = /^(IG[SRUFLV]|CMB|TRU)/;

/** Pairs the files in these places, for one day or all that have an orbit. Nothing in the folder `except` is taken. */
export async function campaignFrom(
  paths: readonly string[],
  { day, except, withoutOrbits }: { day?: Day; except?: string; withoutOrbits?: boolean } = {},
): Promise<FolderCampaign> {
  const { files, passedOver } = await survey(paths, except);
  const reasons = new Map<SurveyedFile, string>();
  const passOver = (file: SurveyedFile, why: string): void => void reasons.set(file, why);
  const orbits = files.filter(({ kind }) => kind === 'orbit');
  const dated = withoutOrbits && orbits.length === 0 ? files.filter(hasBiases) : orbits;
  // Biases of several days are of the middle one, unless a day is asked for.
  const dayOf = ([first, last]: readonly [Day, Day]): Day =>
    day !== undefined && first <= day && day <= last ? day : Math.floor((first + last) / 2);
  const all = [...new Set(dated.flatMap(({ days }) => (days?.every(Number.isFinite) ? dayOf(days) : [])))].sort(
    (a, b) => a - b,
  );
  const days = all.filter((candidate) => candidate === (day ?? candidate));
  if (days.length === 0) {
    const seen =
      all.length > 0
        ? `They are of ${all.map(formatDay).join(', ')}.`
        : passedOver
            .slice(0, 3)
            .map(({ path, why }) => `${path}: ${why}.`)
            .join(' ');
    throw new PhasecombError(
      'usage',
      `there is no SP3 orbit file${withoutOrbits ? ' or bias file' : ''}${day ? ` of ${formatDay(day)}` : ''} in ${paths.join(', ')}`,
      { hint: seen || 'Each center needs one.' },
    );
  }
  const pairings = days.flatMap((day) => pairingsOn(day, files, passOver, withoutOrbits));
  // One path cannot name weekly files on some days and daily ones on others.
  for (const ofLine of groupBy(pairings, ({ line }) => line).values())
    if (
      ofLine.some(({ erp }) => erp?.days && erp.days[1] > erp.days[0]) &&
      !fittingTemplate(pathsByDay(ofLine, ({ erp }) => erp))
    )
      for (const pairing of ofLine) {
        if (pairing.erp)
          passOver(
            pairing.erp,
            "its line's Earth rotation files differ in more than the date of their names; take a week at a time",
          );
        pairing.erp = undefined;
      }
  const ofKind = (kind: SurveyedFile['kind']): SurveyedFile[] => files.filter((file) => file.kind === kind);
  const antex = antexAmong(files, pairings, passOver);
  const metadata = metadataAmong(files, passOver);

  const used = new Set([
    ...antex,
    metadata,
    ...pairings.flatMap(({ orbit, clock, attitude, erp, bias }) => [orbit, clock, attitude, erp, ...bias]),
  ]);
  const [observations, coordinates] = [ofKind('observations'), ofKind('coordinates')];
  for (const file of files)
    if (!used.has(file) && !observations.includes(file) && !coordinates.includes(file))
      passedOver.push({
        path: file.path,
        why:
          reasons.get(file) ??
          (file.kind === 'widelane table'
            ? 'no product of CNES/CLS needs it on a day that it covers'
            : 'it is of another day'),
      });
  const models = antex.map(({ path }) => path);
  const keys = {
    centers: centersOf(pairings),
    antex: models.length > 1 ? models : models.at(0),
    metadata: metadata?.path,
  };
  const broken = passedOver
    .filter(({ isBroken }) => isBroken)
    .map(({ path, why }) => ({ path: resolve(path), why, days: days.filter((taken) => mayBeOf(taken, path)) }));
  return {
    campaign: {
      folder: resolve(),
      settings: campaignSchema.parse(keys),
      catalog: { archives: {}, products: {} },
      broken,
    },
    keys,
    days,
    passedOver,
    observations: observations.map(({ path }) => path),
    coordinates: coordinates.map(({ path }) => path),
  };
}

function centersOf(pairings: readonly Pairing[]): Record<string, CenterKeys> {
  const lines = groupBy(pairings, ({ line }) => line);
  const hasContributor = [...lines.keys()].some((line) => !COMPARED.test(line));
  return Object.fromEntries(
    Array.from(lines, ([line, pairings], i) => {
      const isAlone = [...lines.keys()].filter((other) => other.slice(0, 3) === line.slice(0, 3)).length === 1;
      const name = line.slice(0, isAlone ? 3 : 16);
      const template = (pick: (pairing: Pairing) => SurveyedFile | undefined): string | undefined =>
        templateOf(pairings, pick);
      const tables = sortedUnique(
        pairings.flatMap(({ bias }) => bias.flatMap(({ kind, path }) => (kind === 'bias' ? [] : path))),
      );
      const bias = [template((pairing) => pairing.bias.find(({ kind }) => kind === 'bias')) ?? [], tables].flat();
      const keys: CenterKeys = {
        orbit: template(({ orbit }) => orbit),
        clock: template(({ clock }) => clock),
        bias: bias.length > 1 ? bias : bias.at(0),
        attitude: template(({ attitude }) => attitude),
        erp: template(({ erp }) => erp),
        role: hasContributor && COMPARED.test(line) ? 'comparison' : undefined,
      };
      return [/^[A-Z\d][\w-]*$/.test(name) ? name : `CENTER${i + 1}`, keys];
    }),
  );
}

const DATES = ['{yyyy}{ddd}', '{yyyy}-{ddd}', '{yyyy}/{ddd}', '{week}{dow}', '/{week}/', '/{yyyy}/'];

const WEEKLY_DATES = ['{sunday}', '{week}7.', '/{week}/'];

type FileChoice = (pairing: Pairing) => SurveyedFile | undefined;
interface DatedPath {
  day: Day;
  path: string;
}

const pathsByDay = (pairings: readonly Pairing[], pick: FileChoice): DatedPath[] =>
  pairings.flatMap((pairing) => {
    const path = pick(pairing)?.path;
    return path ? [{ day: pairing.day, path }] : [];
  });

const templatesOf = (found: readonly DatedPath[], dates = DATES): string[] =>
  found.map(({ day, path }) => dates.reduce((text, date) => text.replaceAll(fillDay(date, day), date), path));

const fittingTemplate = (found: readonly DatedPath[]): string | undefined =>
  [...templatesOf(found), ...templatesOf(found, WEEKLY_DATES), ...found.map(({ path }) => path)].find((template) =>
    found.every(({ day, path }) => fillDay(template, day) === path),
  );

/** The one path, with placeholders for the date, that gives a center's file of a kind on each of its days. */
function templateOf(pairings: readonly Pairing[], pick: FileChoice): string | undefined {
  const found = pathsByDay(pairings, pick);
  const fitting = fittingTemplate(found);
  if (found.length > 0 && !fitting)
    throw new PhasecombError(
      'usage',
      `the names of ${sortedUnique(templatesOf(found)).slice(0, 2).join(' and ')} differ in more than the date`,
      {
        hint: 'Name and pack them alike, or take a day at a time with --day.',
      },
    );
  return fitting;
}

/** Warnings of the unreadable files; with `unreported`, only of those that no day's findings will name. */
export const brokenLines = ({ campaign }: FolderCampaign, unreported = false): string[] =>
  (campaign.broken ?? [])
    .filter(({ days }) => !unreported || days.length === 0)
    .map(({ path, why }) => `not used: ${path}: ${why}`);

/** What was paired and what was passed over, in words. */
export const pairingLines = ({ keys, days, passedOver }: FolderCampaign, unused: readonly string[] = []): string[] => {
  const shown = (path: string): string => (days.length === 1 ? fillDay(path, days[0]) : path);
  return [
    ...Object.entries(keys.centers).flatMap(([name, { role, ...paths }]) => [
      `${name}${role ? ', for comparison only' : ''}${paths.bias ? '' : ', with no bias file'}:`,
      ...Object.entries<string | string[] | undefined>(paths).flatMap(([kind, ofKind]) =>
        [ofKind ?? []].flat().map((path) => `  ${kind.padEnd(8)} ${shown(path)}`),
      ),
    ]),
    ...(['antex', 'metadata'] as const).flatMap((kind) => [keys[kind] ?? []].flat().map((path) => `${kind}: ${path}`)),
    ...passedOver.map(({ path, why }) => `passed over ${path}: ${why}`),
    ...unused.map((path) => `passed over ${path}: station data, which only validate uses`),
  ];
};
