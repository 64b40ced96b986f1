/** What the parts of the program take from a campaign's keys. */

import { withoutFolders } from '../../src/results/without-folders.js';
import type { ContinuityOptions } from '../../stages/data/boundaries.js';
import { midnightGates } from '../../stages/data/options.js';
import { campaignSchema, type Settings } from './schema.js';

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
export type DaySettings = Omit<Settings, 'fetch' | 'catalog' | 'publish' | 'stream'>;

export const daySettings = (settings: Settings): DaySettings => ({
  ...settings,
  // A caster's address may hold a password.
  centers: Object.fromEntries(
    Object.entries(settings.centers).map(([name, center]) => [name, { ...center, stream: undefined }]),
  ),
  ...{ fetch: undefined, catalog: undefined, publish: undefined, stream: undefined },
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

export const continuityOf = (settings: Settings): ContinuityOptions => ({
  ...midnightGates(settings),
  align: settings.midnight.align && !settings.ultraRapid,
});
