import { DAY_SECONDS, secondsToGpsTime } from '../../gnss/time.js';
import { addConstant, countPresent } from '../../math/series.js';
import type { ClockProduct } from '../../products/clock.js';
import { samplingSeconds } from '../../products/timeline.js';
import type { Contents, ReadOptions } from '../contents.js';
import type { Scanner } from '../text/scanner.js';
import { SeriesTable } from '../text/series-table.js';
import { readClockHeader } from './header.js';
import { StationRecords } from './stations.js';
import { EPOCH_OFFSET, SATELLITE_OFFSET, Template } from './template.js';

const OTHER_RECORDS = ['AR ', 'CR ', 'DR ', 'MS '];
const VALUES_ON_FIRST_LINE = 2;
const MAX_VALUES = 6;
/** No satellite clock is a second off, while SP3's mark for a missing one, turned into seconds, nearly is. */
const MAX_CLOCK_SECONDS = 0.999;

/** Reads RINEX clock 2.00 to 3.04. Records are split on blanks, because their columns differ between writers. */
export function readRinexClock(
  scanner: Scanner,
  { stationClocks = true, clockSigmas = true }: ReadOptions = {},
): Contents {
  const header = readClockHeader(scanner);
  const { version, timeSystem, antennaModel, frame, lanes } = header;
  const stationRecords = stationClocks ? new StationRecords(scanner) : undefined;
  const records = new Records(scanner, new SeriesTable(clockSigmas ? 2 : 1), stationRecords);
  records.readAll();

  const { day, epochs, series } = records.table.finish();
  const clockSeconds = series(0);
  if (clockSeconds.size === 0 && records.hasStations)
    scanner.fail('wrong-kind', 'it holds station clocks, and no satellite clock', "Use a center's whole clock file.");
  if (clockSeconds.size === 0) scanner.cut('before its first satellite clock, or holds none');
  const shift = secondsToGpsTime(timeSystem, day) ?? NaN;
  const stations = stationRecords?.finish(header, shift);
  const clock = {
    day,
    epochs: addConstant(epochs, shift),
    clockSeconds,
    sigmaSeconds: clockSigmas ? series(1) : undefined,
    antennaModel,
    ...(frame && { frame }),
    ...(stations && { stations }),
  };
  checkEnding(scanner, clock, records.order);
  noteSparse(scanner, clock);
  return { version, clock, lanes };
}

const isOtherRecord = (scanner: Scanner): boolean => OTHER_RECORDS.some((type) => scanner.startsWith(type));

/** The order of an epoch's satellites, which is mostly that of the epoch before. */
class Order {
  count = 0;
  countBefore = 0;
  /** Whether they have come in the same order so far. */
  isRepeated = true;
  /** By place, the three bytes of the name and the satellite's row in the table. */
  private readonly names: number[] = [];
  private readonly rows: Float64Array[][] = [];

  constructor(
    private readonly scanner: Scanner,
    private readonly table: SeriesTable,
  ) {}

  startEpoch(): void {
    this.countBefore = this.count;
    this.count = 0;
    this.isRepeated = true;
  }

  /** The row of the satellite that is named there, which takes the next place. */
  rowAt(at: number): Float64Array[] | undefined {
    const {
      count,
      scanner: { bytes },
    } = this;
    const name = (bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2];
    if (count < this.countBefore && this.names[count] === name) return this.rows[count];
    const satellite = this.scanner.satelliteAt(at);
    if (!satellite) return undefined;
    const row = this.table.row(satellite);
    if (count >= this.countBefore || this.rows[count] !== row) this.isRepeated = false;
    this.names[count] = name;
    return (this.rows[count] = row);
  }
}

class Records {
  readonly order: Order;
  hasStations = false;
  private index = -1;
  private mayContinue = false;
  private readonly template: Template;

  constructor(
    private readonly scanner: Scanner,
    readonly table: SeriesTable,
    private readonly stations?: StationRecords,
  ) {
    this.template = new Template(scanner);
    this.order = new Order(scanner, table);
  }

  readAll(): void {
    while (this.scanner.next()) this.read();
  }

  private read(): void {
    const { scanner } = this;
    const continues = this.mayContinue;
    this.mayContinue = false;
    if (!scanner.startsWith('A') && scanner.text().trim() === 'END OF FILE') {
      scanner.note('END OF FILE line passed over');
      return;
    }
    if (scanner.unterminated && !/[ED][-+]\d\d$/i.test(scanner.text())) scanner.cut('in the middle of a record');
    if (scanner.startsWith('AS ')) this.readSatellite();
    else if (isOtherRecord(scanner)) {
      this.mayContinue = this.hasStations = true;
      if (this.stations && scanner.startsWith('AR ')) this.stations.read();
      else scanner.note('station clock passed over');
    } else if (!continues || Number.isNaN(scanner.nextNumber())) scanner.skip('not a clock record');
  }

  private readSatellite(): void {
    const { scanner } = this;
    const satellite = scanner.satellite(SATELLITE_OFFSET + 1);
    scanner.cursor = scanner.start + EPOCH_OFFSET;
    const epoch = scanner.nextEpoch();
    if (!satellite || !epoch) {
      scanner.skip('unreadable satellite or epoch');
      return;
    }
    const index = this.table.indexOf(epoch);
    if (index !== this.index) this.order.startEpoch();
    this.index = index;
    this.order.rowAt(scanner.start + SATELLITE_OFFSET);
    this.order.count++;
    const count = scanner.nextNumber();
    const value = scanner.nextNumber();
    const valueEnd = scanner.cursor;
    const sigma = count > 1 ? scanner.nextNumber() : NaN;
    this.mayContinue = count > VALUES_ON_FIRST_LINE;
    if (scanner.unterminated && count > 1 && Number.isNaN(sigma)) scanner.cut('in the middle of a record');

    if (!(Number.isInteger(count) && count >= 1 && count <= MAX_VALUES && Math.abs(value) < MAX_CLOCK_SECONDS))
      scanner.skip('unreadable clock value');
    else if (!store(this.table.row(satellite), this.index, value, sigma))
      scanner.note('record skipped: satellite and epoch repeated', true);
    else if (this.template.adopt(valueEnd, scanner.cursor)) this.readAlike();
  }

  /** Stops at the first line that is unlike the template or unusual in any way, and leaves that to `read`. */
  private readAlike(): void {
    const { scanner, template, order, index } = this;
    const { length, hasSigma } = template;
    let at = scanner.following;
    for (; template.matches(at); at += length) {
      const value = template.valueAt(at);
      const sigma = hasSigma ? template.sigmaAt(at) : NaN;
      const row = order.rowAt(at + SATELLITE_OFFSET);
      const isSound = Math.abs(value) < MAX_CLOCK_SECONDS && Number.isNaN(sigma) !== hasSigma;
      if (!row || !isSound || !store(row, index, value, sigma)) break;
      order.count++;
    }
    scanner.line += (at - scanner.following) / length;
    scanner.following = at;
  }
}

/** False if the satellite has a value at this epoch already. */
function store(row: readonly Float64Array[], index: number, value: number, sigma: number): boolean {
  if (!Number.isNaN(row[0][index])) return false;
  row[0][index] = value;
  if (row.length > 1) row[1][index] = sigma;
  return true;
}

/** Where a center's densification fails, a satellite keeps the sampling of its network solution. */
function noteSparse(scanner: Scanner, { epochs, clockSeconds }: ClockProduct): void {
  for (const [satellite, values] of clockSeconds) {
    const count = countPresent(values);
    if (count < 3 || 2 * count > epochs.length + 1) continue;
    const sampling = samplingSeconds(epochs.filter((_, t) => !Number.isNaN(values[t])));
    if (sampling > samplingSeconds(epochs))
      scanner.note(`${satellite} is sparse: it has a clock only every ${sampling} s`);
  }
}

/** The format has no end mark. A cut between two lines shows as a last epoch that breaks off. */
function checkEnding(scanner: Scanner, { epochs }: ClockProduct, { count, countBefore, isRepeated }: Order): void {
  if (!isRepeated || count >= countBefore) return;
  const lastOfDay = (epochs[epochs.length - 1] + samplingSeconds(epochs)) % DAY_SECONDS <= samplingSeconds(epochs);
  const where = `in its last epoch, after ${count} of ${countBefore} satellites`;
  if (lastOfDay) scanner.note(`the file may be cut ${where}`, true);
  else scanner.cut(where);
}
