import pLimit from 'p-limit';
import { formatDay, type Day } from '../../src/gnss/time.js';
import { getOrCreate } from '../../src/math/collections.js';
import { Downloader } from '../../src/transport/downloader.js';
import { fetchSet, type Fetched, type Wanted } from '../../stages/acquire/fetch.js';
import type { DayFiles } from '../../stages/acquire/load.js';
import { PROGRAM } from '../program.js';
import type { TaskOptions } from '../task-options.js';
import { campaignsByDay } from './dated-changes.js';
import { filesOf, needsOf, type FetchResult, type Need } from './day-files.js';
import type { Campaign } from './schema.js';
/** A set is held in memory until it is whole, so only so many are under way. */
const SETS_AT_ONCE = 8;

export interface FetchOptions extends Pick<TaskOptions, 'signal'> {
  /** Use the cache alone. */
  offline?: boolean;
  /** Ask the archives for corrections, however old the product is. */
  refresh?: boolean;
  onSupply?: (supply: FetchResult) => void;
}

/** Fetches what a campaign needs, asking for each set once. */
export class Fetcher {
  private readonly downloader?: Downloader;
  private readonly limit = pLimit(SETS_AT_ONCE);
  private readonly sets = new Map<string, Promise<Fetched>>();
  private readonly lastInFolder = new Map<string, Promise<unknown>>();

  private readonly campaignOn: (day: Day) => Campaign;

  constructor(
    campaign: Campaign,
    private readonly options: FetchOptions,
  ) {
    this.campaignOn = campaignsByDay(campaign);
    if (!options.offline)
      this.downloader = new Downloader(
        { ...campaign.settings.fetch, userAgent: PROGRAM.replace(' ', '/') },
        options.signal,
      );
  }

  /** All that a day needs. */
  async filesOn(day: Day): Promise<DayFiles> {
    // The day's changes are laid over it already.
    const { settings, ...rest } = this.campaignOn(day);
    const campaign = { ...rest, settings: { ...settings, changes: undefined } };
    const fetched = await Promise.all(needsOf(campaign, day).map((need) => this.fetch(need)));
    for (const result of fetched) this.options.onSupply?.(result);
    return filesOf(campaign, day, fetched);
  }

  async fetch(need: Need): Promise<FetchResult> {
    this.options.signal?.throwIfAborted();
    const { wanted, product, day } = need;
    if (!wanted) {
      const message = `the catalog names no such file for ${formatDay(day)}`;
      return { ...need, status: 'failed', attempts: [{ url: product, trouble: 'refused', message }] };
    }
    return { ...need, ...(await (wanted.weekly ? this.dailyOrWeekly(wanted, wanted.weekly) : this.fetchOnce(wanted))) };
  }

  /** A day's own file comes first, but is looked for only as long as corrections are. */
  private async dailyOrWeekly(daily: Wanted, weekly: Wanted): Promise<Fetched> {
    if (!(daily.reissued || daily.isRecent || this.options.refresh))
      for (const set of [daily, weekly]) {
        const cached = await this.limit(() => fetchSet(set));
        if (cached.paths) return cached;
      }
    const ofDay = await this.fetchOnce(daily);
    if (ofDay.paths) return ofDay;
    const ofWeek = await this.fetchOnce(weekly);
    if (ofWeek.paths) return ofWeek;
    return {
      ...(ofDay.status === 'not-published' ? ofWeek : ofDay),
      attempts: [...ofDay.attempts, ...ofWeek.attempts],
    };
  }

  private fetchOnce(wanted: Wanted): Promise<Fetched> {
    return getOrCreate(this.sets, `${wanted.folder} ${wanted.kinds.join()}`, () => {
      // Two centers may want different kinds of one product line, and must not write its folder at once.
      const before = this.lastInFolder.get(wanted.folder) ?? Promise.resolve();
      const result = before.then(() => this.limit(() => fetchSet(wanted, this.downloader, this.options.refresh)));
      this.lastInFolder.set(
        wanted.folder,
        result.catch(() => undefined),
      );
      return result;
    });
  }

  async close(): Promise<void> {
    // No set may still be written into the cache when the caller hears of the abort.
    if (this.options.signal?.aborted) await Promise.allSettled(this.sets.values());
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
