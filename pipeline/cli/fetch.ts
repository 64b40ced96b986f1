import { groupBy } from '../../src/collections.js';
import { formatDay } from '../../src/gnss/time.js';
import { table } from '../../src/report/table.js';
import { readCampaign } from '../campaign.js';
import { cacheFolder } from '../catalog.js';
import { needsOf, STATUS_TEXTS, Supplier, type Need, type Supply } from '../inputs.js';
import { exitStatus } from '../program.js';
import { rangeOf, type RangeFlags } from './range.js';
import { logSupply } from './supply.js';
import type { Terminal } from './terminal.js';

export interface Flags extends RangeFlags {
  config: string;
  offline?: boolean;
  dryRun?: boolean;
}

/** Days side by side in one table. */
const WEEK = 7;

export async function run(flags: Flags, terminal: Terminal): Promise<void> {
  const [first, last] = rangeOf(flags);
  const campaign = await readCampaign(flags.config);
  const needs = Array.from({ length: last - first + 1 }, (_, i) => needsOf(campaign, first + i)).flat();
  if (needs.length === 0) terminal.log.warn('nothing to fetch: no center of the campaign names a product');
  if (flags.dryRun) {
    const addresses = [...new Map(needs.flatMap(addressesOf).map((address) => [address.url, address])).values()];
    terminal.print(
      { addresses },
      addresses.map(({ url }) => url),
    );
    return;
  }

  const supplier = new Supplier(campaign, flags.offline);
  const progress = await terminal.progress();
  let done = 0;
  const supplies = await Promise.all(
    needs.map(async (need) => {
      const supply = await supplier.supply(need);
      progress('');
      logSupply(supply, terminal);
      progress(++done < needs.length ? `fetching: ${done} of ${needs.length} done` : '');
      return supply;
    }),
  ).finally(() => supplier.close());

  const results = supplies.map(({ user, product, day, status, paths, attempts }) => ({
    center: user,
    product,
    day: formatDay(day),
    status,
    paths,
    attempts,
  }));
  const weeks = groupBy(supplies, ({ day }) => Math.floor((day - first) / WEEK)).values();
  terminal.print({ cache: cacheFolder(campaign), results }, [
    ...[...weeks].flatMap(statusTable),
    `Cache: ${cacheFolder(campaign)}`,
  ]);
  process.exitCode = exitStatus(supplies.map(({ paths }) => paths !== undefined));
}

const addressesOf = ({ user, product, day, wanted }: Need): { url: string }[] =>
  (wanted?.kinds ?? []).flatMap((kind) =>
    (wanted?.mirrors ?? [])
      .flatMap((mirror) => mirror[kind] ?? [])
      .map(({ url }) => ({ center: user, product, day: formatDay(day), kind, url: url.href })),
  );

const statusTable = (supplies: readonly Supply[]): string[] => [
  ...table(
    [...groupBy(supplies, ({ user }) => user).values()],
    [
      { title: 'center', cell: ([{ user }]) => user },
      { title: 'product', cell: ([{ product }]) => product },
      ...Array.from(new Set(supplies.map(({ day }) => day)), (day, i) => ({
        title: formatDay(day),
        cell: (row: Supply[]) => STATUS_TEXTS[row[i].status],
      })),
    ],
  ),
  '',
];
