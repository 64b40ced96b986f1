import { groupBy } from '../../../math/collections.js';
import { centersOf, type ServiceRecord } from '../../../results/monitor.js';
import { Palette } from '../palette.js';
import { centerPage } from './center.js';
import { centerPath, weekOf, weekPath, type Site } from './layout.js';
import { overviewPage } from './overview.js';
import { weekPage } from './week.js';

/**
 * The pages, one at a time. The first page comes last, so that it never leads to one that is yet to be written.
 * `productsHref` leads from the site's folder to that of the days.
 */
export function* sitePages(
  record: ServiceRecord,
  productsHref: string,
  footer: string,
): Generator<{ path: string; html: string }> {
  const centers = centersOf(record.days);
  const site: Site = { ...record, palette: new Palette(centers), root: '../', productsHref, footer };
  for (const [week, days] of groupBy(record.days, weekOf)) yield { path: weekPath(week), html: weekPage(site, days) };
  for (const center of centers) yield { path: centerPath(center), html: centerPage(site, center) };
  yield { path: 'index.html', html: overviewPage({ ...site, root: '' }) };
}
