import { formatDay } from '../../src/gnss/time.js';
import { groupBy } from '../../src/math/collections.js';
import { table } from '../../src/report/table.js';
import { cacheFolder } from '../campaign/catalog.js';
import { statusText, type FetchResult } from '../campaign/day-files.js';
import { readCampaign } from '../campaign/read.js';
import { exitStatus } from '../program.js';
import { addressesFor, fetchAll, needsBetween } from '../tools/fetch.js';
import { fetchLog } from './fetch-log.js';
import { rangeOf, type RangeFlags } from './range.js';
import type { Terminal } from './terminal.js';

export interface Flags extends RangeFlags {
  config: string;
  offline?: boolean;
  refresh?: boolean;
  dryRun?: boolean;
}

/** Days side by side in one table. */
const WEEK = 7;

export async function run(flags: Flags, terminal: Terminal): Promise<void> {
  const [first, last] = rangeOf(flags);
  const campaign = await readCampaign(flags.config);
  const needs = needsBetween(campaign, first, last);
  if (needs.length === 0) terminal.log.warn('nothing to fetch: no center of the campaign names a product');
  if (flags.dryRun) {
    const addresses = addressesFor(needs);
    for (const { product, day, wanted } of needs)
      if (!wanted) terminal.log.warn(`${formatDay(day)} ${product}: the catalog names no such file for that day`);
    process.exitCode = exitStatus(needs.map(({ wanted }) => wanted !== undefined));
    terminal.print(
      { addresses },
      addresses.map(({ url }) => url),
    );
    return;
  }

  const progress = await terminal.progress();
  let done = 0;
  const fetched = await fetchAll(campaign, needs, {
    offline: flags.offline,
    refresh: flags.refresh,
    onSupply: (result) => {
      progress('');
      fetchLog(terminal)(result);
      progress(++done < needs.length ? `fetching: ${done} of ${needs.length} done` : '');
    },
  });

  const results = fetched.map(({ user, product, day, status, paths, attempts }) => ({
    center: user,
    product,
    day: formatDay(day),
    status,
    paths,
    attempts,
  }));
  const weeks = groupBy(fetched, ({ day }) =>
    Math.floor((day - first) / (campaign.settings.ultraRapid ? 1 : WEEK)),
  ).values();
  terminal.print({ cache: cacheFolder(campaign), results }, [
    ...[...weeks].flatMap(statusTable),
    `Cache: ${cacheFolder(campaign)}`,
  ]);
  process.exitCode = exitStatus(fetched.map(({ paths }) => paths !== undefined));
}

const statusTable = (fetched: readonly FetchResult[]): string[] => [
  ...table(
    [...groupBy(fetched, ({ user }) => user).values()],
    [
      { title: 'center', cell: ([{ user }]) => user },
      { title: 'product', cell: ([{ product }]) => product },
      ...Array.from(new Set(fetched.map(({ day }) => day)), (day) => ({
        title: formatDay(day),
        cell: (row: FetchResult[]) =>
          row
            .filter((result) => result.day === day)
            .map(statusText)
            .at(0),
      })),
    ],
  ),
  '',
];
