import { join, relative, sep } from 'node:path';
import { alertsOf } from '../../src/estimation/alerts/alerts.js';
import { calendarOf, type Day, formatDay } from '../../src/gnss/time.js';
import { groupBy } from '../../src/math/collections.js';
import { monitorMetrics } from '../../src/report/monitor.js';
import { blankDigest, type SharedLists } from '../../src/results/digest.js';
import type { DayDigest, Monitoring, ServiceRecord } from '../../src/results/monitor.js';
import type { PublishedValidation } from '../../src/results/validation.js';
import { replaceFile } from '../../src/storage/write.js';
import { creationStamp, PROGRAM } from '../program.js';
import { publishedDays, readDigest } from './published-days.js';
import { publishedValidation } from './validations.js';

export interface MonitorOptions {
  /** By default the first and the last published day. The alerts are those that were open on the last. */
  first?: Day;
  last?: Day;
  /** The product line, where the folder has several. */
  prefix?: string;
  /** The folder for the web site. Its links to the days' files are relative. */
  site?: string;
  /** The file for the metrics, in Prometheus's text format. */
  metrics?: string;
  /** Called after each day that is read. */
  onProgress?: (done: number, count: number) => void;
  /** Called for a day whose summary cannot be read. */
  onDamaged?: (day: string) => void;
  /** Stops the work between two days or pages; the promise is then rejected with the signal's reason. */
  signal?: AbortSignal;
}

async function writeSite(record: ServiceRecord, out: string, site: string, signal?: AbortSignal): Promise<void> {
  const { sitePages } = await import('../../src/report/html/site/site.js');
  const productsHref = relative(site, out).split(sep).map(encodeURIComponent).join('/') || '.';
  const validations = new Map<number, PublishedValidation | undefined>();
  for (const [week, days] of groupBy(
    record.days.map(({ day }) => day),
    (day) => calendarOf(day).week,
  )) {
    signal?.throwIfAborted();
    validations.set(week, await publishedValidation(out, record.product, days));
  }
  for (const { path, html } of sitePages(
    { ...record, validations },
    productsHref,
    `${PROGRAM}, as of ${creationStamp()}`,
  )) {
    signal?.throwIfAborted();
    await replaceFile(join(site, path), html);
  }
}

/** The open alerts of the days published in `out`. It needs no campaign and no inputs, and changes no published file. */
export async function monitor(out: string, options: MonitorOptions = {}): Promise<Monitoring> {
  const { first = -Infinity, last = Infinity, site, metrics, signal } = options;
  const published = await publishedDays(out, [first, last], options.prefix);
  const lists: SharedLists = new Map();
  const days: DayDigest[] = [];
  for (const [i, entry] of published.entries()) {
    signal?.throwIfAborted();
    for (let day = published[0].day + days.length; day < entry.day; day++) days.push(blankDigest(day, 'unpublished'));
    const digest = await readDigest(out, entry, lists);
    days.push(digest);
    if (digest.state === 'damaged') options.onDamaged?.(formatDay(entry.day));
    options.onProgress?.(i + 1, published.length);
  }
  signal?.throwIfAborted();
  const [{ product }] = published;
  const alerts = alertsOf(days);
  const record = { product, days, alerts };
  if (metrics) await replaceFile(metrics, monitorMetrics(record));
  if (site) await writeSite(record, out, site, signal);
  return {
    product,
    from: formatDay(days[0].day),
    to: formatDay(days[days.length - 1].day),
    publishedDays: published.length,
    alerts,
    site: site && join(site, 'index.html'),
  };
}
