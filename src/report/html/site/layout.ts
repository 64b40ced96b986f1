/** The site's addresses, and what all of its pages share. */
import { calendarOf, formatDay } from '../../../gnss/time.js';
import { median } from '../../../math/statistics.js';
import type { Alert, AlertKind, DayDigest, ServiceRecord } from '../../../results/monitor.js';
import { markup, noteOf, type Content, type Markup } from '../markup.js';
import { frame } from '../page.js';
import type { Palette } from '../palette.js';

/** Tables sum up so many days, and plots show so many one by one. */
export const TABLE_DAYS = 30;
export const PLOT_DAYS = 120;

export interface Site extends ServiceRecord {
  palette: Palette;
  /** From this page to the site's folder, ending in a slash, and from there to the days' folders. */
  root: string;
  productsHref: string;
  footer: string;
}

export const centerPath = (center: string): string =>
  `centers/${center.replace(/[^\w-]/g, (sign) => `~${sign.charCodeAt(0)}`)}.html`;
export const weekPath = (week: number): string => `weeks/${week}.html`;
export const weekOf = ({ day }: DayDigest): number => calendarOf(day).week;

export const fileHref = ({ root, productsHref }: Site, { day }: DayDigest, name: string): string =>
  `${root}${productsHref}/${formatDay(day)}/${encodeURIComponent(name)}`;

export const reportOf = ({ files }: DayDigest): string | undefined => files.find((name) => name.endsWith('SUM.html'));

/** A day's report, or else its row in its week's page. */
export function dayHref(site: Site, digest: DayDigest): string {
  const report = reportOf(digest);
  return report ? fileHref(site, digest, report) : `${site.root}${weekPath(weekOf(digest))}#${formatDay(digest.day)}`;
}

export const centerLink = ({ root, palette }: Site, center: string): Markup =>
  markup`<a href="${root}${centerPath(center)}">${palette.swatch(center)}</a>`;

/** Undefined, and so a dash in a table, if there is no value. */
export function medianOf<T>(items: readonly T[], valueOf: (item: T) => number | undefined): number | undefined {
  const value = median(items.map((item) => valueOf(item) ?? NaN));
  return Number.isNaN(value) ? undefined : value;
}

export const percentText = (share: number): string => (Number.isNaN(share) ? '–' : `${Math.round(100 * share)}\u202f%`);

const ALERT_TITLES: Record<AlertKind, string> = {
  decline: 'Growing error',
  divergence: 'Centers diverge',
  outvoted: 'Outvoted',
  disputed: 'Disputed',
  'fixed-share': 'Fewer integers',
  convention: 'Convention',
  availability: 'Late or missing',
  'fixable-share': 'Fewer fixable',
  continuity: 'Less continuity',
  'no-product': 'No product',
};

/** So many alerts stand open on a page, and the rest is folded. */
const SHOWN_ALERTS = 6;

export function alertList(site: Site, alerts: readonly Alert[]): Content {
  const items = alerts.map(
    ({ kind, center, message }) =>
      markup`<li><b>${center && [centerLink(site, center), ' · ']}${ALERT_TITLES[kind]}</b><span>${message}</span></li>`,
  );
  const [shown, rest] = [items.slice(0, SHOWN_ALERTS), items.slice(SHOWN_ALERTS)];
  return [
    shown.length > 0 && markup`<ul class="alerts">${shown}</ul>`,
    rest.length > 0 && markup`<details><summary>${rest.length} more</summary><ul class="alerts">${rest}</ul></details>`,
  ];
}

/** What the colors of these classes mean. */
export const key = (entries: readonly (readonly [name: string, meaning: string])[]): Markup =>
  markup`<p class="note key">${entries.map(([name, meaning]) => markup`<span><i class="${name}"></i>${meaning}</span>`)}</p>`;

const STYLE = `
a{color:#1c4e8a}nav{gap:4px 18px}nav a,td a,.alerts a{text-decoration:none}nav a:hover,td a:hover{text-decoration:underline}nav [aria-current]{font-weight:700;color:#1a1a1a}h1{font-size:24px;margin-top:18px}h2{margin-top:24px}
.verdict{margin:12px 0}.tiles{display:grid;grid-template-columns:repeat(auto-fit,minmax(270px,1fr));gap:10px;margin:12px 0}
.tile{border:1px solid #d8dcda;border-radius:6px;padding:8px 12px;display:grid;grid-template-columns:1fr 1fr;gap:0 12px}.tile h3{grid-column:1/-1;margin:0}.tile b{font-size:28px;line-height:1.2;margin-right:5px}.tile small{display:block;color:#555}
.alerts{list-style:none;padding:0;margin:8px 0}.alerts li{display:flex;flex-wrap:wrap;gap:0 12px;padding:6px 12px;margin:4px 0;border-left:6px solid #e69f00;background:#fdf6e7}.alerts b{flex:0 0 210px}.alerts span{flex:1 1 300px}
.months{display:grid;grid-template-columns:repeat(auto-fill,minmax(260px,1fr));gap:4px 24px}.months h3{margin-top:4px}
.month{display:grid;grid-template-columns:38px repeat(7,1fr);gap:2px;font-size:12px;line-height:24px;text-align:center}.month a{text-decoration:none;border-radius:3px}.month a:hover{outline:2px solid #1a1a1a}.month>span{color:#666}
.good{background:#bfe3cb;color:#12351f}.fair{background:#f6c65b;color:#3d2c00}.poor{background:#cc3311;color:#fff}.none{background:#555;color:#fff}.idle{background:#eee}.good,.fair,.poor,.none,.idle,.key i{print-color-adjust:exact}
.key span{display:inline-block;margin-right:14px}.key i{display:inline-block;width:11px;height:11px;margin-right:4px;border-radius:2px;vertical-align:-1px}
.strip{display:inline-flex;gap:1px;margin-right:8px;vertical-align:-2px}.strip i{width:4px;height:13px}.strip.long{display:flex;flex-wrap:wrap;gap:2px;margin:6px 0}.strip.long a{width:16px;height:16px;border-radius:2px}
table{font-size:14px}th,td{padding:4px 10px}tr:has(:target){background:#fdf6e7}.pairs{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(340px,100%),1fr))}@media(max-width:600px){td .strip,.strip-key{display:none}}footer{margin-top:28px;border-top:1px solid #ddd}`;

/** `path` is that of the page itself. */
export function sitePage(site: Site, path: string, title: string, body: Content): string {
  const { root, days, palette, footer } = site;
  const link = (to: string, text: Content): Markup =>
    markup`<a href="${root}${to}"${to === path && markup` aria-current="page"`}>${text}</a>`;
  const navigation = [
    link('index.html', 'Overview'),
    link(weekPath(weekOf(days[days.length - 1])), 'Latest week'),
    palette.looks.map(({ name }) => link(centerPath(name), palette.swatch(name))),
  ];
  return frame(title, STYLE, navigation, [body, markup`<footer>${noteOf(footer)}</footer>`]);
}
