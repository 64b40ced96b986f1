import { WEEK_SECONDS, zeroPad } from '../../gnss/time.js';
import type {
  CorrectionMessage,
  SatelliteCorrection,
  Sender,
  SignalBias,
  StreamMessage,
} from '../../products/stream.js';
import { BitReader } from './bits.js';
import { Deframer } from './frames.js';
import { IONOSPHERE_NUMBERS, readIonosphere } from './ionosphere.js';
import {
  type CorrectionLayout,
  CORRECTIONS,
  EPHEMERIDES,
  IGS_NUMBER,
  IGS_TYPE,
  INTERVALS_SECONDS,
  NUMBER,
} from './layouts.js';

/** Turns the bytes of one RTCM 3 stream into messages, and counts all that it meets. Nothing in them makes it fail. */
export class RtcmReader {
  /** By message number. */
  readonly counts = new Map<number, number>();
  private readonly skips = new Map<string, number>();
  private readonly frames = new Deframer();

  get strayBytes(): number {
    return this.frames.strayBytes;
  }

  /** What was passed over, and how often. */
  get skipped(): Map<string, number> {
    return new Map(
      [['a damaged or cut frame', this.frames.damaged] as const, ...this.skips].filter(([, count]) => count > 0),
    );
  }

  *messages(chunk: Buffer, isLast = false): Generator<StreamMessage> {
    for (const payload of this.frames.payloads(chunk, isLast)) {
      const message = this.decode(payload);
      if (typeof message === 'string') this.skip(message);
      else yield message;
    }
  }

  private skip(what: string): void {
    this.skips.set(what, (this.skips.get(what) ?? 0) + 1);
  }

  /** The message, or why there is none. */
  private decode(payload: Buffer): StreamMessage | string {
    const reader = new BitReader(payload);
    const { number } = reader.read([NUMBER]);
    this.counts.set(number, (this.counts.get(number) ?? 0) + 1);
    const misfit = `message ${number} that does not fit its layout`;

    const ephemeris = EPHEMERIDES.find((entry) => entry.number === number);
    if (ephemeris) {
      const { system, isFnav, layout } = ephemeris;
      const { prn, ...elements } = reader.read(layout);
      const isSound =
        reader.left >= 0 && prn > 0 && Math.max(elements.toe, elements.toc) < WEEK_SECONDS && elements.rootA > 0;
      return isSound ? { kind: 'ephemeris', system, satellite: system + zeroPad(prn, 2), elements, isFnav } : misfit;
    }

    const [format, type]: [Sender['format'], number] =
      number === IGS_NUMBER ? ['igs', reader.read(IGS_TYPE).subtype] : ['rtcm', number];
    if (type === IONOSPHERE_NUMBERS[format]) return readIonosphere(reader, format) ?? misfit;
    const layout = CORRECTIONS.find((layout) => layout.format === format && layout.number === type);
    if (!layout) return `message ${number}${format === 'igs' ? ` of subtype ${type}` : ''}, which is not used`;
    const start = 8 * payload.length - reader.left;
    // Nothing in a message names its draft, but only the right one fills it. Others may have bytes appended.
    for (const block of layout.blocks) {
      const reader = new BitReader(payload);
      reader.take(start);
      const { message, isRegional, skipped } = readCorrections(reader, layout, block);
      if (
        reader.left < 0 ||
        (reader.left >= 8 && layout.blocks.length > 1) ||
        message.secondsOfWeek >= WEEK_SECONDS + layout.lagSeconds
      )
        continue;
      if (isRegional) return `message ${number} in a regional frame`;
      for (const what of skipped) this.skip(what);
      return message;
    }
    return misfit;
  }
}

function readCorrections(
  reader: BitReader,
  layout: CorrectionLayout,
  block: CorrectionLayout['blocks'][number],
): { message: CorrectionMessage; isRegional: boolean; skipped: string[] } {
  const { kind, system, format, bias = [], signals } = layout;
  const { epoch, interval, regional, iodSsr, provider, solution, widelanes, count } = reader.read(layout.header);
  const satellites: SatelliteCorrection[] = [];
  const skipped: string[] = [];
  for (let i = 0; i < count; i++) {
    const values = reader.read(block, true);
    const biases: SignalBias[] = [];
    const listed = new Set<number>();
    for (let k = 0; k < values.count; k++) {
      const { signal: id, meters, integer, widelane, counter } = reader.read(bias, true);
      const signal = signals[id];
      if (!signal) skipped.push(`a bias of the unknown signal ${id} of system ${system}`);
      // An encoder that has no number for a signal may send it as signal 0, after the true one.
      else if (listed.has(id))
        skipped.push(`a second bias of ${signal} for one satellite of system ${system}, of which the first is kept`);
      else if (!Number.isNaN(meters)) biases.push({ signal, meters, integer, widelane, counter });
      listed.add(id);
    }
    satellites.push({ satellite: system + zeroPad(values.prn, 2), values, biases });
  }
  const times = { secondsOfWeek: epoch + layout.lagSeconds, intervalSeconds: INTERVALS_SECONDS[interval] };
  return {
    message: {
      kind,
      system,
      format,
      iodSsr,
      provider,
      solution,
      ...times,
      satellites,
      lacksWidelanes: widelanes === 0,
    },
    isRegional: regional === 1,
    skipped,
  };
}
