import { PhasecombError } from '../../errors.js';
import { systemOf, type Satellite } from '../../gnss/satellites.js';
import { frequencyHz, isPhase, SPEED_OF_LIGHT, type Signal } from '../../gnss/signals.js';
import { secondsFrom, secondsToGpsTime, type Day } from '../../gnss/time.js';
import { limitSeries } from '../../limits.js';
import { mapValues } from '../../math/collections.js';
import { missing, resized } from '../../math/series.js';
import type { Observations, Tracked } from '../../products/observations.js';
import type { Contents } from '../contents.js';
import type { Scanner } from '../text/scanner.js';
import { EpochReader, type ObservationRecord } from './epochs.js';
import { readObservationHeader, type ObservationHeader } from './header.js';

/** One code or phase of one satellite, while it is read. */
interface Column extends Tracked {
  signal: Signal;
  /** Its place among the system's types. */
  type: number;
  /** Why it cannot be used. */
  unusable?: string;
  isSeen: boolean;
}

const USUAL_EPOCHS = 2880;

/** Finer data are thinned to this, which is all that a validation needs. */
const SAMPLING_SECONDS = 30;
/** A receiver that lets its clock run resets it by a millisecond or a few. */
const MAX_TAG_OFFSET_SECONDS = 0.005;
const MAX_EPOCHS = 10 * 2880;
/** The bits of the loss-of-lock indicator. */
const [LOST_LOCK, HALF_CYCLE] = [1, 2];

/** Reads the codes and phases of RINEX 2 to 4, plain or compact. */
export function readRinexObservations(scanner: Scanner): Contents {
  const header = readObservationHeader(scanner);
  const series = new Series(scanner, header);
  const epochs: number[] = [];
  let day: Day = NaN;

  for (const { epoch, followsPowerFailure, records } of new EpochReader(scanner, header).epochs()) {
    if (Number.isNaN(day)) day = epoch.day;
    const tag = secondsFrom(day, epoch) + (secondsToGpsTime(header.timeSystem, day) ?? NaN);
    const seconds = SAMPLING_SECONDS * Math.round(tag / SAMPLING_SECONDS);
    const isKept = Math.abs(tag - seconds) <= MAX_TAG_OFFSET_SECONDS && !(seconds <= epochs[epochs.length - 1]);
    const index = epochs.length;
    if (!isKept) scanner.note(`epoch passed over: repeated, or not on a ${SAMPLING_SECONDS} s mark of GPS time`);
    else if (epochs.push(seconds) > MAX_EPOCHS)
      scanner.fail('too-large', 'it has over ten days of epochs', 'Split it by day.');
    if (followsPowerFailure) series.endAllArcs(index);

    const seen = new Set<Satellite>();
    for (const record of records) {
      if (seen.has(record.satellite)) scanner.note('record skipped: satellite and epoch repeated', true, record.line);
      else series.add(record, index, isKept ? tag - seconds : undefined);
      seen.add(record.satellite);
    }
    limitSeries(epochs.length, series.columns.size, series.count);
  }
  if (Number.isNaN(day)) scanner.cut('before its first epoch');
  if (epochs.length === 0)
    scanner.fail(
      'wrong-kind',
      `no epoch is on a ${SAMPLING_SECONDS} s mark of GPS time`,
      'Use a file sampled on those.',
    );
  if (series.count === 0)
    for (const why of header.unusable.values())
      throw new PhasecombError('wrong-kind', why, { file: scanner.file, hint: 'Use the uncorrected observations.' });
  const signals = series.finish(epochs.length);
  return { version: header.version, observations: { ...header.site, day, epochs: Float64Array.from(epochs), signals } };
}

/** What the header says of a signal, or else of its whole system. */
const lookUp = <T>(map: ReadonlyMap<string, T>, [letter]: Satellite, signal: Signal): T | undefined =>
  map.get(letter + signal) ?? map.get(letter);

class Series {
  readonly columns = new Map<Satellite, Column[]>();
  count = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly header: ObservationHeader,
  ) {}

  /** A power failure also ends the arcs of satellites that are not back yet. */
  endAllArcs(index: number): void {
    for (const { slips, isSeen } of [...this.columns.values()].flat())
      if (isSeen && slips.at(-1) !== index) slips.push(index);
  }

  /** `late` is how far the tag is after its mark. Without it the epoch is not kept, and only its losses of lock count. */
  add({ satellite, line, values, indicator }: ObservationRecord, index: number, late: number | undefined): void {
    const { scales } = this.header;
    for (const column of this.columns.get(satellite) ?? this.addSatellite(satellite)) {
      const { signal, type, slips } = column;
      // RINEX writes what is missing as a blank or as zero.
      if (!values[type]) continue;
      if (column.unusable) {
        this.scanner.note(`observation of system ${satellite[0]} skipped: ${column.unusable}`, true, line);
        continue;
      }
      if (!column.isSeen) this.count++;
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
        if (index >= column.values.length) column.values = resized(column.values, Math.max(USUAL_EPOCHS, 2 * index));
        column.values[index] = value;
      }
    }
  }

  finish(epochCount: number): Observations['signals'] {
    const seen = mapValues(
      this.columns,
      (columns) =>
        new Map(
          columns
            .filter(({ isSeen }) => isSeen)
            .map(({ signal, values, slips }) => [signal, { values: resized(values, epochCount), slips }]),
        ),
    );
    return new Map([...seen].filter(([, signals]) => signals.size > 0));
  }

  private addSatellite(satellite: Satellite): Column[] {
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
    this.columns.set(satellite, columns);
    return columns;
  }
}

/** Moving a tag is setting the receiver's clock, which moves codes and phases with it  (RINEX 3.05, on time, pseudorange and phase). */
function unitsPerSecond(satellite: Satellite, signal: string): number {
  if (!isPhase(signal)) return SPEED_OF_LIGHT;
  const system = systemOf(satellite);
  return system && system !== 'R' ? frequencyHz(system, signal) : NaN;
}
