/** The body of an observation file, in any version and plain or compact, as a series of epochs. */
import { parseSatellite, type Satellite } from '../../gnss/satellites.js';
import { epochOf, fullYear, type Epoch } from '../../gnss/time.js';
import { numbersOf, type Scanner } from '../text/scanner.js';
import { Expander, indicatorOf, patched } from './compact.js';
import { expectSameSetUp, isVersion2, type ObservationHeader, readHeaderRecord } from './header.js';

export interface ObservationRecord {
  satellite: Satellite;
  line: number;
  /** One for each of the system's types, until the next epoch is read. Missing is NaN or zero. */
  values: ArrayLike<number>;
  /** The loss-of-lock indicator of one of them. */
  indicator: (type: number) => number;
}

export interface ObservationEpoch {
  epoch: Epoch;
  followsPowerFailure: boolean;
  isMoving: boolean;
  /** Whether an event has changed the header's observables since the last epoch. */
  hasNewTypes: boolean;
  records: ObservationRecord[];
}

/** Places in an epoch line, from 0. `mark` begins one that is given whole. */
const LAYOUTS = {
  version2: { mark: '&', flag: 28, satellites: 32 },
  version3: { mark: '>', flag: 31, satellites: 41 },
};
const [EPOCH_MARK, ...LABEL_STARTS] = Buffer.from('>RC');
const FIELD_WIDTH = 16;
const VERSION_2_PER_LINE = { values: 5, satellites: 12 };
const FLAGS = { powerFailure: 1, moving: 2, newSite: 3, slipList: 6 };

const HEADER_START = /^.{60}(RINEX VERSION \/ TYPE|CRINEX VERS)/;
const HEADER_ONLY = /(END OF HEADER|OBS TYPES|TYPES OF OBSERV)$/;

/** Reads up to the end of the file, or up to the next header where files were joined. */
export class EpochReader {
  private readonly isOld: boolean;
  private readonly layout: (typeof LAYOUTS)['version3'];
  private line = '';
  /** The last compact epoch's satellites as it lists them, and what restores their lines, in that order. */
  private listed = '';
  private expanders = new Map<string, Expander>();
  private readonly names = new Map<string, Satellite | undefined>();
  private hasBegun = false;
  private isMoving = false;
  private hasMoved = false;
  private hasNewTypes = false;

  constructor(
    private readonly scanner: Scanner,
    private readonly header: ObservationHeader,
  ) {
    this.isOld = isVersion2(header);
    this.layout = this.isOld ? LAYOUTS.version2 : LAYOUTS.version3;
  }

  *epochs(): Iterable<ObservationEpoch> {
    const { scanner, header, layout, isOld } = this;
    while (!this.isAtEnd() && scanner.next(true)) {
      const text = scanner.text();
      if (!text) continue;
      if (HEADER_ONLY.test(text))
        scanner.fail('malformed', 'a header comes again without its first line', 'Give the files one by one.');
      if (text.trim() === 'END OF FILE') scanner.note('END OF FILE line passed over');
      // Compact RINEX 3 reserves such lines for later use.
      else if (!(header.compact && !isOld && text.startsWith('&'))) {
        const isWhole = !header.compact || text.startsWith(layout.mark);
        this.line = isWhole ? text : patched(this.line, text);
        const epoch = this.readEpoch(isWhole);
        if (epoch) yield epoch;
      }
    }
  }

  private readEpoch(isWhole: boolean): ObservationEpoch | undefined {
    const { scanner, header, layout, line, isOld } = this;
    const [flag, count] = [line[layout.flag], line.slice(layout.flag + 1, layout.flag + 4)].map(Number);
    const isSound = (isOld || line.startsWith('>')) && line.length > layout.flag + 3 && Number.isInteger(flag + count);
    if (isSound && flag > FLAGS.slipList) scanner.fail('malformed', `the epoch flag ${flag} is unknown`);
    if (isSound && flag > FLAGS.powerFailure && flag < FLAGS.slipList) {
      this.readEvent(flag, count);
      return undefined;
    }
    const [year, ...rest] = numbersOf(
      line
        .slice(1, layout.flag - 2)
        .trim()
        .split(/ +/),
    );
    const epoch = isSound && epochOf([isOld ? fullYear(year) : year, ...rest]);
    if (!epoch) {
      // Only plain RINEX 3 marks where the next epoch begins.
      if (header.compact || isOld) scanner.fail('malformed', 'an epoch line was expected here, and is unreadable');
      scanner.skip('its epoch line is missing or unreadable');
      return undefined;
    }
    this.hasMoved ||= this.isMoving;
    this.hasBegun = true;
    if (flag === FLAGS.slipList) {
      scanner.note('list of repaired cycle slips passed over');
      if (isOld && !header.compact) this.plainRecords(count);
      else for (let i = 0; i < count; i++) this.nextLine();
      return undefined;
    }
    const records = header.compact ? this.compactRecords(count, isWhole) : this.plainRecords(count);
    const { isMoving, hasNewTypes } = this;
    this.hasNewTypes = false;
    return { epoch, followsPowerFailure: flag === FLAGS.powerFailure, isMoving, hasNewTypes, records };
  }

  /** Before the first epoch an event completes the header. Later it may change the observables, and a rover's marker. */
  private readEvent(flag: number, count: number): void {
    const { scanner, header } = this;
    if (flag === FLAGS.moving || flag === FLAGS.newSite) this.isMoving = flag === FLAGS.moving;
    const observables = (): string => JSON.stringify([[...header.types], [...header.unusable]]);
    const [site, before, last] = [{ ...header.site }, observables(), scanner.line + count];
    while (scanner.line < last) {
      this.nextLine();
      readHeaderRecord(scanner, header);
    }
    if (this.hasMoved) header.site.station = site.station;
    if (this.hasBegun) expectSameSetUp(scanner, site, header.site);
    if (observables() === before) return;
    this.hasNewTypes = true;
    this.expanders.clear();
  }

  private compactRecords(count: number, isWhole: boolean): ObservationRecord[] {
    const { scanner, line } = this;
    const names = line.slice(this.layout.satellites, this.layout.satellites + 3 * count);
    // Most epochs have the satellites of the one before, which then need not be looked up.
    const isSame = !isWhole && names === this.listed && this.expanders.size === count;
    const same = isSame ? [...this.expanders.values()] : undefined;
    const earlier = isWhole ? undefined : this.expanders;
    if (!isSame) this.expanders = new Map();
    this.listed = names;
    // The receiver's clock offset has a line of its own.
    this.nextLine();
    const records: ObservationRecord[] = [];
    for (let i = 0; i < count; i++) {
      if (!scanner.next(true)) scanner.cut('in the middle of an epoch');
      // Any first digits of a difference would read as a number.
      if (scanner.unterminated) scanner.cut('in the middle of a record');
      const expander = same?.[i] ?? this.expanderOf(names.slice(3 * i, 3 * i + 3), earlier);
      if (!expander) continue;
      if (!expander.next(scanner)) scanner.fail('malformed', 'the observations are unreadable');
      const { satellite, values, indicator } = expander;
      records.push({ satellite, line: scanner.line, values, indicator });
    }
    return records;
  }

  /** Enters a satellite in the epoch's list. */
  private expanderOf(name: string, earlier?: ReadonlyMap<string, Expander>): Expander | undefined {
    const known = this.known(name);
    if (!known) return undefined;
    const { satellite, types } = known;
    // Every later value of the file depends on this line.
    if (this.expanders.has(satellite)) this.scanner.fail('malformed', `the epoch lists ${satellite} twice`);
    const expander = earlier?.get(satellite) ?? new Expander(satellite, types, this.isOld);
    this.expanders.set(satellite, expander);
    return expander;
  }

  private plainRecords(count: number): ObservationRecord[] {
    const { scanner, isOld } = this;
    const records: ObservationRecord[] = [];
    const names = isOld ? this.listedSatellites(count) : [];
    for (let i = 0; i < count; i++) {
      if (!isOld && (scanner.bytes[scanner.following] === EPOCH_MARK || this.isAtHeader())) {
        scanner.note('an epoch has fewer satellites than it announces', true);
        break;
      }
      const text = isOld ? this.version2Record(i === count - 1) : this.nextLine();
      const known = this.known(isOld ? names[i] : text.slice(0, 3));
      const fields = isOld ? text : text.slice(3);
      const values = known && plainValues(fields, known.types);
      if (known && values)
        records.push({
          satellite: known.satellite,
          line: scanner.line,
          values,
          indicator: (type) => indicatorOf(fields.charCodeAt(FIELD_WIDTH * type + 14)),
        });
      else if (known) scanner.skip('the observations are unreadable');
    }
    return records;
  }

  private listedSatellites(count: number): string[] {
    const { satellites } = VERSION_2_PER_LINE;
    let { line } = this;
    return Array.from({ length: count }, (_, i) => {
      if (i > 0 && i % satellites === 0) line = this.nextLine();
      const at = this.layout.satellites + 3 * (i % satellites);
      return line.slice(at, at + 3);
    });
  }

  /** Its lines, joined. Editors trim the blank lines with which a file's last record ends. */
  private version2Record(isLast: boolean): string {
    const { values } = VERSION_2_PER_LINE;
    const length = Math.ceil((this.header.types.get('G')?.length ?? 0) / values);
    return Array.from({ length }, (_, i) => {
      const isTrimmed = isLast && i > 0 && this.isAtEnd() && !this.scanner.unterminated;
      if (isTrimmed) this.scanner.note('the last record lacks a line, which is taken as blank');
      return (isTrimmed ? '' : this.nextLine()).padEnd(values * FIELD_WIDTH);
    }).join('');
  }

  private isAtHeader(): boolean {
    const { bytes, following } = this.scanner;
    return (
      LABEL_STARTS.includes(bytes[following + 60]) &&
      HEADER_START.test(bytes.toString('latin1', following, following + 80))
    );
  }

  private isAtEnd(): boolean {
    return this.scanner.following >= this.scanner.bytes.length || this.isAtHeader();
  }

  /** Receivers write R00 for a satellite whose slot they do not know yet. */
  private known(name: string): { satellite: Satellite; types: number } | undefined {
    const satellite = this.names.get(name) ?? this.names.set(name, parseSatellite(name)).get(name);
    const types = satellite && this.header.types.get(satellite[0])?.length;
    if (satellite && types) return { satellite, types };
    this.scanner.skip('no satellite of a system that the header has');
    return undefined;
  }

  private nextLine(): string {
    return this.scanner.next(true) ? this.scanner.text() : this.scanner.cut('in the middle of an epoch');
  }
}

function plainValues(fields: string, count: number): number[] | undefined {
  const values: number[] = [];
  for (let at = 0; values.length < count; at += FIELD_WIDTH) {
    const text = fields.slice(at, at + 14).trim();
    if (text && !/^-?\d*\.\d{3}$/.test(text)) return undefined;
    values.push(text ? Number(text) : NaN);
  }
  return values;
}
