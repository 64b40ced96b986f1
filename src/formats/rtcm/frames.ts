/** An RTCM 3 frame: the preamble, six reserved bits, ten of length, the payload, and a CRC of all that. */
const PREAMBLE = 0xd3;
const [HEAD_BYTES, CRC_BYTES] = [3, 3];
export const MAX_PAYLOAD_BYTES = 1023;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 16;
  for (let bit = 0; bit < 8; bit++) crc = crc & 0x800000 ? (crc << 1) ^ 0x1864cfb : crc << 1;
  return crc;
});

export function crc24q(bytes: Uint8Array): number {
  let crc = 0;
  for (let i = 0; i < bytes.length; i++) crc = ((crc << 8) & 0xffffff) ^ CRC_TABLE[(crc >> 16) ^ bytes[i]];
  return crc;
}

export function framed(payload: Uint8Array): Buffer {
  const frame = Buffer.concat([
    Uint8Array.of(PREAMBLE, payload.length >> 8, payload.length),
    payload,
    new Uint8Array(CRC_BYTES),
  ]);
  frame.writeUIntBE(crc24q(frame.subarray(0, -CRC_BYTES)), frame.length - CRC_BYTES, CRC_BYTES);
  return frame;
}

/** Finds the frames in bytes that come in any pieces. */
export class Deframer {
  /** Byte sequences that began like a frame, but failed the check or were cut. */
  damaged = 0;
  strayBytes = 0;
  private rest: Buffer = Buffer.alloc(0);
  private isLost = false;
  private isInStep = false;

  /** With `isLast`, no more bytes will come to complete a frame. */
  *payloads(chunk: Buffer, isLast = false): Generator<Buffer> {
    const bytes = this.rest.length > 0 ? Buffer.concat([this.rest, chunk]) : chunk;
    let at = 0;
    while (at < bytes.length) {
      // The reserved bits may be set some day, but while frames are searched for they save most false starts.
      if (bytes[at] === PREAMBLE && (this.isInStep || !(bytes[at + 1] > 3))) {
        const end = at + HEAD_BYTES + (((bytes[at + 1] & 3) << 8) | bytes[at + 2]) + CRC_BYTES;
        if (end > bytes.length && !isLast) break;
        // The CRC of a frame with its own CRC is zero.
        if (end <= bytes.length && crc24q(bytes.subarray(at, end)) === 0) {
          if (end > at + HEAD_BYTES + CRC_BYTES) yield bytes.subarray(at + HEAD_BYTES, end - CRC_BYTES);
          [at, this.isLost, this.isInStep] = [end, false, true];
          continue;
        }
        if (!this.isLost) this.damaged++;
        this.isLost = true;
      }
      this.isInStep = false;
      this.strayBytes++;
      at++;
    }
    this.rest = bytes.subarray(at);
  }
}

/** Where in the `bytes` that it was found in a payload's frame ends. */
export const frameEnd = (payload: Buffer, bytes: Buffer): number =>
  payload.byteOffset - bytes.byteOffset + payload.length + CRC_BYTES;

/** A recording may begin within a frame, or with a caster's reply. */
export const isRecording = (bytes: Buffer): boolean =>
  !new Deframer().payloads(bytes.subarray(0, 8192), true).next().done;
