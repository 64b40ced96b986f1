import type { Satellite } from '../../gnss/satellites.js';
import { WEEK_SECONDS } from '../../gnss/time.js';
import { sumBy } from '../../math/collections.js';
import type { CorrectionMessage, EphemerisMessage, SatelliteCorrection, StreamMessage } from '../../products/stream.js';
import { bitsIn, fits, packed, type Part } from './bits.js';
import { framed, MAX_PAYLOAD_BYTES } from './frames.js';
import { ionosphereFrames } from './ionosphere.js';
import { type CorrectionLayout, CORRECTIONS, EPHEMERIDES, INTERVALS_SECONDS, NUMBER, typeOf } from './layouts.js';

const MAX_SATELLITES = 63;

/** One frame, or several where the satellites do not fit into one. A satellite with a value beyond its field is left out, and `onOverflow` hears of it. */
export function writeRtcm(message: StreamMessage, onOverflow?: (satellite: Satellite) => void): Buffer {
  if (message.kind === 'ephemeris') return ephemerisFrame(message);
  return Buffer.concat(message.kind === 'ionosphere' ? ionosphereFrames(message) : framesOf(message, onOverflow));
}

const prnOf = (satellite: Satellite): number => Number(satellite.slice(1));

function ephemerisFrame({ system, satellite, elements, isFnav }: EphemerisMessage): Buffer {
  const [{ number, layout }] = EPHEMERIDES.filter((entry) => entry.system === system && entry.isFnav === isFnav);
  return framed(packed([[[NUMBER, ...layout], { number, ...elements, prn: prnOf(satellite) }]]));
}

function framesOf(message: CorrectionMessage, onOverflow?: (satellite: Satellite) => void): Buffer[] {
  const { kind, system, format, secondsOfWeek, intervalSeconds, satellites, lacksWidelanes, ...sender } = message;
  const [layout] = CORRECTIONS.filter(
    (layout) => layout.kind === kind && layout.system === system && layout.format === format,
  );
  const [typeFields, type] = typeOf(format, layout.number);
  const head = [...typeFields, ...layout.header];

  const frames: Part[][][] = [];
  let room = 0;
  for (const correction of satellites) {
    const parts = partsOf(correction, layout);
    if (!parts.every(([fields, values]) => fits(fields, values))) {
      onOverflow?.(correction.satellite);
      continue;
    }
    const bits = sumBy(parts, ([fields]) => bitsIn(fields));
    if (bits > room || frames.at(-1)?.length === MAX_SATELLITES) {
      frames.push([]);
      room = 8 * MAX_PAYLOAD_BYTES - bitsIn(head);
    }
    frames[frames.length - 1].push(parts);
    room -= bits;
  }

  const header = {
    ...sender,
    ...type,
    epoch: (secondsOfWeek - layout.lagSeconds + WEEK_SECONDS) % WEEK_SECONDS,
    interval: INTERVALS_SECONDS.indexOf(intervalSeconds),
    // The dispersive flag stays zero: the phase biases say nothing of the ionosphere.
    widelanes: Number(!lacksWidelanes),
  };
  return frames.map((parts, i) =>
    framed(packed([[head, { ...header, more: Number(i < frames.length - 1), count: parts.length }], ...parts.flat()])),
  );
}

/** Signals that the format has no number for are left out. */
function partsOf(
  { satellite, values, biases }: SatelliteCorrection,
  { blocks, bias = [], signals }: CorrectionLayout,
): Part[] {
  const parts: Part[] = [];
  for (const { signal, meters, integer, widelane, counter } of biases)
    if (signals.includes(signal))
      parts.push([bias, { signal: signals.indexOf(signal), meters, integer, widelane, counter }]);
  return [[blocks[0], { prn: prnOf(satellite), count: parts.length, ...values }], ...parts];
}
