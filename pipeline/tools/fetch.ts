import { formatDay, type Day } from '../../src/gnss/time.js';
import { cacheFolder } from '../campaign/catalog.js';
import { needsOf, type FetchResult, type Need } from '../campaign/day-files.js';
import { Fetcher, type FetchOptions } from '../campaign/fetcher.js';
import type { Campaign } from '../campaign/schema.js';
import { daysBetween } from '../campaign/ultra-rapid.js';
import { checkRange, type TaskOptions } from '../task-options.js';

export interface FetchProductsOptions extends FetchOptions, Pick<TaskOptions, 'onProgress' | 'onWarning'> {}

interface ProductDay {
  center: string;
  product: string;
  day: string;
}

export interface FetchPlan {
  addresses: (ProductDay & { kind: string; url: string })[];
  /** What is needed, and has no file name in the catalog on that day. */
  unnamed: ProductDay[];
}

export interface FetchedProducts {
  /** The cache's folder. */
  cache: string;
  /** What could not be had has no `paths`. */
  results: (ProductDay & Pick<FetchResult, 'status' | 'paths' | 'attempts' | 'unasked'>)[];
}

const productDay = ({ user, product, day }: Need): ProductDay => ({ center: user, product, day: formatDay(day) });

/** Lists the addresses that would be tried, and downloads nothing. */
export function fetchProducts(
  campaign: Campaign,
  first: Day,
  last: Day,
  options: FetchProductsOptions & { dryRun: true },
): Promise<FetchPlan>;
/** Downloads a campaign's products into the cache. One that fails stops no other. */
export function fetchProducts(
  campaign: Campaign,
  first: Day,
  last: Day,
  options?: FetchProductsOptions & { dryRun?: false },
): Promise<FetchedProducts>;
export async function fetchProducts(
  campaign: Campaign,
  first: Day,
  last: Day,
  options: FetchProductsOptions & { dryRun?: boolean } = {},
): Promise<FetchPlan | FetchedProducts> {
  checkRange(first, last);
  options.signal?.throwIfAborted();
  const needs = needsBetween(campaign, first, last);
  if (needs.length === 0) options.onWarning?.('nothing to fetch: no center of the campaign names a product');
  if (options.dryRun)
    return { addresses: addressesFor(needs), unnamed: needs.filter(({ wanted }) => !wanted).map(productDay) };
  const results = (await fetchAll(campaign, needs, options)).map((result) => {
    const { status, paths, attempts, unasked } = result;
    return { ...productDay(result), status, paths, attempts, unasked };
  });
  return { cache: cacheFolder(campaign), results };
}

export const needsBetween = (campaign: Campaign, first: Day, last: Day): Need[] =>
  daysBetween(campaign, first, last).flatMap((day) => needsOf(campaign, day));

/** Every address that would be tried, once. */
export function addressesFor(needs: readonly Need[]): FetchPlan['addresses'] {
  const addresses = new Map<string, FetchPlan['addresses'][number]>();
  for (const { user, product, day, wanted } of needs)
    for (const kind of wanted?.kinds ?? [])
      for (const { url } of [wanted, wanted?.weekly]
        .flatMap((set) => set?.mirrors ?? [])
        .flatMap((mirror) => mirror[kind] ?? [])) {
        const address = { center: user, product, day: formatDay(day), kind, url: url.href };
        addresses.set(url.href, address);
      }
  return [...addresses.values()];
}

/** Brings what is needed into the cache. `onSupply` hears each result as it comes. */
export async function fetchAll(
  campaign: Campaign,
  needs: readonly Need[],
  { onSupply, onProgress, ...options }: FetchProductsOptions,
): Promise<FetchResult[]> {
  const fetcher = new Fetcher(campaign, options);
  let done = 0;
  const results = needs.map(async (need) => {
    const result = await fetcher.fetch(need);
    onSupply?.(result);
    onProgress?.(++done, needs.length);
    return result;
  });
  return Promise.all(results).finally(() => fetcher.close());
}
