import type { Report } from '../../src/results/findings.js';
import { writeNew } from '../../src/storage/write.js';
import { streamDayFiles, type StreamDayTask } from './stream-day.js';

/** Writes a day of a recording as products, and returns the paths. */
export const convertStream = async (task: StreamDayTask, out: string, report: Report): Promise<string[]> =>
  writeNew(out, await streamDayFiles(task, report));
