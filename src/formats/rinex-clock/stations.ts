import { PhasecombError } from '../../errors.js';
import type { StationClocks } from '../../products/clock.js';
import { Scanner } from '../text/scanner.js';
import { SeriesTable } from '../text/series-table.js';
import type { ClockHeader } from './header.js';

/** Receivers let their clocks run off by milliseconds, and a few by much more. */
const MAX_CLOCK_SECONDS = 0.999;

/** Gathers the AR records of a clock file. A bad one costs only itself, and too many cost only the stations. */
export class StationRecords {
  private table?: SeriesTable = new SeriesTable(2);

  constructor(private readonly scanner: Scanner) {}

  read(): void {
    const { scanner, table } = this;
    if (!table) return;
    const name = /^AR ([\w-]{1,9}) /.exec(scanner.bytes.toString('latin1', scanner.start, scanner.start + 13))?.[1];
    scanner.cursor = scanner.start + 'AR '.length + (name?.length ?? 0);
    const epoch = scanner.nextEpoch();
    const [count, value] = [scanner.nextNumber(), scanner.nextNumber()];
    const sigma = count > 1 ? scanner.nextNumber() : NaN;
    if (!name || !epoch || !(Number.isInteger(count) && count >= 1 && Math.abs(value) < MAX_CLOCK_SECONDS)) {
      scanner.skip('unreadable station clock');
      return;
    }
    try {
      const index = table.indexOf(epoch);
      const [values, sigmas] = table.row(name.toUpperCase());
      if (Number.isNaN(values[index])) [values[index], sigmas[index]] = [value, sigma];
      else scanner.note('record skipped: station and epoch repeated', true);
    } catch (error) {
      if (!(error instanceof PhasecombError)) throw error;
      scanner.note('station clocks passed over: there are too many', true);
      this.table = undefined;
    }
  }

  finish({ sites }: ClockHeader, shiftSeconds: number): StationClocks | undefined {
    if (!this.table?.epochCount) return undefined;
    const { day, epochs, series } = this.table.finish();
    return {
      day,
      epochs: epochs.map((seconds) => seconds + shiftSeconds),
      clockSeconds: series(0),
      sigmaSeconds: series(1),
      sites,
    };
  }
}
