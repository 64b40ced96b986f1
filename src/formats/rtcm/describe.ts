import type { Satellite } from '../../gnss/satellites.js';
import { getOrCreate, groupBy, mapValues, sortedUnique } from '../../math/collections.js';
import type { FileDescription, PartDescription } from '../describe.js';
import type { Compression } from '../text/unpack.js';
import { RtcmReader } from './read.js';

export interface RecordingDescription extends Omit<FileDescription, 'format'> {
  format: 'RTCM 3';
  /** The count of each message number. */
  messages: Record<string, number>;
  strayBytes: number;
}

const KINDS = {
  ephemeris: 'ephemerides',
  orbit: 'orbit corrections',
  clock: 'clock corrections',
  combined: 'orbit and clock corrections',
  highRate: 'high-rate clocks',
  codeBias: 'code biases',
  phaseBias: 'phase biases',
  accuracy: 'accuracies',
  ionosphere: 'ionosphere',
};

/** What a recording holds, in brief. A recording has no lines, so its oddities are all of the first. */
export function describeRecording(bytes: Buffer, compression: Compression): RecordingDescription {
  const reader = new RtcmReader();
  const seen = new Map<
    string,
    { times: number[]; interval?: number; records: number; satellites: Set<Satellite>; signals: Set<string> }
  >();
  for (const message of reader.messages(bytes, true)) {
    const part = getOrCreate(seen, KINDS[message.kind], () => ({
      times: [],
      records: 0,
      satellites: new Set<Satellite>(),
      signals: new Set<string>(),
    }));
    const isEphemeris = message.kind === 'ephemeris';
    const time = isEphemeris ? message.elements.toe : message.secondsOfWeek;
    part.times = [part.times.at(0) ?? time, time];
    if (!isEphemeris) part.interval = Math.min(part.interval ?? Infinity, message.intervalSeconds);
    if (message.kind === 'ionosphere') {
      part.records++;
      continue;
    }
    for (const { satellite, biases } of isEphemeris ? [{ ...message, biases: [] }] : message.satellites) {
      part.records++;
      part.satellites.add(satellite);
      for (const { signal } of biases) part.signals.add(satellite[0] + signal);
    }
  }
  const parts = Array.from(seen, ([kind, { times, interval, records, satellites, signals }]): PartDescription => ({
    kind,
    span: `second ${times.join(' to ')} of the week`,
    samplingSeconds: interval,
    records,
    satellites: sortedUnique(satellites),
    signals: Object.fromEntries(
      mapValues(
        groupBy(sortedUnique(signals), (name) => name[0]),
        (names) => names.map((name) => name.slice(1)),
      ),
    ),
  }));
  const oddities = Array.from(reader.skipped, ([what, count]) => ({ what, count, line: 1, skipped: true }));
  return {
    format: 'RTCM 3',
    compression,
    parts,
    oddities,
    messages: Object.fromEntries(reader.counts),
    strayBytes: reader.strayBytes,
  };
}
