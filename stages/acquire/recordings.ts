import { PhasecombError } from '../../src/errors.js';
import { isNavigation, readNavigation } from '../../src/formats/rinex-nav/read.js';
import { isRecording } from '../../src/formats/rtcm/frames.js';
import { decode } from '../../src/formats/text/decode.js';
import { unpacked } from '../../src/formats/text/unpack.js';
import { type Day, DAY_SECONDS, type GpsSeconds, gpsSecondsOf, WEEK_SECONDS } from '../../src/gnss/time.js';
import { median } from '../../src/math/statistics.js';
import type { EphemerisMessage, SsrMessage } from '../../src/products/stream.js';
import { inTimeOrder } from '../../src/products/timeline.js';
import { oddityFindings, plural, type Report } from '../../src/results/findings.js';
import { readBytes } from '../../src/storage/files.js';
import { EphemerisCopies } from '../../src/streams/ssr/copies.js';
import { placedRecently, withWeekOfToe } from '../../src/streams/ssr/ephemerides.js';
import { datedPieces, joinedCorrections, type Recording, scanRecording } from '../../src/streams/ssr/pieces.js';

/** One center's recordings, and any that are named for their ephemerides alone. */
export interface Recordings {
  ephemerides: EphemerisMessage[];
  /** The center's first corrections, if there are any. */
  first?: { file: string; secondsOfWeek: number };
  /** Decoded anew as they are asked for, so that a long recording takes no more room than its bytes. */
  corrections: () => Generator<SsrMessage>;
}

/** A navigation file is a recording of ephemerides alone. */
async function readRecording(file: string, report: Report): Promise<Recording & { file: string; isRtcm: boolean }> {
  const bytes = unpacked(await readBytes(file), file);
  if (isRecording(bytes)) {
    const recording = scanRecording(bytes);
    for (const [what, count] of recording.skipped)
      report({
        reason: what.endsWith('not used') ? 'input-oddity' : 'records-skipped',
        file,
        message: `${file}: ${what} (${plural(count, 'time')})`,
      });
    if (recording.pieces.length > 1)
      report({
        reason: 'input-oddity',
        file,
        message: `${file}: its time goes backward, so its ${recording.pieces.length} pieces are put in order`,
      });
    return { ...recording, file, isRtcm: true };
  }
  const { text } = decode(bytes, file);
  if (!isNavigation(text))
    throw new PhasecombError('unknown-format', 'this is neither a recording of RTCM 3 nor a RINEX navigation file', {
      file,
      hint: 'Record the stream as it comes, without decoding it.',
    });
  const navigation = readNavigation(text, file);
  oddityFindings(navigation, file).forEach(report);
  return { ephemerides: navigation.ephemerides, pieces: [], skipped: new Map(), file, isRtcm: false };
}

/** The center is the sender of the first corrections in the list. Its recordings may come in any order. */
export async function readRecordings(files: readonly string[], report: Report): Promise<Recordings> {
  const recordings = [];
  for (const file of files) recordings.push(await readRecording(file, report));
  const all = recordings.flatMap(({ ephemerides }) => ephemerides);
  for (const recording of recordings)
    if (recording.isRtcm) recording.ephemerides = withWeekOfToe(recording.ephemerides, all);

  const sent = recordings.flatMap(({ opening, ...recording }) =>
    opening ? { ...recording, sender: `provider ${opening.provider}, solution ${opening.solution}` } : [],
  );
  const ofCenter = sent.filter(({ sender }) => sender === sent[0].sender);
  for (const { file, sender } of sent)
    if (sender !== sent[0].sender)
      report({
        reason: 'records-skipped',
        file,
        message: `${file}: only its ephemerides are used, since its corrections are of ${sender}`,
      });
  const dated = datedPieces(
    ofCenter,
    recordings.flatMap(({ ephemerides }) => ephemerides),
  ).flatMap((pieces, i) => pieces.map((piece) => ({ ...piece, file: ofCenter[i].file })));
  const earliest = inTimeOrder(dated, ({ start }) => start).at(0);

  // The first ephemerides tell `startOf` the week.
  const copies = new EphemerisCopies();
  for (const { ephemerides, isRtcm } of recordings.toSorted(
    (a, b) => Number(b.file === earliest?.file) - Number(a.file === earliest?.file),
  ))
    for (const message of ephemerides) copies.add(message, isRtcm);
  return {
    ephemerides: copies.agreed(report),
    first: earliest && {
      file: sent[0].file,
      secondsOfWeek: earliest.start - WEEK_SECONDS * Math.floor(earliest.start / WEEK_SECONDS),
    },
    corrections: () => joinedCorrections(dated),
  };
}

/** Within half a week of a recording's start: noon of the day that is given, or else the time of the first ephemerides. */
export function startOf(day: Day | undefined, ephemerides: readonly EphemerisMessage[]): GpsSeconds {
  if (day !== undefined) return gpsSecondsOf(day, DAY_SECONDS / 2);
  if (ephemerides.length === 0)
    throw new PhasecombError('usage', 'there are no ephemerides, without which corrections mean nothing', {
      hint: 'Name a recording or a RINEX navigation file that has them too.',
    });
  return median(ephemerides.slice(0, 100).map((message) => placedRecently(message).toe));
}
