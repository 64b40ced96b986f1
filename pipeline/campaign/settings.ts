/** What the parts of the program take from a campaign's keys. */

import { withoutFolders } from '../../src/results/without-folders.js';
import type { SettingChange } from '../../src/results/explanation.js';
import type { ContinuityOptions } from '../../stages/data/boundaries.js';
import { midnightGates } from '../../stages/data/options.js';
import { campaignSchema, type Settings } from './schema.js';

/** The keys that name the campaign's own files. */
export const FILE_KEYS = [
  'metadata',
  'stations',
  'oceanLoading',
  'orbitFile',
  'attitudeFile',
  'frameFile',
  'timeFile',
  'antex',
];

export const isMapping = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** The campaign's own files that come from the catalog. */
export const catalogTables = (settings: Settings): { kind: 'metadata' | 'antex'; product: string }[] =>
  (['metadata', 'antex'] as const).flatMap((kind) => {
    const value = settings[kind];
    return typeof value === 'object' && 'product' in value ? [{ kind, product: value.product }] : [];
  });

/** The stations that come from the catalog. */
export const catalogStations = ({ stations }: Settings): { product: string; name: string }[] =>
  typeof stations === 'object' && 'product' in stations
    ? stations.names.map((name) => ({ product: stations.product, name }))
    : [];

/** The settings that a day's files depend on: neither how its inputs are got, nor what is done once it is published. */
export type DaySettings = Omit<Settings, 'fetch' | 'catalog' | 'publish' | 'stream' | 'changes'>;

export const daySettings = (settings: Settings): DaySettings => ({
  ...settings,
  // A caster's address may hold a password.
  centers: Object.fromEntries(
    Object.entries(settings.centers).map(([name, center]) => [name, { ...center, stream: undefined }]),
  ),
  ...{ fetch: undefined, catalog: undefined, publish: undefined, stream: undefined, changes: undefined },
});

/** Whether stored settings mean the same as these. Keys that came with a later release take their defaults. */
export function isSameSettings(stored: object, settings: DaySettings): boolean {
  const [before, now] = [stored, settings].map((keys) => campaignSchema.safeParse(keys).data);
  return (
    before !== undefined &&
    now !== undefined &&
    JSON.stringify(withoutFolders(before)) === JSON.stringify(withoutFolders(now))
  );
}

/** The keys in which two stored settings differ. */
export function settingChanges(before: object, after: object): SettingChange[] {
  const differences = (old: unknown, fresh: unknown, path: string[]): SettingChange[] => {
    if (isMapping(old) && isMapping(fresh))
      return Object.keys({ ...old, ...fresh }).flatMap((key) => differences(old[key], fresh[key], [...path, key]));
    return JSON.stringify(old) === JSON.stringify(fresh) ? [] : [{ key: path.join('.'), before: old, after: fresh }];
  };
  const [old, fresh] = [before, after].map((keys) => withoutFolders(campaignSchema.safeParse(keys).data ?? keys));
  return differences(old, fresh, []);
}

export const continuityOf = (settings: Settings): ContinuityOptions => ({
  ...midnightGates(settings),
  align: settings.midnight.align && !settings.ultraRapid,
});
