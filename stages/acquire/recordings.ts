import { PhasecombError } from '../../src/errors.js';
import { NAVIGATION_FIRST_LINE, readNavigation } from '../../src/formats/rinex-nav/read.js';
import { isRecording } from '../../src/formats/rtcm/frames.js';
import { RtcmReader } from '../../src/formats/rtcm/read.js';
import { unpacked } from '../../src/formats/text/unpack.js';
import { type Day, DAY_SECONDS, type GpsSeconds, gpsSecondsOf, today, WEEK_SECONDS } from '../../src/gnss/time.js';
import { median } from '../../src/math/statistics.js';
import type { CorrectionMessage, EphemerisMessage } from '../../src/products/stream.js';
import { plural, type Report } from '../../src/results/findings.js';
import { readBytes } from '../../src/storage/files.js';
import { placed } from '../../src/streams/ssr/ephemerides.js';

/** One center's recordings, and any that are named for their ephemerides alone. */
export interface Recordings {
  ephemerides: EphemerisMessage[];
  /** The center's first corrections, if there are any. */
  first?: { file: string; sender: string; secondsOfWeek: number };
  /** Decoded anew as they are asked for, so that a long recording takes no more room than its bytes. */
  corrections: () => Generator<CorrectionMessage>;
}

/** The center is the sender of the first corrections in the list. */
export async function readRecordings(files: readonly string[], report: Report): Promise<Recordings> {
  const ephemerides = new Map<string, EphemerisMessage>();
  const recordings: Buffer[] = [];
  let first: Recordings['first'];
  const note = (message: EphemerisMessage): void => {
    const { satellite, isFnav, elements } = message;
    ephemerides.set([satellite, isFnav, elements.week, elements.toe, elements.issue].join(), message);
  };

  for (const file of files) {
    const bytes = unpacked(await readBytes(file), file);
    if (NAVIGATION_FIRST_LINE.test(bytes.toString('latin1', 0, 100))) {
      readNavigation(bytes, file).forEach(note);
      continue;
    }
    if (!isRecording(bytes))
      throw new PhasecombError(
        'unknown-format',
        'this is neither a recording of RTCM 3 nor a RINEX 3 navigation file',
        { file, hint: 'Record the stream as it comes, without decoding it.' },
      );
    const reader = new RtcmReader();
    let opening: CorrectionMessage | undefined;
    for (const message of reader.messages(bytes, true))
      if (message.kind === 'ephemeris') note(message);
      else if (message.kind !== 'codeBias') opening ??= message;
    for (const [what, count] of reader.skipped)
      report({
        reason: what.endsWith('not used') ? 'input-oddity' : 'records-skipped',
        file,
        message: `${file}: ${what} (${plural(count, 'time')})`,
      });
    if (!opening) continue;
    const sender = `provider ${opening.provider}, solution ${opening.solution}`;
    first ??= { file, sender, secondsOfWeek: opening.secondsOfWeek };
    if (sender === first.sender) recordings.push(bytes);
    else
      report({
        reason: 'records-skipped',
        file,
        message: `${file}: only its ephemerides are used, since its corrections are of ${sender}`,
      });
  }

  return {
    ephemerides: [...ephemerides.values()],
    first,
    *corrections() {
      for (const bytes of recordings)
        for (const message of new RtcmReader().messages(bytes, true)) if (message.kind !== 'ephemeris') yield message;
    },
  };
}

/** Within half a week of a recording's start: noon of the day that is given, or else the time of the first ephemerides. */
export function startOf(day: Day | undefined, ephemerides: readonly EphemerisMessage[]): GpsSeconds {
  if (day !== undefined) return gpsSecondsOf(day, DAY_SECONDS / 2);
  if (ephemerides.length === 0)
    throw new PhasecombError('usage', 'there are no ephemerides, without which corrections mean nothing', {
      hint: 'Name a recording or a RINEX 3 navigation file that has them too.',
    });
  // GPS's week number is taken to be of the last twenty years.
  const near = gpsSecondsOf(today()) - 510 * WEEK_SECONDS;
  return median(ephemerides.slice(0, 100).map((message) => placed(message, near).toe));
}
