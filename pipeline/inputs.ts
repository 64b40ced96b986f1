import { resolve } from 'node:path';
import pLimit from 'p-limit';
import { getOrCreate } from '../src/collections.js';
import type { FileKind } from '../src/formats/expect.js';
import { fillDay, formatDay, type Day } from '../src/gnss/time.js';
import { Downloader } from '../src/transport/downloader.js';
import { fetchSet, type Fetched, type Wanted } from '../stages/fetch.js';
import type { DayFiles } from '../stages/load.js';
import type { Campaign } from './campaign.js';
import { locate } from './catalog.js';
import { PROGRAM } from './program.js';
import { catalogTables } from './schema.js';

/** A product line that a day needs from the catalog. */
export interface Need {
  /** A center's name, or the campaign's key. */
  user: string;
  /** Set for the attitude of this center, which it can do without. */
  attitudeOf?: string;
  product: string;
  day: Day;
  /** Absent if the catalog has no such files for the day. */
  wanted?: Wanted;
}

export type Supply = Need & Fetched;

export const STATUS_TEXTS: Record<Fetched['status'], string> = {
  cached: 'cached',
  downloaded: 'downloaded',
  reissued: 'reissued',
  stale: 'cached, unconfirmed',
  'not-published': 'not published yet',
  'login-needed': 'login needed',
  failed: 'failed',
  'not-cached': 'not in the cache',
};

/** A set is held in memory until it is whole, so only so many are under way. */
const SETS_AT_ONCE = 8;
/** No center can have such a name. */
const tableUser = (kind: FileKind): string => `(${kind})`;
const attitudeUser = (center: string): string => `${center} (attitude)`;

/** A path in the campaign takes the place of the product's file of that kind. */
export function needsOf(campaign: Campaign, day: Day): Need[] {
  const { centers } = campaign.settings;
  const need = (user: string, product: string, kinds: FileKind[]): Need => ({
    user,
    product,
    day,
    wanted: locate(campaign, product, kinds, day),
  });
  return [
    ...Object.entries(centers).flatMap(([name, center]) => {
      const kinds = center.role === 'orbit-only' ? (['orbit'] as const) : (['orbit', 'clock', 'bias'] as const);
      const lacking = kinds.filter((kind) => !center[kind]);
      if (!center.product) return [];
      return [
        ...(lacking.length > 0 ? [need(name, center.product, lacking)] : []),
        ...(center.attitude === true
          ? [{ ...need(attitudeUser(name), center.product, ['attitude']), attitudeOf: name }]
          : []),
      ];
    }),
    ...catalogTables(campaign.settings).map(({ kind, product }) => need(tableUser(kind), product, [kind])),
  ];
}

/** Supplies a campaign's needs, asking for each set once. */
export class Supplier {
  private readonly downloader?: Downloader;
  private readonly limit = pLimit(SETS_AT_ONCE);
  private readonly sets = new Map<string, Promise<Fetched>>();
  private readonly lastInFolder = new Map<string, Promise<unknown>>();

  constructor(campaign: Campaign, offline = false) {
    if (!offline)
      this.downloader = new Downloader({ ...campaign.settings.fetch, userAgent: PROGRAM.replace(' ', '/') });
  }

  async supply(need: Need): Promise<Supply> {
    const { wanted, product, day } = need;
    if (!wanted) {
      const message = `the catalog names no such file for ${formatDay(day)}`;
      return { ...need, status: 'failed', attempts: [{ url: product, trouble: 'refused', message }] };
    }
    const fetched = getOrCreate(this.sets, `${wanted.folder} ${wanted.kinds.join()}`, () => {
      // Two centers may want different kinds of one product line, and must not write its folder at once.
      const before = this.lastInFolder.get(wanted.folder) ?? Promise.resolve();
      const result = before.then(() => this.limit(() => fetchSet(wanted, this.downloader)));
      this.lastInFolder.set(
        wanted.folder,
        result.catch(() => undefined),
      );
      return result;
    });
    return { ...need, ...(await fetched) };
  }

  async close(): Promise<void> {
    this.limit.clearQueue();
    await this.downloader?.close();
  }
}

/** The attempts that tell more than "not there", each kind of trouble once. */
export const troublesOf = ({ attempts }: Fetched): string[] => [
  ...new Map(
    attempts
      .filter(({ trouble }) => trouble !== 'not-found')
      .map(({ url, message }) => [message, `${url}: ${message}`]),
  ).values(),
];

/** The files of a day: the campaign's own paths, and what was supplied. */
export function filesOf({ folder, settings }: Campaign, day: Day, supplies: readonly Supply[] = []): DayFiles {
  const own = (template: string): string => resolve(folder, fillDay(template, day));
  /** The paths that are given, or else the supplied one. */
  const paths = (given: unknown, user: string, kind: FileKind): string[] =>
    typeof given === 'string' || Array.isArray(given)
      ? [given as string | string[]].flat().map(own)
      : [supplies.find((supply) => supply.user === user)?.paths?.[kind] ?? []].flat();
  const lacking = supplies.filter((supply) => !supply.paths);
  return {
    centers: Object.entries(settings.centers)
      .filter(([name]) => !lacking.some(({ user }) => user === name))
      .map(([name, { role, exclude, referenceCodes, antennaOffsetsInBiases, blockIirAxes, ...given }]) => ({
        ...{ name, role, exclude, referenceCodes, antennaOffsetsInBiases, blockIirAxes },
        orbit: paths(given.orbit, name, 'orbit').at(0),
        clock: paths(given.clock, name, 'clock').at(0),
        codeClock: given.codeClock && own(given.codeClock),
        bias: paths(given.bias, name, 'bias'),
        attitude: given.attitude && paths(given.attitude, attitudeUser(name), 'attitude').at(0),
        antex: paths(given.antex, name, 'antex'),
      })),
    referenceOrbit: settings.orbitFile && own(settings.orbitFile),
    referenceAttitude: settings.attitudeFile && own(settings.attitudeFile),
    referenceClock: settings.timeFile && own(settings.timeFile),
    antex: paths(settings.antex, tableUser('antex'), 'antex'),
    metadata: paths(settings.metadata, tableUser('metadata'), 'metadata').at(0),
    unavailable: lacking
      .filter(({ attitudeOf }) => !lacking.some(({ user }) => user === attitudeOf))
      .map(({ user, attitudeOf, product, status, wanted }) => ({
        center: Object.hasOwn(settings.centers, user) ? user : attitudeOf,
        product: attitudeOf ? `the attitude of ${product}` : product,
        why: wanted ? STATUS_TEXTS[status] : 'the catalog names no such file',
      })),
  };
}
