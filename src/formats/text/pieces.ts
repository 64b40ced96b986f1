import { BLANK } from './ascii.js';

/** A file as it is being written. All pieces may share their memory, so each holds only until the next is asked for. */
export type Pieces = Iterable<Buffer>;

const PIECE_BYTES = 2 ** 20;

interface Body {
  epochCount: number;
  /** The most that an epoch can need. */
  epochBytes: number;
  /** Writes over blanks, and returns where the next epoch begins. */
  writeEpoch: (out: Buffer, at: number, index: number) => number;
}

/** A large file need not be held whole. The first piece has the header and the first epochs. */
export function* inPieces(header: Buffer, { epochCount, epochBytes, writeEpoch }: Body, footer = ''): Pieces {
  const out = Buffer.alloc(
    header.length + Math.min(PIECE_BYTES, epochCount * epochBytes) + epochBytes + footer.length,
    BLANK,
  );
  let at = header.copy(out);
  for (let t = 0; t < epochCount; t++) {
    if (at > header.length + PIECE_BYTES) {
      yield out.subarray(0, at);
      out.fill(BLANK);
      at = 0;
    }
    at = writeEpoch(out, at, t);
  }
  yield out.subarray(0, at + out.write(footer, at));
}

export const joined = (pieces: Pieces): Buffer => Buffer.concat(Array.from(pieces, (piece) => Buffer.from(piece)));
