import type { Satellite } from '../../gnss/satellites.js';
import { secondsFrom, type Day, type Epoch } from '../../gnss/time.js';
import { limitSeries } from '../../limits.js';
import { anyPresent, isAscending, missing, pick, resized } from '../../math/series.js';
import type { Timeline } from '../../products/clock.js';

/** A day at 5 min, and at 30 s. Beyond that the capacity doubles. */
const USUAL_EPOCHS = [289, 2881];

/** Gathers records that come in any order into a few series per satellite on one timeline. */
export class SeriesTable {
  private day: Day = NaN;
  private capacity = USUAL_EPOCHS[0];
  private readonly indices = new Map<number, number>();
  private readonly rows = new Map<Satellite, Float64Array[]>();

  constructor(private readonly seriesPerSatellite: number) {}

  get epochCount(): number {
    return this.indices.size;
  }

  /** Seconds from the start of the first epoch's day. */
  secondsOf(epoch: Epoch): number {
    if (Number.isNaN(this.day)) this.day = epoch.day;
    return secondsFrom(this.day, epoch);
  }

  /** The place of an epoch in every series. Rows taken before this call may be outdated by it. */
  indexOf(epoch: Epoch): number {
    const seconds = this.secondsOf(epoch);
    const index = this.indices.get(seconds) ?? this.indices.size;
    this.indices.set(seconds, index);
    this.checkSize(this.rows.size);
    if (index === this.capacity) this.grow();
    return index;
  }

  row(satellite: Satellite): Float64Array[] {
    return this.rows.get(satellite) ?? this.addRow(satellite);
  }

  /** The sorted timeline, and a function that gives one series of every satellite that has values in it. */
  finish(): Timeline & { series: (which: number) => Map<Satellite, Float64Array> } {
    const epochs = new Float64Array([...this.indices.keys()]);
    const inOrder = isAscending(epochs);
    const order = inOrder ? undefined : Int32Array.from(epochs.sort(), (seconds) => this.indices.get(seconds) ?? -1);
    const sorted = (values: Float64Array): Float64Array =>
      order ? pick(values, order) : values.subarray(0, epochs.length);
    const series = (which: number): Map<Satellite, Float64Array> =>
      new Map(
        [...this.rows.keys()]
          .sort()
          .map((satellite) => [satellite, sorted(this.row(satellite)[which])] as const)
          .filter(([, values]) => anyPresent(values)),
      );
    return { day: this.day, epochs, series };
  }

  private addRow(satellite: Satellite): Float64Array[] {
    this.checkSize(this.rows.size + 1);
    const row = Array.from({ length: this.seriesPerSatellite }, () => missing(this.capacity));
    this.rows.set(satellite, row);
    return row;
  }

  private checkSize(satellites: number): void {
    limitSeries(this.epochCount, satellites, satellites * this.seriesPerSatellite);
  }

  private grow(): void {
    this.capacity = Math.max(USUAL_EPOCHS[1], 2 * this.capacity);
    for (const row of this.rows.values()) row.forEach((values, i) => (row[i] = resized(values, this.capacity)));
  }
}
