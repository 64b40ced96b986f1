/** A campaign's `changes`: keys that are laid over the campaign's from one day until another. */
import { PhasecombError } from '../../src/errors.js';
import { SYSTEMS } from '../../src/gnss/satellites.js';
import { dayOfLabel, type Day } from '../../src/gnss/time.js';
import { getOrCreate } from '../../src/math/collections.js';
import { optionsSchema } from '../../stages/data/options.js';
import { withStrictWeight } from './method-options.js';
import { checked, suggestion, type Fail } from './schema-errors.js';
import { campaignSchema, type Campaign, type DatedChange, type Settings } from './schema.js';
import { FILE_KEYS, isMapping } from './settings.js';

const CHANGE_KEYS = ['from', 'until', 'why'];
const METHOD_KEYS = ['centers', ...FILE_KEYS, ...Object.keys(optionsSchema.shape), 'midnight'];

/** Between two ultra-rapid products. */
const STEP_DAYS = 0.25;

const firstOf = ({ from }: DatedChange): Day => (from === undefined ? -Infinity : dayOfLabel(from));
/** Without an hour, `until` takes in all of that day's ultra-rapid products. */
const endOf = ({ until }: DatedChange): Day =>
  until === undefined ? Infinity : dayOfLabel(until) + (until.includes('T') ? STEP_DAYS : 1);
const holdsOn = (day: Day, change: DatedChange): boolean => day >= firstOf(change) && day < endOf(change);

/** What a change sets, without its days and its reason. */
export const keysOf = (change: DatedChange): Record<string, unknown> =>
  Object.fromEntries(Object.entries(change).filter(([key]) => !CHANGE_KEYS.includes(key)));

/** The campaign as it is on a day. Its `changes` are then those that hold. */
export function campaignOn(campaign: Campaign, day: Day): Campaign {
  if (!campaign.settings.changes) return campaign;
  const changes = campaign.settings.changes.filter((change) => holdsOn(day, change));
  const fail: Fail = (_, problem, hint) => {
    throw new PhasecombError('campaign', `changes: ${problem}`, { hint });
  };
  const base: Settings = { ...campaign.settings, changes: undefined };
  const settings = changes.reduce((before, change) => withChange(before, change, fail), base);
  return { ...campaign, settings: { ...settings, changes } };
}

/** `campaignOn` for many days. Those on which the same changes hold get the same object, which is checked only once. */
export function campaignsByDay(campaign: Campaign): (day: Day) => Campaign {
  const known = new Map<string | undefined, Campaign>();
  const keyOf = (day: Day): string | undefined =>
    campaign.settings.changes?.map((change) => holdsOn(day, change)).join();
  return (day) => getOrCreate(known, keyOf(day), () => campaignOn(campaign, day));
}

/** What a center does not contribute on a day: every system, if a change drops it. */
export function excludedOn(campaign: Campaign, center: string, day: Day): readonly string[] {
  const { exclude, centers } = campaignOn(campaign, day).settings;
  return Object.hasOwn(centers, center) ? [...exclude, ...centers[center].exclude] : SYSTEMS;
}

/** Whether a change does no more than leave out satellites or centers. */
export function onlyExcludes(change: DatedChange): boolean {
  const { centers, ...keys } = keysOf(change);
  return [keys, ...Object.values(isMapping(centers) ? centers : {})].every((part) =>
    Object.keys(part ?? {}).every((key) => key === 'exclude'),
  );
}

/** The campaign's settings, and those of each day on which a change begins. */
export const everySettings = (campaign: Campaign): Settings[] => [
  campaign.settings,
  ...(campaign.settings.changes ?? []).map((change) => campaignOn(campaign, firstOf(change)).settings),
];

function withChange(settings: Settings, change: DatedChange, fail: Fail): Settings {
  const keys = keysOf(change);
  const withWeight = keys.maxWeight === null ? { strictMaxWeight: null, ...keys } : withStrictWeight(keys);
  return checked(campaignSchema, laidOver(settings, withWeight), fail);
}

/** An exclusion adds to the others: to leave G14 out for a week must not let in what the campaign always leaves out. */
function laidOver(base: unknown, change: unknown, key?: string): unknown {
  if (key === 'exclude' && Array.isArray(base) && Array.isArray(change) && change.length > 0)
    return [...new Set<unknown>(base.concat(change))];
  if (!isMapping(change)) return change;
  const merged = new Map(Object.entries(isMapping(base) ? base : {}));
  for (const [name, value] of Object.entries(change))
    if (value === null) merged.delete(name);
    else merged.set(name, laidOver(merged.get(name), value, name));
  return Object.fromEntries(merged);
}

/** Checks each change, and hands `check` the settings of every set of changes that hold together on some day. */
export function checkChanges(settings: Settings, fail: Fail, check: (settings: Settings, fail: Fail) => void): void {
  const { changes = [] } = settings;
  const failIn =
    (change: DatedChange): Fail =>
    (path, problem, hint) => {
      const index = changes.indexOf(change);
      return fail(['changes', index, ...path], `changes.${index}: ${problem}`, hint);
    };
  const centers = [settings, ...changes].flatMap(({ centers }) =>
    Object.entries(isMapping(centers) ? centers : {}).flatMap(([name, center]) =>
      isMapping(center) && ['product', 'orbit', 'bias', 'stream'].some((key) => center[key]) ? [name] : [],
    ),
  );
  for (const change of changes) checkKeys(change, [...new Set(centers)], failIn(change));

  for (const day of new Set(changes.flatMap((change) => [firstOf(change), endOf(change)]))) {
    const holding = changes.filter((change) => holdsOn(day, change));
    if (holding.length === 0) continue;
    const base: Settings = { ...settings, changes: undefined };
    check(
      holding.reduce((before, change) => withChange(before, change, failIn(change)), base),
      (path, problem, hint) =>
        failIn(holding.findLast((change) => path[0] in change) ?? holding[holding.length - 1])(path, problem, hint),
    );
  }
}

function checkKeys(change: DatedChange, centers: readonly string[], fail: Fail): void {
  const keys = Object.keys(keysOf(change));
  for (const key of keys.filter((key) => !METHOD_KEYS.includes(key)))
    if (key in campaignSchema.shape)
      fail([key], `${key} cannot change from day to day`, 'Set it for the whole campaign.');
    else
      fail([key], `unknown key "${key}"`, suggestion(key === 'to' ? 'until' : key, [...CHANGE_KEYS, ...METHOD_KEYS]));
  if (keys.length === 0) fail(['why'], 'it changes nothing', 'Give it a key, as in exclude: [G14].');
  if (firstOf(change) >= endOf(change))
    fail(['until'], `until ${change.until ?? ''} is before from ${change.from ?? ''}`);
  for (const name of Object.keys(isMapping(change.centers) ? change.centers : {}))
    if (!centers.includes(name)) fail(['centers', name], `there is no center ${name}`, suggestion(name, centers));
}
