import { PhasecombError } from '../../errors.js';
import { systemOf, type Satellite } from '../../gnss/satellites.js';
import { frequencyHz, isPhase, SPEED_OF_LIGHT, type Signal } from '../../gnss/signals.js';
import { secondsFrom, secondsToGpsTime, type Day } from '../../gnss/time.js';
import { limitSeries } from '../../limits.js';
import { mapValues } from '../../math/collections.js';
import { missing, resized } from '../../math/series.js';
import { joinObservations, type Observations, type Tracked } from '../../products/observations.js';
import type { Contents } from '../contents.js';
import type { Scanner } from '../text/scanner.js';
import { EpochReader, type ObservationEpoch, type ObservationRecord } from './epochs.js';
import { expectSameSetUp, type ObservationHeader, readObservationHeader } from './header.js';

/** One code or phase of one satellite, while it is read. */
interface Column extends Tracked {
  signal: Signal;
  /** Its place among the system's types. */
  type: number;
  /** Why it cannot be used. */
  unusable?: string;
  isSeen: boolean;
}

interface SatelliteColumns {
  columns: Column[];
  /** The last turn in which it had a record. */
  turn: number;
}

/** The room that a column begins with. A file may have many short pieces. */
const FIRST_EPOCHS = 48;

/** Finer data are thinned to this, which is all that a validation needs. */
const SAMPLING_SECONDS = 30;
/** A receiver that never steers its clock is tenths of a second off after a day. Data of 1 Hz always have an epoch this near. */
const MAX_TAG_OFFSET_SECONDS = 0.5;
const DAY_EPOCHS = 2880;
const MAX_EPOCHS = 10 * DAY_EPOCHS;
/** The bits of the loss-of-lock indicator. */
const [LOST_LOCK, HALF_CYCLE] = [1, 2];

/** Reads the codes and phases of RINEX 2 to 4, plain or compact. A new header, new observables or a step back in time begin a new piece. */
export function readRinexObservations(scanner: Scanner): Contents {
  const pieces: Observations[] = [];
  const size = { epochs: 0, satellites: new Set<Satellite>(), series: new Set<string>() };
  let first: ObservationHeader | undefined;
  let day: Day = NaN;
  do {
    const header = readObservationHeader(scanner);
    expectSameSetUp(scanner, (first ??= header).site, header.site);
    let piece = new Piece(scanner, header, size);
    for (const block of new EpochReader(scanner, header).epochs()) {
      if (Number.isNaN(day)) day = block.epoch.day;
      const tag = secondsFrom(day, block.epoch) + (secondsToGpsTime(header.timeSystem, block.epoch.day) ?? NaN);
      if (block.hasNewTypes || piece.isPast(tag)) {
        pieces.push(...piece.finish(day));
        piece = new Piece(scanner, header, size);
      }
      piece.addEpoch(tag, block);
    }
    pieces.push(...piece.finish(day));
  } while (scanner.following < scanner.bytes.length);

  if (Number.isNaN(day)) scanner.cut('before its first epoch');
  if (pieces.length === 0)
    scanner.fail(
      'wrong-kind',
      `no epoch is on a ${SAMPLING_SECONDS} s mark of GPS time`,
      'Use a file sampled on those.',
    );
  if (size.series.size === 0)
    for (const why of first.unusable.values())
      throw new PhasecombError('wrong-kind', why, { file: scanner.file, hint: 'Use the uncorrected observations.' });
  const observations = joinObservations(day, pieces);
  if (observations.epochs.length < size.epochs)
    scanner.note('epochs are repeated, and the piece that begins first counts');
  return { version: first.version, observations };
}

/** Most files end with their day, so a column stops there before it grows on. */
const roomFor = (index: number): number =>
  Math.min(Math.max(FIRST_EPOCHS, 8 * index), index < DAY_EPOCHS ? DAY_EPOCHS : 4 * index);

const markOf = (tag: number): number => SAMPLING_SECONDS * Math.round(tag / SAMPLING_SECONDS);

/** What the header says of a signal, or else of its whole system. */
const lookUp = <T>(map: ReadonlyMap<string, T>, [letter]: Satellite, signal: Signal): T | undefined =>
  map.get(letter + signal) ?? map.get(letter);

/** Epochs in rising order, with one list of observables. */
class Piece {
  private readonly satellites = new Map<Satellite, SatelliteColumns>();
  /** Counts the epochs that were read, kept or not. */
  private turn = 0;
  private readonly epochs: number[] = [];
  /** How far the last epoch's tag is from its mark. */
  private offset = Infinity;
  private isMoving = false;

  /** `size` is that of the whole file so far. */
  constructor(
    private readonly scanner: Scanner,
    private readonly header: ObservationHeader,
    private readonly size: { epochs: number; satellites: Set<Satellite>; series: Set<string> },
  ) {}

  isPast(tag: number): boolean {
    return markOf(tag) < this.epochs[this.epochs.length - 1];
  }

  /** Of the epochs around a mark, the nearest is kept. */
  addEpoch(tag: number, { followsPowerFailure, isMoving, records }: ObservationEpoch): void {
    const { scanner, epochs, size } = this;
    const mark = markOf(tag);
    const [offset, isTaken] = [Math.abs(tag - mark), mark === epochs.at(-1)];
    const isKept = isTaken ? offset < this.offset : offset <= MAX_TAG_OFFSET_SECONDS;
    if (isTaken || !isKept)
      scanner.note(`epoch passed over: repeated, or not on a ${SAMPLING_SECONDS} s mark of GPS time`);
    const index = epochs.length - Number(isKept && isTaken);
    if (isKept) [epochs[index], this.offset] = [mark, offset];
    if (isKept && isTaken) for (const { values } of this.allColumns()) values.fill(NaN, index, index + 1);
    if (isKept && !isTaken && ++size.epochs > MAX_EPOCHS)
      scanner.fail('too-large', 'it has over ten days of epochs', 'Split it by day.');
    if (followsPowerFailure) this.endAllArcs(index);
    this.isMoving ||= isMoving;

    this.turn++;
    for (const record of records) {
      const satellite = this.satellites.get(record.satellite) ?? this.addSatellite(record.satellite);
      if (satellite.turn === this.turn) scanner.note('record skipped: satellite and epoch repeated', true, record.line);
      else this.add(record, satellite.columns, index, isKept ? tag - mark : undefined);
      satellite.turn = this.turn;
    }
    limitSeries(size.epochs, size.satellites.size, size.series.size);
  }

  private allColumns(): Column[] {
    return [...this.satellites.values()].flatMap(({ columns }) => columns);
  }

  /** A power failure also ends the arcs of satellites that are not back yet. */
  private endAllArcs(index: number): void {
    for (const { slips, isSeen } of this.allColumns()) if (isSeen && slips.at(-1) !== index) slips.push(index);
  }

  /** `late` is how far the tag is after its mark. Without it the epoch is not kept, and only its losses of lock count. */
  private add(
    { satellite, line, values, indicator }: ObservationRecord,
    columns: readonly Column[],
    index: number,
    late: number | undefined,
  ): void {
    const { scales } = this.header;
    for (const column of columns) {
      const { signal, type, slips } = column;
      // RINEX writes what is missing as a blank or as zero.
      if (!values[type]) continue;
      if (column.unusable) {
        this.scanner.note(`observation of system ${satellite[0]} skipped: ${column.unusable}`, true, line);
        continue;
      }
      if (!column.isSeen) this.size.series.add(satellite + signal);
      column.isSeen = true;
      const flags = indicator(type);
      if (flags & LOST_LOCK && slips.at(-1) !== index) slips.push(index);
      if (late === undefined) continue;
      // An event may bring another scale.
      const scale = scales.size > 0 ? (lookUp(scales, satellite, signal) ?? 1) : 1;
      const value = values[type] / scale - (late && late * unitsPerSecond(satellite, signal));
      if (flags & HALF_CYCLE && isPhase(signal))
        this.scanner.note('phase skipped: it may be off by half a cycle', true, line);
      else if (Number.isNaN(value))
        this.scanner.note('phase passed over: off the mark, and of an unknown frequency', false, line);
      else {
        if (index >= column.values.length) column.values = resized(column.values, roomFor(index));
        column.values[index] = value;
      }
    }
  }

  /** Nothing, if it has no epoch. */
  finish(day: Day): Observations[] {
    const { header, epochs, isMoving } = this;
    if (epochs.length === 0) return [];
    const seen = mapValues(
      this.satellites,
      ({ columns }) =>
        new Map(
          columns
            .filter(({ isSeen }) => isSeen)
            .map(({ signal, values, slips }) => [signal, { values: resized(values, epochs.length), slips }]),
        ),
    );
    const signals = new Map([...seen].filter(([, tracked]) => tracked.size > 0));
    return [{ ...header.site, ...(isMoving && { isMoving }), day, epochs: Float64Array.from(epochs), signals }];
  }

  private addSatellite(satellite: Satellite): SatelliteColumns {
    const { types, unusable } = this.header;
    const letter = satellite[0];

    const columns = (types.get(letter) ?? [])
      .map((signal, type): Column => ({
        signal,
        type,

        unusable: lookUp(unusable, satellite, signal),
        isSeen: false,
        values: missing(0),
        slips: [],
      }))
      .filter(({ signal }) => 'CL'.includes(signal[0]));
    const added = { columns, turn: 0 };
    this.satellites.set(satellite, added);
    this.size.satellites.add(satellite);
    return added;
  }
}

/** Moving a tag is setting the receiver's clock, which moves codes and phases with it  (RINEX 3.05, on time, pseudorange and phase). */
function unitsPerSecond(satellite: Satellite, signal: string): number {
  if (!isPhase(signal)) return SPEED_OF_LIGHT;
  const system = systemOf(satellite);
  return system && system !== 'R' ? frequencyHz(system, signal) : NaN;
}
