import { parseDay } from '../../src/gnss/time.js';
import { groupBy } from '../../src/math/collections.js';
import { table } from '../../src/report/table.js';
import { statusText } from '../campaign/day-files.js';
import { readCampaign } from '../campaign/read.js';
import { exitStatus } from '../program.js';
import { fetchProducts, type FetchedProducts } from '../tools/fetch.js';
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
  if (flags.dryRun) {
    const plan = await fetchProducts(campaign, first, last, { ...terminal.listeners, dryRun: true });
    const { addresses, unnamed } = plan;
    for (const { product, day } of unnamed)
      terminal.log.warn(`${day} ${product}: the catalog names no such file for that day`);
    process.exitCode = exitStatus([...addresses.map(() => true), ...unnamed.map(() => false)]);
    terminal.print(
      plan,
      addresses.map(({ url }) => url),
    );
    return;
  }

  const progress = await terminal.progress();
  const fetched = await fetchProducts(campaign, first, last, {
    ...terminal.listeners,
    offline: flags.offline,
    refresh: flags.refresh,
    onSupply: (result) => {
      progress('');
      fetchLog(terminal)(result);
    },
    onProgress: (done, count) => {
      progress(done < count ? `fetching: ${done} of ${count} done` : '');
    },
  });
  const { cache, results } = fetched;
  const daysPerTable = campaign.settings.ultraRapid ? 1 : WEEK;
  const tables = groupBy(results, ({ day }) =>
    Math.floor((parseDay(day.slice(0, 'yyyy-ddd'.length)) - first) / daysPerTable),
  );
  terminal.print(fetched, [...[...tables.values()].flatMap(statusTable), `Cache: ${cache}`]);
  process.exitCode = exitStatus(results.map(({ paths }) => paths !== undefined));
}

const statusTable = (fetched: FetchedProducts['results']): string[] => [
  ...table(
    [...groupBy(fetched, ({ center }) => center).values()],
    [
      { title: 'center', cell: ([{ center }]) => center },
      { title: 'product', cell: ([{ product }]) => product },
      ...Array.from(new Set(fetched.map(({ day }) => day)), (day) => ({
        title: day,
        cell: (row: FetchedProducts['results']) =>
          row
            .filter((result) => result.day === day)
            .map(statusText)
            .at(0),
      })),
    ],
  ),
  '',
];
