import { DAY_SECONDS, dayOfGpsWeek } from '../../gnss/time.js';
import { sumBy } from '../../math/collections.js';
import { taiLessUtcMicroseconds, type Rotation } from '../../products/rotation.js';
import type { Contents } from '../contents.js';
import { numbersOf, type Scanner } from '../text/scanner.js';

export const ERP_HEADING = /^\s*MJD +X\S* +Y\S* +UT1/i;

/** The three counts follow the date, four values and four sigmas, and have three columns each. */
const COUNTS = { first: 9, after: 12, width: 3 };
const MAX_POLE_MICROARCSECONDS = 1e6;

/** Reads an IGS Earth rotation file (IGSMAIL-1943). Rows are split on blanks, since their columns differ between centers. */
export function readErp(scanner: Scanner): Contents {
  let version = '1';
  while (scanner.next() && !ERP_HEADING.test(scanner.text()))
    if (/^\s*version +2\b/i.test(scanner.text())) version = '2';
  const heading = scanner
    .text()
    .trim()
    .replace(/UT1(R?) *- */i, 'UT1$1-')
    .split(/\s+/);
  const rates = ['X', 'Y'].map((axis) =>
    heading.findIndex((name) => new RegExp(`^${axis}[-_]?(RT|RATE|DOT)$`, 'i').test(name)),
  );
  const lacksTides = /^UT1R/i.test(heading[3]) || /^LODR/i.test(heading[4] ?? '');
  if (lacksTides) scanner.note('UT1 and LOD passed over: they are without the zonal tides', true);
  // Version 1 counts in units that are ten times as large.
  const unit = version === '2' ? 1 : 10;
  const rows = new Map<number, Rotation>();

  while (scanner.next()) {
    const words = scanner
      .text()
      .trim()
      .replace(/(?<=\d)-/g, ' -')
      .split(/\s+/);
    if (rows.size === 0 && !/^\d{5}\b/.test(words[0])) continue;
    const fused = sumBy(
      words.slice(COUNTS.first, COUNTS.after - 1),
      ({ length }) => Math.ceil(length / COUNTS.width) - 1,
    );
    const shift = Math.max(0, Math.min(fused, heading.length - words.length));
    const [mjd, ...values] = numbersOf(words);
    const [x, y, ut1, lod] = values.map((value) => unit * value);
    // A row with fewer fields than the heading would give one field for another.
    const isWhole =
      words.length + shift >= heading.length || (words.length + shift === COUNTS.after && !scanner.unterminated);
    const [xRate, yRate] = rates.map((place) => (place < 0 ? NaN : unit * (values.at(place - 1 - shift) ?? NaN)));
    const isSound =
      mjd >= dayOfGpsWeek(0, 0) &&
      mjd < 1e5 &&
      values.length >= 4 &&
      [
        ...values.slice(0, 4),
        ...[xRate, yRate].filter((_, i) => rates[i] >= 0 && rates[i] - shift < words.length),
      ].every(Number.isInteger) &&
      Math.hypot(x, y) < MAX_POLE_MICROARCSECONDS;
    const mayBeCut = scanner.unterminated && words.length + shift <= Math.max(COUNTS.first, ...rates) + 1;
    // The size tells UT1 − UTC, which is under a second, from UT1 − TAI more surely than the heading does.
    const offset = taiLessUtcMicroseconds(Math.floor(mjd));
    const lessTai = [ut1 / 10 - offset, ut1 / 10].find((candidate) => Math.abs(candidate + offset) < 1e6);
    if (!isWhole || !isSound || mayBeCut || lessTai === undefined) scanner.skip('unreadable date or value');
    else if (rows.has(mjd)) scanner.skip('date repeated');
    else rows.set(mjd, { x, y, xRate, yRate, ut1: lacksTides ? NaN : lessTai, lod: lacksTides ? NaN : lod / 10 });
  }
  if (rows.size === 0 && scanner.oddities.some(({ what }) => what.startsWith('record skipped')))
    scanner.fail(
      'malformed',
      `no row fits the heading's ${heading.length} fields and the units of version ${version}`,
      'Check the heading, and that the first line is "version 2". The file may also be cut.',
    );
  if (rows.size === 0) scanner.cut('before its first row');
  const inOrder = [...rows].sort(([a], [b]) => a - b);
  const day = Math.floor(inOrder[0][0]);
  return {
    version,
    erp: {
      day,
      records: inOrder.map(([mjd, rotation]) => ({ ...rotation, seconds: Math.round((mjd - day) * DAY_SECONDS) })),
    },
  };
}
