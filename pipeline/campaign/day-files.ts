import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import type { FileKind } from '../../src/formats/expect.js';
import { type Day, fillDay } from '../../src/gnss/time.js';
import { traitsOf } from '../../src/products/center.js';
import type { Fetched, Wanted } from '../../stages/acquire/fetch.js';
import type { DayFiles } from '../../stages/acquire/load.js';
import { locate } from './catalog.js';
import { campaignOn } from './dated-changes.js';
import type { Campaign } from './schema.js';
import { catalogStations, catalogTables } from './settings.js';

/** A product line that a day needs from the catalog. */
export interface Need {
  /** A center's name, or the campaign's key. */
  user: string;
  /** Set for a file that this center can do without. */
  extra?: { center: string; kind: keyof typeof EXTRAS };
  /** That center, if the file is its attitude. */
  attitudeOf?: string;
  product: string;
  day: Day;
  /** Absent if the catalog has no such files for the day. */
  wanted?: Wanted;
}

export type FetchResult = Need & Fetched;

const STATUS_TEXTS: Record<Fetched['status'], string> = {
  cached: 'cached',
  downloaded: 'downloaded',
  reissued: 'reissued',
  stale: 'cached, unconfirmed',
  'not-published': 'not published yet',
  'login-needed': 'login needed',
  failed: 'failed',
  'not-cached': 'not in the cache',
};

/** With the hosts that gave no answer, since then "not published" is only what the others say. */
export function statusText({ status, unasked = [] }: Fetched): string {
  const hosts = `could not ask ${unasked.join(', ')}`;
  if (unasked.length === 0 || status === 'login-needed') return STATUS_TEXTS[status];
  return status === 'not-published' ? `not on the mirrors; ${hosts}` : hosts;
}

/** No center can have such a name. */
const tableUser = (kind: string): string => `(${kind})`;
const extraUser = (center: string, kind: FileKind): string => `${center} (${kind})`;

const EXTRAS = { attitude: 'the attitude', erp: 'the Earth rotation' };

/** A path in the campaign takes the place of the product's file of that kind. */
export function needsOf(given: Campaign, day: Day): Need[] {
  const campaign = campaignOn(given, day);
  const { centers } = campaign.settings;
  const need = (user: string, product: string, kinds: FileKind[], station?: string): Need => ({
    user,
    product,
    day,
    wanted: locate(campaign, product, kinds, day, station),
  });
  return [
    ...Object.entries(centers).flatMap(([name, center]) => {
      const kinds = center.role === 'orbit-only' ? (['orbit'] as const) : (['orbit', 'clock', 'bias'] as const);
      const lacking = kinds.filter((kind) => !center[kind]);
      const { product } = center;
      if (center.stream && !(product ?? center.orbit ?? center.bias))
        throw new PhasecombError('usage', `${name} has only a stream`, {
          hint: 'Use `phasecomb stream`, or make files of a recording with `phasecomb convert --to products`.',
        });
      if (!product) return [];
      return [
        ...(lacking.length > 0 ? [need(name, product, lacking)] : []),
        ...(['attitude', 'erp'] as const)
          .filter((kind) => center[kind] === true)
          .map((kind) => ({
            ...need(extraUser(name, kind), product, [kind]),
            extra: { center: name, kind },
            ...(kind === 'attitude' && { attitudeOf: name }),
          })),
      ];
    }),
    ...catalogTables(campaign.settings).map(({ kind, product }) => need(tableUser(kind), product, [kind])),
    ...catalogStations(campaign.settings).map(({ product, name }) =>
      need(tableUser(name), product, ['observations'], name),
    ),
  ];
}

/** The files of a day: the campaign's own paths, and what was supplied. */
export function filesOf(campaign: Campaign, day: Day, fetched: readonly FetchResult[] = []): DayFiles {
  const { folder, settings, broken } = campaignOn(campaign, day);
  const pathOf = (template: string): string => resolve(folder, fillDay(template, day));
  /** The paths that are given, or else the supplied one. */
  const paths = (given: unknown, user: string, kind: FileKind): string[] =>
    typeof given === 'string' || Array.isArray(given)
      ? [given as string | string[]].flat().map(pathOf)
      : [fetched.find((supply) => supply.user === user)?.paths?.[kind] ?? []].flat();
  const lacking = fetched.filter((supply) => !supply.paths);
  return {
    centers: Object.entries(settings.centers)
      .filter(([name]) => !lacking.some(({ user }) => user === name))
      .map(([name, given]) => ({
        name,
        ...traitsOf(given),
        orbit: paths(given.orbit, name, 'orbit').at(0),
        clock: paths(given.clock, name, 'clock').at(0),
        codeClock: given.codeClock && pathOf(given.codeClock),
        bias: paths(given.bias, name, 'bias'),
        attitude: given.attitude && paths(given.attitude, extraUser(name, 'attitude'), 'attitude').at(0),
        erp: given.erp && paths(given.erp, extraUser(name, 'erp'), 'erp').at(0),
        antex: paths(given.antex, name, 'antex'),
      })),
    referenceOrbit: settings.orbitFile && pathOf(settings.orbitFile),
    referenceAttitude: settings.attitudeFile && pathOf(settings.attitudeFile),
    referenceClock: settings.timeFile && pathOf(settings.timeFile),
    frames: settings.frameFile && pathOf(settings.frameFile),
    antex: paths(settings.antex, tableUser('antex'), 'antex'),
    metadata: paths(settings.metadata, tableUser('metadata'), 'metadata').at(0),
    stations: [
      ...paths(settings.stations, '', 'observations').flatMap(matching),
      ...catalogStations(settings).flatMap(({ name }) => paths(undefined, tableUser(name), 'observations')),
    ],
    oceanLoading: settings.oceanLoading && pathOf(settings.oceanLoading),
    options: { stationClocks: settings.stationClocks },
    broken: broken?.filter(({ days }) => days.includes(day)),
    unavailable: lacking
      .filter(({ extra }) => !lacking.some(({ user }) => user === extra?.center))
      .map(({ user, extra, product, wanted, ...fetched }) => ({
        center: Object.hasOwn(settings.centers, user) ? user : extra?.center,
        product: extra
          ? `${EXTRAS[extra.kind]} of ${product}`
          : wanted?.kinds.includes('observations')
            ? `${product} ${user}`
            : product,
        why: wanted ? statusText(fetched) : 'the catalog names no such file',
      })),
  };
}

/** The files that a path with `*` or `?` in its name stands for. One that matches nothing stays, and is then reported as missing. */
export function matching(path: string): string[] {
  const [folder, name] = [dirname(path), basename(path)];
  if (!/[*?]/.test(name) || !existsSync(folder)) return [path];
  const pattern = new RegExp(
    `^${name
      .replace(/[^\w*?]/g, '\\$&')
      .replaceAll('?', '.')
      .replaceAll('*', '.*')}$`,
  );
  const names = readdirSync(folder).filter((entry) => pattern.test(entry) && !entry.startsWith('.'));
  return names.length > 0 ? names.sort().map((name) => join(folder, name)) : [path];
}
