import { existsSync } from 'node:fs';
import { mkdir, open, rename, type FileHandle } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { messageOf } from '../../src/errors.js';
import { longName } from '../../src/formats/long-name.js';
import { epochAt, formatDay, type Day, type GpsSeconds } from '../../src/gnss/time.js';
import type { Report } from '../../src/results/findings.js';
import { readRecord } from '../../src/storage/files.js';
import { replaceFile, writeFailure } from '../../src/storage/write.js';
import type { Counters } from '../../src/streams/combine/combiner.js';
import { COUNTER_MODULUS } from '../../src/streams/ssr/encode.js';
import { threadsFor } from '../threads/pool.js';
import { writeStreamDay, type StreamDayTask } from './stream-day.js';

/** What a restart goes on from. */
interface StreamState {
  schemaVersion: 1;
  /** The last epoch that is known to have been sent. */
  time: GpsSeconds;
  iodSsr: number;
  counters: Counters;
}

export const stateFolderOf = (out: string, prefix: string): string => join(out, `.phasecomb-${prefix}`);

/** The output folder of a stream: a recording and the products of each day, and the state. */
export class StreamFolder {
  readonly written: string[] = [];
  private today: { day: Day; file: string; handle: FileHandle } | undefined;
  private readonly threads = threadsFor<
    Parameters<typeof writeStreamDay>[0],
    Awaited<ReturnType<typeof writeStreamDay>>
  >('stream/stream-day', 'writeStreamDay', 1);
  private finishing = Promise.resolve();
  /** Where the run before this one ended. */
  private readonly earlierEnd: GpsSeconds;

  private constructor(
    private readonly out: string,
    private readonly products: Omit<StreamDayTask, 'files'> & { intervalSeconds: number },
    readonly state: StreamState,
    private readonly report: Report,
  ) {
    this.earlierEnd = state.time;
  }

  static async open(out: string, products: StreamFolder['products'], report: Report): Promise<StreamFolder> {
    const stored = await readRecord<StreamState>(join(stateFolderOf(out, products.prefix), 'state'), 1);
    const state: StreamState = {
      schemaVersion: 1,
      time: 0,
      counters: {},
      ...stored,
      iodSsr: stored ? (stored.iodSsr + 1) % COUNTER_MODULUS : 0,
    };
    return new StreamFolder(out, products, state, report);
  }

  saveState(): Promise<void> {
    return replaceFile(join(stateFolderOf(this.out, this.products.prefix), 'state'), JSON.stringify(this.state));
  }

  /** Begins the recording of the epoch's day, unless that is under way. Whether it has done so. */
  async turnTo(time: GpsSeconds): Promise<boolean> {
    const { day } = epochAt(time);
    if (this.today?.day === day) return false;
    await this.finishDay();
    const { prefix, intervalSeconds } = this.products;
    const file = join(this.out, formatDay(day), longName({ prefix, day }, intervalSeconds, 'SSR.rtcm3'));
    try {
      await mkdir(dirname(file), { recursive: true });
      // A restart goes on with the day's recording. If the time starts over, the earlier one is kept beside it.
      if (time <= this.earlierEnd && existsSync(file)) {
        let number = 1;
        while (existsSync(`${file}.${number}`)) number++;
        await rename(file, `${file}.${number}`);
      }
      this.today = { day, file, handle: await open(file, 'a') };
    } catch (error) {
      throw writeFailure(error, file);
    }
    this.written.push(file);
    return true;
  }

  async append(time: GpsSeconds, bytes: Buffer): Promise<void> {
    await this.today?.handle.appendFile(bytes).catch((error: unknown) => {
      throw writeFailure(error, this.today?.file ?? this.out);
    });
    this.state.time = time;
  }

  async close(): Promise<void> {
    try {
      await this.finishDay();
      await this.saveState();
    } finally {
      await this.finishing;
      await this.threads.close();
    }
  }

  /** The products are made on a thread, while the stream goes on. */
  private async finishDay(): Promise<void> {
    if (!this.today) return;
    const { day, file, handle } = this.today;
    this.today = undefined;
    await handle.close();
    this.finishing = this.finishing.then(async () => {
      const { files, findings } = await this.threads
        .run({ ...this.products, day, files: [file] })
        .catch((error: unknown) => ({
          files: [],
          findings: [
            { reason: 'input-failed' as const, message: `no products of ${formatDay(day)}: ${messageOf(error)}` },
          ],
        }));
      this.written.push(...files);
      findings.forEach(this.report);
    });
  }
}
