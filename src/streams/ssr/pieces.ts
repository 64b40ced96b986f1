/** Recordings in pieces whose time runs forward, and those pieces joined. */

import { Deframer, frameEnd } from '../../formats/rtcm/frames.js';
import { RtcmReader } from '../../formats/rtcm/read.js';
import type { GpsSeconds } from '../../gnss/time.js';
import { groupBy, maxBy } from '../../math/collections.js';
import type { EphemerisMessage, IonosphereMessage, SsrMessage } from '../../products/stream.js';
import { joinInTime } from '../../products/timeline.js';
import { inWeekOf, placedRecently, VALID_SECONDS } from './ephemerides.js';
import { hasClocks, READ_AHEAD_SECONDS } from './feed.js';

/** Until it is dated, its times are right but for whole weeks. */
export interface Piece {
  bytes: Buffer;
  start: GpsSeconds;
  end: GpsSeconds;
}

export interface Recording {
  pieces: Piece[];
  ephemerides: EphemerisMessage[];
  /** Its first corrections with an epoch. */
  opening?: SsrMessage;
  skipped: Map<string, number>;
}

/** A new piece begins where a system's clocks go back by more than a feed reads ahead. */
export function scanRecording(bytes: Buffer): Recording {
  const reader = new RtcmReader();
  const recording: Omit<Recording, 'skipped'> = { pieces: [], ephemerides: [] };
  const newest = new Map<string, GpsSeconds>();
  let piece: Piece | undefined;
  let model: IonosphereMessage | undefined;
  let [from, inOrderTo, at] = [0, 0, 0];
  for (const payload of new Deframer().payloads(bytes, true))
    for (const message of reader.messages(bytes.subarray(at, (at = frameEnd(payload, bytes))), true)) {
      if (message.kind === 'ephemeris') recording.ephemerides.push(message);
      if (message.kind === 'ionosphere') model ??= message;
      if (message.kind === 'ephemeris' || message.kind === 'codeBias' || message.kind === 'ionosphere') continue;
      recording.opening ??= message;
      const time = inWeekOf(piece?.end ?? 0, message.secondsOfWeek);
      const series = `${message.provider} ${message.solution} ${message.system}`;
      const goesBack = time < (newest.get(series) ?? -Infinity) - READ_AHEAD_SECONDS;
      if (!goesBack) inOrderTo = at;
      if (piece && !hasClocks(message)) continue;
      if (piece && goesBack) {
        piece.bytes = bytes.subarray(from, inOrderTo);
        [piece, from, inOrderTo] = [undefined, inOrderTo, at];
        newest.clear();
      }
      if (!piece) recording.pieces.push((piece = { bytes: bytes.subarray(from), start: time, end: time }));
      piece.end = Math.max(piece.end, time);
      if (hasClocks(message)) newest.set(series, Math.max(time, newest.get(series) ?? time));
    }
  // A model of the ionosphere may be older than the recording, and dates only one that has nothing else.
  if (model && !piece) {
    const start = inWeekOf(0, model.secondsOfWeek);
    [recording.opening, recording.pieces] = [model, [{ bytes, start, end: start }]];
  }
  // What follows the last frame may be a cut one, which is counted.
  reader.messages(bytes.subarray(at), true).next();
  return { ...recording, skipped: reader.skipped };
}

/**
 * No correction has its week. A piece is of the week in which the ephemerides cover its start: those of its recording, or else
 * the `others`. Where several weeks or none do, it is of that nearest to the piece before it.
 */
export function datedPieces(recordings: readonly Recording[], others: readonly EphemerisMessage[]): Piece[][] {
  const toesOf = (messages: readonly EphemerisMessage[]): GpsSeconds[] =>
    messages.map((message) => placedRecently(message).toe);
  const otherToes = toesOf(others);
  let before = otherToes.at(0) ?? 0;
  return recordings.map(({ pieces, ephemerides }) => {
    const toes = ephemerides.length > 0 ? toesOf(ephemerides) : otherToes;
    return pieces.map((piece) => {
      const covering = toes.filter((toe) => Math.abs(inWeekOf(toe, piece.start) - toe) <= VALID_SECONDS);
      const weeks = [...groupBy(covering, (toe) => inWeekOf(toe, piece.start))];
      // Casters go on sending the last ephemeris of a satellite that is out of service.
      const most = Math.max(...weeks.map(([, { length }]) => length));
      const starts = weeks.filter(([, { length }]) => 2 * length >= most).map(([start]) => start);
      const start = maxBy(starts, (time) => -Math.abs(time - before)) ?? inWeekOf(before, piece.start);
      before = start + piece.end - piece.start;
      return { bytes: piece.bytes, start, end: before };
    });
  });
}

function* correctionsOf({ bytes, start }: Piece): Generator<{ time: GpsSeconds; message: SsrMessage }> {
  let time = start;
  for (const message of new RtcmReader().messages(bytes, true)) {
    if (message.kind === 'ephemeris') continue;
    // Code biases and the ionosphere keep the epoch at which they were made, which may be long ago.
    if (message.kind !== 'codeBias' && message.kind !== 'ionosphere') time = inWeekOf(time, message.secondsOfWeek);
    yield { time, message };
  }
}

/** The corrections of dated pieces in time order. A system's satellites may be spread over several messages of one epoch. */
export function* joinedCorrections(pieces: readonly Piece[]): Generator<SsrMessage> {
  for (const { message } of joinInTime(
    pieces.map(correctionsOf),
    ({ time }) => time,
    ({ message }) =>
      message.kind === 'ionosphere'
        ? `${message.kind} ${message.secondsOfWeek} ${message.layers[0].heightMeters}`
        : `${message.kind} ${message.satellites.at(0)?.satellite ?? ''}`,
  ))
    yield message;
}
