/** The calendar of days, and a center's deliveries. */
import { calendarOf, formatDay } from '../../../gnss/time.js';
import { groupBy, sumBy } from '../../../math/collections.js';
import { deliveryOf, type DayDigest, type Delivery } from '../../../results/monitor.js';
import { folded, markup, type Content, type Markup } from '../markup.js';
import { dayHref, key, medianOf, weekOf, weekPath, type Site } from './layout.js';

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const WEEKDAYS = ['S', 'M', 'T', 'W', 'T', 'F', 'S'];
const SHOWN_MONTHS = 4;
/** A day is poor with less than this part of the usual number of fixable satellites. */
const POOR_SHARE = 0.8;

const fixableOn = ({ groups }: DayDigest): number => sumBy(groups, ({ fixable }) => fixable);

export function dayText(digest: DayDigest): string {
  const { state, groups, missing } = digest;
  if (groups.length === 0) return state === 'damaged' ? 'its summary cannot be read' : 'no product';
  const counts = groups
    .filter(({ fixable }) => fixable > 0)
    .map(({ group, fixable, satellites }) => `${fixable} of ${satellites.length} ${group}`);
  return `${counts.length > 0 ? counts.join(', ') : 'no'} satellites fixable${missing.length > 0 ? `, without ${missing.join(', ')}` : ''}`;
}

/** A row is a GPS week, and begins with the link to its page. A cell has the day of the year. */
function month(site: Site, days: readonly DayDigest[], usual: number): Markup {
  const cell = (digest?: DayDigest): Markup => {
    if (!digest) return markup`<span></span>`;
    const fixable = fixableOn(digest);
    const look =
      digest.groups.length === 0
        ? 'none'
        : fixable === 0 || fixable < POOR_SHARE * usual
          ? 'poor'
          : digest.state === 'degraded'
            ? 'fair'
            : 'good';
    const text = `${formatDay(digest.day)}: ${dayText(digest)}`;
    return markup`<a class="${look}" href="${dayHref(site, digest)}" title="${text}" aria-label="${text}">${formatDay(digest.day).slice(-3)}</a>`;
  };
  const { year, month } = calendarOf(days[0].day);
  const weeks = Array.from(groupBy(days, weekOf), ([week, ofWeek]) => [
    markup`<a href="${site.root}${weekPath(week)}" aria-label="GPS week ${week}">${week}</a>`,
    WEEKDAYS.map((_, i) => cell(ofWeek.find(({ day }) => calendarOf(day).dayOfWeek === i))),
  ]);
  return markup`<div><h3>${MONTHS[month - 1]} ${year}</h3><div class="month">${['week', ...WEEKDAYS].map((name) => markup`<span>${name}</span>`)}${weeks}</div></div>`;
}

/** The latest months, and the earlier ones folded by year. What is usual is the median of a day's year. */
export function calendar(site: Site): Content {
  const months = [...groupBy(site.days, ({ day }) => calendarOf(day).year)].flatMap(([year, ofYear]) => {
    const usual =
      medianOf(
        ofYear.filter(({ groups }) => groups.length > 0),
        fixableOn,
      ) ?? 0;
    return Array.from(groupBy(ofYear, ({ day }) => calendarOf(day).month).values(), (days) => ({
      year,
      drawn: month(site, days, usual),
    }));
  });
  const grid = (some: typeof months): Markup => markup`<div class="months">${some.map(({ drawn }) => drawn)}</div>`;
  const earlier = [...groupBy(months.slice(0, -SHOWN_MONTHS), ({ year }) => year)].reverse();
  return [
    grid(months.slice(-SHOWN_MONTHS)),
    key([
      ['good', 'complete'],
      ['fair', 'a center is missing'],
      ['poor', `none fixable, or under ${100 * POOR_SHARE} % of the usual`],
      ['none', 'no product'],
    ]),
    earlier.map(([year, some]) => folded(`Earlier: ${year}`, grid(some))),
  ];
}

const DELIVERY_LOOKS: Record<Delivery, string> = { 'on time': 'good', late: 'fair', missing: 'poor' };

export const DELIVERY_KEY = key([
  ['good', 'on time'],
  ['fair', 'late: added by a revision'],
  ['poor', 'missing'],
  ['idle', 'no product, or not expected'],
]);

/** A mark a day. With a site, each is large and leads to its day. */
export function deliveryStrip(days: readonly DayDigest[], center: string, site?: Site): Markup {
  const marks = days.map((digest) => {
    const delivery = deliveryOf(digest, center);
    const attributes = markup`class="${delivery ? DELIVERY_LOOKS[delivery] : 'idle'}" title="${formatDay(digest.day)}${delivery && `: ${delivery}`}"`;
    return site ? markup`<a ${attributes} href="${dayHref(site, digest)}"></a>` : markup`<i ${attributes}></i>`;
  });
  return markup`<span class="strip${site && ' long'}">${marks}</span>`;
}

/** Such as "28 of 30": the days on which it was on time, of those that expected it. */
export function onTimeText(days: readonly DayDigest[], center: string): string {
  const deliveries = days.flatMap((day) => deliveryOf(day, center) ?? []);
  return `${deliveries.filter((delivery) => delivery === 'on time').length} of ${deliveries.length}`;
}
