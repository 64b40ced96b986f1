import { basename, dirname, join } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import { writeBiasSinex } from '../../src/formats/bias-sinex/write.js';
import { longName, longNameStem } from '../../src/formats/long-name.js';
import { writeOrbex } from '../../src/formats/orbex/write.js';
import type { ClockVersion } from '../../src/formats/rinex-clock/layout.js';
import { writeRinexClock } from '../../src/formats/rinex-clock/write.js';
import { writeSp3 } from '../../src/formats/sp3/write.js';
import { epochAt, formatDay, type Day } from '../../src/gnss/time.js';
import type { ReferencePoint } from '../../src/products/stream.js';
import { samplingSeconds } from '../../src/products/timeline.js';
import type { Finding, Report } from '../../src/results/findings.js';
import { swapIn } from '../../src/storage/folder-swap.js';
import type { FileContent } from '../../src/storage/write.js';
import { Ephemerides, inWeekOf } from '../../src/streams/ssr/ephemerides.js';
import { Feed } from '../../src/streams/ssr/feed.js';
import { pointByName } from '../../src/streams/ssr/reference-point.js';
import { CLOCK_SECONDS, streamDay } from '../../src/streams/ssr/to-products.js';
import { readRecordings, startOf } from '../../stages/acquire/recordings.js';
import { creationTime, PROGRAM } from '../program.js';
import { noticeBoard } from './notices.js';
import { moverFor, tablesOf, type TableFiles } from './tables.js';

/** Plain data, so that it can go to a thread. */
export interface StreamDayTask extends TableFiles {
  files: readonly string[];
  /** By default that of the first corrections. */
  day?: Day;
  referencePoint?: ReferencePoint;
  reversedBiases?: boolean;
  prefix: string;
  clockVersion: ClockVersion;
  /** It is our own stream, and keeps the rules of a combined day. */
  isCombined?: boolean;
}

/** The files that a day of a recording gives. */
export async function streamDayFiles(task: StreamDayTask, report: Report): Promise<FileContent[]> {
  const [recordings, tables] = [await readRecordings(task.files, report), await tablesOf(task, report)];
  const { first } = recordings;
  if (!first)
    throw new PhasecombError('wrong-kind', 'these files hold no corrections', {
      hint: 'Name a recording of an SSR stream.',
    });
  const start = startOf(undefined, recordings.ephemerides);
  const day = task.day ?? epochAt(inWeekOf(start, first.secondsOfWeek)).day;
  const near = startOf(day, recordings.ephemerides);
  const ephemerides = new Ephemerides();
  for (const message of recordings.ephemerides) ephemerides.add(message, near);

  const { notice, flush } = noticeBoard(report);
  const from = task.referencePoint ?? pointByName(basename(first.file));
  const to = tables.antennas.length > 0 ? 'center-of-mass' : from;
  const feed = new Feed({
    name: '',
    near,
    ephemerides,
    notice,
    mover: moverFor(from, to, tables, notice),
    metadata: tables.metadata,
    reversedBiases: task.reversedBiases,
    recorded: recordings.corrections(),
  });
  const products = streamDay(feed, day, task.isCombined ?? false);
  flush();
  if (!products)
    throw new PhasecombError('wrong-day', `no satellite has corrections and their ephemeris on ${formatDay(day)}`, {
      file: first.file,
      hint: `The ephemerides are of ${formatDay(epochAt(start).day)}.`,
    });

  const { orbit, clock, biases, attitude, shortened } = products;
  const ofAntenna = to !== 'center-of-mass';
  if (ofAntenna)
    report({
      reason: 'antenna-missing',
      message:
        'without an ANTEX file the positions stay those of the antennas. The SP3 file says so, but other programs will not notice',
    });
  if (shortened.length > 0)
    report({
      reason: 'biases-unusable',
      message: `${shortened.join(' ')}: the whole cycles change within the day, so only the longest interval has phase biases`,
    });
  const { prefix, clockVersion: version } = task;
  const provenance = {
    agency: prefix.slice(0, 3),
    program: PROGRAM,
    created: creationTime(),
    comments: ['From a real-time stream', 'A satellite without phase biases is not fixable'],
  };
  const file = (sampling: number, ending: string, bytes: Buffer): FileContent => ({
    name: longName({ prefix, day }, sampling, ending),
    bytes,
  });
  return [
    file(
      samplingSeconds(orbit.epochs) || CLOCK_SECONDS,
      'ORB.SP3',
      writeSp3({ ...orbit, ofAntenna }, clock, provenance),
    ),
    file(CLOCK_SECONDS, 'CLK.CLK', writeRinexClock(clock, provenance, { version })),
    ...(biases ? [file(CLOCK_SECONDS, 'OSB.BIA', writeBiasSinex(biases, provenance))] : []),
    ...(attitude ? [file(CLOCK_SECONDS, 'ATT.OBX', writeOrbex(attitude, provenance))] : []),
  ];
}

/** Puts a day's products beside its recording. A failure costs only them, since they can be made again. */
export async function writeStreamDay(
  task: StreamDayTask & { day: Day },
): Promise<{ files: string[]; findings: Finding[] }> {
  const findings: Finding[] = [];
  const folder = dirname(task.files[0]);
  try {
    const files = await streamDayFiles(task, (finding) => findings.push(finding));
    await swapIn(folder, files, (name) => name.startsWith(longNameStem(task)) && !name.includes('.rtcm3'));
    return { files: files.map(({ name }) => join(folder, name)), findings };
  } catch (error) {
    if (!(error instanceof PhasecombError)) throw error;
    return {
      files: [],
      findings: [
        ...findings,
        { reason: 'input-failed', message: `no products of ${formatDay(task.day)}: ${error.message}` },
      ],
    };
  }
}
