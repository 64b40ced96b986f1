import { parseSatellite } from '../../gnss/satellites.js';
import { DAY_SECONDS, epochOf, type Day } from '../../gnss/time.js';
import { keep } from '../../limits.js';
import { norm, vectorFrom } from '../../math/vector.js';
import type { LaneProduct } from '../../products/bias.js';
import type { ListedStation } from '../../products/clock.js';
import { antennaModelOf } from '../contents.js';
import type { Columns } from '../text/columns.js';
import { parseNumber } from '../text/numbers.js';
import { numbersOf, type Scanner } from '../text/scanner.js';
import { LABELS, LAYOUTS, type Layout } from './layout.js';

const PROGRAM_END = 21;
const MIN_RADIUS_METERS = 6.3e6;
const USED_LABELS = [LABELS.timeSystem, LABELS.antennaModel, LABELS.stationCount, LABELS.station];

export interface ClockHeader {
  version: string;
  timeSystem: string;
  antennaModel?: string;
  lanes?: LaneProduct;
  frame?: string;
  sites: Map<string, ListedStation>;
}

export function readClockHeader(scanner: Scanner): ClockHeader {
  scanner.next();
  const version = scanner.nextNumber();
  if (!(version >= 2 && version <= 3.04))
    scanner.fail(
      'malformed',
      `RINEX clock version ${scanner.words()[0]} is unknown`,
      'Versions 2.00 to 3.04 are read.',
    );
  // The first label shows the layout better than the version does.
  const layout = LAYOUTS[scanner.field(LAYOUTS['3.04'].label) === LABELS.version ? '3.04' : '3.00'];
  const header: ClockHeader = { version: version.toFixed(2), timeSystem: 'GPS', sites: new Map() };

  while (scanner.next()) {
    const label = scanner.field(layout.label);
    const misplaced = USED_LABELS.find((used) => used !== label && scanner.text().includes(used, layout.label[0] - 20));
    if (misplaced && label !== LABELS.comment)
      scanner.note(`header line skipped: the label ${misplaced} is not alone in its columns`, true);
    if (scanner.text().trim() === LABELS.end) return header;
    if (label === LABELS.timeSystem) header.timeSystem = scanner.timeSystem(scanner.field([1, 10]) || 'GPS');
    if (label === LABELS.antennaModel)
      header.antennaModel ??= antennaModelOf(scanner.field(sourceColumns(scanner, layout)).split(' ')[0]);
    if (label === LABELS.stationCount)
      header.frame = scanner.field([11, layout.label[0] - 1]).split(' ')[0] || undefined;
    if (label === LABELS.station) readSite(scanner, layout, header);
    if (/^WL [A-Z][ \d]\d /.test(scanner.text())) readWidelane(scanner, header);
  }
  return scanner.cut(`before ${LABELS.end}`);
}

function readSite(scanner: Scanner, { identifier, label }: Layout, { sites }: ClockHeader): void {
  const millimeters = numbersOf(scanner.field([identifier[1] + 1, label[0] - 1]).split(/\s+/));
  const meters = vectorFrom((axis) => millimeters[axis] / 1000);
  if (millimeters.length === 3 && norm(meters) > MIN_RADIUS_METERS)
    sites.set(scanner.field([1, identifier[0] - 1]).toUpperCase(), { identifier: scanner.field(identifier), meters });
  else scanner.note('station listed without a readable position');
}

/** Where a line of applied corrections names their source. A program's name may push that aside, so a model is found by its form. */
export function sourceColumns(scanner: Scanner, { antennaModel: usual }: Layout): Columns {
  const words = [...scanner.text().slice(0, usual[1]).matchAll(/\S+/g)].filter(
    (word) => word.index + word[0].length > PROGRAM_END,
  );
  const model = words.find(([word]) => /\.atx2?$/i.test(word)) ?? words.find(([word]) => antennaModelOf(word));
  return model ? [model.index + 1, usual[1]] : usual;
}

/** A CNES/CLS comment: `WL`, satellite, the day's noon, 1, the value, and the two bands as in `0102`. */
function readWidelane(scanner: Scanner, header: ClockHeader): void {
  const words = scanner.field([7, 60]).split(/\s+/);
  const satellite = parseSatellite(scanner.text().slice(3, 6));
  const day: Day | undefined = epochOf(numbersOf(words))?.day;
  const value = parseNumber(words.at(7) ?? '');
  if (!satellite || day === undefined || Number.isNaN(value)) {
    scanner.skip('unreadable WL line');
    return;
  }
  header.lanes ??= { day, clock: 'phase', records: [] };
  const start = (day - header.lanes.day) * DAY_SECONDS;
  const bands = /^0(\d)0(\d)$/
    .exec(words.at(8) ?? '')
    ?.slice(1)
    .join('');
  // CNES/CLS counts the widelane as N2 − N1 (Schaer et al. 2021, equation 36).
  keep(header.lanes.records, { satellite, lane: 'widelane', cycles: -value, bands, start, end: start + DAY_SECONDS });
}
