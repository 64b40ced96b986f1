import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parse } from 'yaml';
import type { FileKind } from '../../src/formats/expect.js';
import { calendarOf, type Day, dayOfGpsWeek, fillDay, formatDay, today } from '../../src/gnss/time.js';
import type { Address } from '../../src/transport/transfer.js';
import type { Wanted } from '../../stages/acquire/fetch.js';
import { PACKAGE_FOLDER } from '../program.js';
import { isRemote, type CatalogChanges } from './catalog-schema.js';
import type { Campaign } from './schema.js';

type Entries = Record<string, object | undefined>;

/** The shipped catalog with a campaign's changes, not yet checked. */
export function mergedCatalog(changes: CatalogChanges): unknown {
  const text = readFileSync(join(PACKAGE_FOLDER, 'config', 'catalog.yaml'), 'utf8');
  const shipped = parse(text, { maxAliasCount: -1 }) as Record<keyof CatalogChanges, Entries>;
  const merge = (base: Entries, changed: Entries): Entries =>
    Object.fromEntries(Object.keys({ ...base, ...changed }).map((name) => [name, { ...base[name], ...changed[name] }]));
  return { archives: merge(shipped.archives, changes.archives), products: merge(shipped.products, changes.products) };
}

export function cacheFolder({ folder, settings }: Campaign): string {
  const { cache } = settings.fetch;
  return cache ? resolve(folder, cache) : join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'phasecomb');
}

/** Where to find those of `kinds` that a product line has on a day; undefined if it has none. */
export function locate(
  campaign: Campaign,
  product: string,
  kinds: readonly FileKind[],
  day: Day,
  station?: string,
): Wanted | undefined {
  const { archives, products } = campaign.catalog;
  const { names, mirrors, reissued = false } = products[product];
  const { week } = calendarOf(day);
  const era = names.find(({ fromWeek = 0, toWeek = Infinity }) => week >= fromWeek && week <= toWeek);
  const available = kinds.filter((kind) => era?.[kind]);
  if (!era || available.length === 0) return undefined;
  const fill = (text: string, kind: FileKind, date: Day): string =>
    fillDay(text, date)
      .replaceAll('{product}', product)
      .replaceAll('{kind}', kind)
      .replaceAll('{station}', station ?? '');

  const places: { base: string; path: string; only?: readonly FileKind[]; access?: Omit<Address, 'url'> }[] = [
    ...campaign.settings.fetch.localMirrors.map((path) => ({ base: '.', path })),
    ...mirrors
      .filter(({ archive }) => archives[archive].enabled !== false)
      .map(({ archive, path, kinds: only }) => {
        const { url: base, login, certificate, tokenVariable } = archives[archive];
        return {
          base,
          path,
          only,
          access: { login, tokenVariable, certificate: certificate && resolve(campaign.folder, certificate) },
        };
      }),
  ];
  const urlOf = (base: string, path: string, name: string): URL =>
    isRemote(base)
      ? new URL(
          [base, path, name]
            .filter(Boolean)
            .map((part) => part.replace(/^\/|\/$/g, ''))
            .join('/'),
        )
      : pathToFileURL(resolve(campaign.folder, base, path, name));
  const isDated = available.some((kind) => era[kind]?.some((name) => fillDay(name, day) !== name));
  // A reissue replaces a whole folder, and attitude and Earth rotation are fetched apart from the other files.
  const line = [
    product,
    ...kinds.filter((kind) => kind === 'attitude' || kind === 'erp'),
    ...(station ? [station] : []),
    // The undated files of two ranges of weeks must not replace each other.
    ...(!isDated && names.length > 1 ? [era.fromWeek ?? 0] : []),
  ].join('.');

  /** The set of those names that `isIn` accepts, filled for the first of the days that it serves. */
  const setOf = (folder: string, [first, last]: [Day, Day], isIn: (name: string) => boolean): Wanted => ({
    day,
    folder: join(cacheFolder(campaign), line, folder),
    reissued,
    isRecent: today() - last <= campaign.settings.fetch.recheckDays,
    kinds: available,
    optional: era.optional ?? [],
    mirrors: places.map(({ base, path, only = available, access }) =>
      Object.fromEntries(
        available
          .filter((kind) => only.includes(kind))
          .map((kind) => [
            kind,
            era[kind]
              ?.filter(isIn)
              .map((variant) => fill(variant, kind, first))
              .map((name) => ({ name, ...access, url: urlOf(base, fill(path, kind, first), name) })),
          ]),
      ),
    ),
  });

  const folder = isDated ? formatDay(day) : 'current';
  if (!available.every((kind) => era[kind]?.some(isWeekly))) return setOf(folder, [day, day], () => true);
  const weekly = setOf(`week-${week}`, [dayOfGpsWeek(week, 0), dayOfGpsWeek(week, 6)], isWeekly);
  const hasDaily = available.every((kind) => era[kind]?.some((name) => !isWeekly(name)));
  return hasDaily ? { ...setOf(folder, [day, day], (name) => !isWeekly(name)), weekly } : weekly;
}

const isWeekly = (name: string): boolean => name.includes('{sunday}') && !/\{(ddd|dow|hh)\}/.test(name);
