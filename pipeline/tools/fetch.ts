import { formatDay, type Day } from '../../src/gnss/time.js';
import { needsOf, type FetchResult, type Need } from '../campaign/day-files.js';
import { Fetcher } from '../campaign/fetcher.js';
import type { Campaign } from '../campaign/schema.js';
import { daysBetween } from '../campaign/ultra-rapid.js';

export const needsBetween = (campaign: Campaign, first: Day, last: Day): Need[] =>
  daysBetween(campaign, first, last).flatMap((day) => needsOf(campaign, day));

/** Every address that would be tried, once. */
export function addressesFor(needs: readonly Need[]): { url: string }[] {
  const addresses = new Map<string, { url: string }>();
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
  { onSupply, ...options }: { offline?: boolean; refresh?: boolean; onSupply: (result: FetchResult) => void },
): Promise<FetchResult[]> {
  const fetcher = new Fetcher(campaign, options);
  const results = needs.map(async (need) => {
    const result = await fetcher.fetch(need);
    onSupply(result);
    return result;
  });
  return Promise.all(results).finally(() => fetcher.close());
}
