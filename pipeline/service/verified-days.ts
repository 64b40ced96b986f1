/**
 * What earlier runs found to be up to date, so that a day whose files nobody has touched is not read again. It only saves
 * time: a record that is missing, damaged or of another release counts as empty.
 */
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { calendarOf, type Day } from '../../src/gnss/time.js';
import type { PeriodDay } from '../../src/results/period.js';
import { sha256 } from '../../src/storage/files.js';
import { replaceFile } from '../../src/storage/write.js';
import { PROGRAM } from '../program.js';
import type { Age } from './manifest.js';
import type { ProductFolder } from './product-folder.js';

export interface VerifiedDay {
  /** The stamps of its published files, and of those of the day before. */
  published: string;
  before: string;
  /** The stamp of its input files and settings. A frozen day's are not looked at. */
  inputs?: string;
  age: Age;
  row: PeriodDay;
}

type Year = Partial<Record<Day, VerifiedDay>>;

const VERSION = 1;

/** A record is this line, and then the days. */
const headOf = (body: Uint8Array | string): string =>
  JSON.stringify({ schemaVersion: VERSION, program: PROGRAM, sha256: sha256(body) });

/** A file a year, so that a week's run reads no more in an old folder than in a new one. */
export class VerifiedDays {
  private readonly years = new Map<number, Year>();
  private readonly changedYears = new Set<number>();
  /** Each is taken before the day is read, so that no change can come between the check and its stamp. */
  private readonly stamps = new Map<Day, string | undefined>();

  constructor(private readonly folder: ProductFolder) {}

  /** Looks at a day's published files. That must come before all else that is asked of the day. */
  async look(day: Day): Promise<void> {
    const { year } = calendarOf(day);
    if (!this.years.has(year)) this.years.set(year, await this.read(year));
    this.stamps.set(day, this.folder.stampOf(day));
  }

  /** For a day that this run writes. The next run verifies it. */
  forget(day: Day): void {
    this.stamps.delete(day);
  }

  /** What is known of a day, if its published files are as they were. */
  ofDay(day: Day): VerifiedDay | undefined {
    const known = this.years.get(calendarOf(day).year)?.[day];
    return known?.published === this.stamps.get(day) ? known : undefined;
  }

  /** The same, if those of the day before are too, so that its claims of continuity still hold. */
  inChain(day: Day): VerifiedDay | undefined {
    const known = this.ofDay(day);
    return known?.before === this.stamps.get(day - 1) ? known : undefined;
  }

  add(day: Day, facts: Omit<VerifiedDay, 'published' | 'before'>): void {
    const { year } = calendarOf(day);
    const [days, published, before] = [this.years.get(year), this.stamps.get(day), this.stamps.get(day - 1)];
    if (!days || !published || !before) return;
    const verified = { published, before, ...facts };
    if (JSON.stringify(days[day]) === JSON.stringify(verified)) return;
    days[day] = verified;
    this.changedYears.add(year);
  }

  async save(): Promise<void> {
    for (const year of this.changedYears) {
      const body = JSON.stringify(this.years.get(year));
      await replaceFile(this.fileOf(year), `${headOf(body)}\n${body}`);
    }
  }

  private async read(year: number): Promise<Year> {
    const bytes = await readFile(this.fileOf(year)).catch(() => Buffer.alloc(0));
    const headEnd = bytes.indexOf('\n');
    const body = bytes.subarray(headEnd + 1);
    return bytes.toString('utf8', 0, headEnd) === headOf(body) ? (JSON.parse(body.toString()) as Year) : {};
  }

  private fileOf(year: number): string {
    return join(this.folder.stateFolder, `${this.folder.prefix}-${year}.verified`);
  }
}
