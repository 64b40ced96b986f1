/**
 * How long deflated data (RFC 1951) and gzip files (RFC 1952) are once unpacked. zlib cannot tell that without keeping
 * the result or making the caller wait. Only the codes are read here, and nothing is checked: the count ends where the
 * data are cut or make no sense, and zlib then says what is wrong.
 */

const MAX_CODE_BITS = 15;
const END_OF_BLOCK = 256;
const BLOCK = { stored: 0, fixed: 1, dynamic: 2 };
const CODE_LENGTH_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
const GZIP = { headerBytes: 10, trailerBytes: 8, hasChecksum: 2, hasExtra: 4, hasName: 8, hasComment: 16 };

/** A canonical Huffman code: how many codes there are of each length, and the symbols in the order of their codes. */
interface Code {
  counts: Uint16Array;
  symbols: Uint16Array;
}

function codeOf(lengths: readonly number[]): Code {
  const [counts, starts] = [new Uint16Array(MAX_CODE_BITS + 1), new Uint16Array(MAX_CODE_BITS + 1)];
  for (const length of lengths) counts[length]++;
  for (let length = 1; length < MAX_CODE_BITS; length++) starts[length + 1] = starts[length] + counts[length];
  const symbols = new Uint16Array(lengths.length);
  for (const [symbol, length] of lengths.entries()) if (length > 0) symbols[starts[length]++] = symbol;
  return { counts, symbols };
}

const FIXED_CODES = [
  codeOf(Array.from({ length: 288 }, (_, symbol) => (symbol < 144 || symbol >= 280 ? 8 : symbol < 256 ? 9 : 7))),
  codeOf(new Array<number>(30).fill(5)),
];

class Counter {
  size = 0;
  /** The next byte, and the next bit of that. */
  at = 0;
  private bit = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly most: number,
  ) {}

  /** Whether it came to the end of the last block. */
  countStream(): boolean {
    for (let isLast = false; !isLast;) {
      isLast = this.take(1) === 1;
      const type = this.take(2);
      if (type === BLOCK.stored) this.countStored();
      else if (type > BLOCK.dynamic || !this.countCoded(type === BLOCK.fixed ? FIXED_CODES : this.readCodes()))
        return false;
      if (this.at > this.bytes.length || this.size > this.most) return false;
    }
    this.skip(-this.bit & 7);
    return true;
  }

  private countStored(): void {
    this.skip(-this.bit & 7);
    const length = this.take(16);
    this.at += 2 + length;
    this.size += length;
  }

  private countCoded([literals, distances]: Code[]): boolean {
    while (this.at < this.bytes.length && this.size <= this.most) {
      const symbol = this.symbol(literals);
      if (symbol < 0 || symbol === END_OF_BLOCK) return symbol > 0;
      if (symbol < END_OF_BLOCK) this.size++;
      else {
        const length = this.matchLength(symbol - END_OF_BLOCK - 1);
        this.size += length;
        const distance = this.symbol(distances);
        if (distance < 0) return false;
        this.skip(Math.max(0, (distance >> 1) - 1));
      }
    }
    return false;
  }

  /** The table of section 3.2.5: after the first eight, every four codes have one more extra bit. */
  private matchLength(index: number): number {
    if (index < 8) return 3 + index;
    if (index >= 28) return 258;
    const extraBits = (index >> 2) - 1;
    return 3 + ((4 + (index & 3)) << extraBits) + this.take(extraBits);
  }

  /** Section 3.2.7. */
  private readCodes(): Code[] {
    const [literalCount, distanceCount, lengthCount] = [257 + this.take(5), 1 + this.take(5), 4 + this.take(4)];
    const codeLengths = CODE_LENGTH_ORDER.map(() => 0);
    for (const symbol of CODE_LENGTH_ORDER.slice(0, lengthCount)) codeLengths[symbol] = this.take(3);
    const code = codeOf(codeLengths);
    const lengths: number[] = [];
    while (lengths.length < literalCount + distanceCount) {
      const symbol = this.symbol(code);
      if (symbol < 0) break;
      const length = symbol < 16 ? symbol : symbol === 16 ? (lengths.at(-1) ?? 0) : 0;
      const repeats = symbol < 16 ? 1 : symbol < 18 ? 3 + this.take(symbol - 14) : 11 + this.take(7);
      for (let i = 0; i < repeats; i++) lengths.push(length);
    }
    return [codeOf(lengths.slice(0, literalCount)), codeOf(lengths.slice(literalCount))];
  }

  /** Negative if the next bits are no code. */
  private symbol({ counts, symbols }: Code): number {
    let bits = this.peek();
    for (let length = 1, rank = 0, passed = 0; length <= MAX_CODE_BITS; length++, bits >>= 1) {
      rank = 2 * rank + (bits & 1);
      if (rank < counts[length]) {
        this.skip(length);
        return symbols[passed + rank];
      }
      rank -= counts[length];
      passed += counts[length];
    }
    return -1;
  }

  /** At least 17 bits, with zeros past the end. */
  private peek(): number {
    const { bytes, at } = this;
    return (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16)) >> this.bit;
  }

  private skip(bits: number): void {
    this.at += (this.bit + bits) >> 3;
    this.bit = (this.bit + bits) & 7;
  }

  private take(bits: number): number {
    const value = this.peek() & ((1 << bits) - 1);
    this.skip(bits);
    return value;
  }
}

/** The count stops once it is past `most`. */
export function inflatedSize(bytes: Buffer, most: number): number {
  const counter = new Counter(bytes, most);
  counter.countStream();
  return counter.size;
}

/** The same for all members of a gzip file. */
export function gunzippedSize(bytes: Buffer, most: number): number {
  const counter = new Counter(bytes, most);
  while (bytes[counter.at] === 0x1f && bytes[counter.at + 1] === 0x8b) {
    counter.at = endOfHeader(bytes, counter.at);
    if (!counter.countStream()) break;
    counter.at += GZIP.trailerBytes;
  }
  return counter.size;
}

function endOfHeader(bytes: Buffer, start: number): number {
  const flags = bytes[start + 3];
  let at = start + GZIP.headerBytes;
  if (flags & GZIP.hasExtra) at += 2 + (bytes[at] | (bytes[at + 1] << 8));
  for (const text of [GZIP.hasName, GZIP.hasComment]) if (flags & text) at = bytes.indexOf(0, at) + 1 || bytes.length;
  return flags & GZIP.hasChecksum ? at + 2 : at;
}
