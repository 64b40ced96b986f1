import { BLANK } from '../text/ascii.js';
import { EXPONENTIAL_WIDTH, readExponential, viewOf } from '../text/numbers.js';
import type { Scanner } from '../text/scanner.js';

export const SATELLITE_OFFSET = 'AS '.length;
export const EPOCH_OFFSET = 'AS G01'.length;
const RECORD_TYPE = Buffer.from('AS ').readUIntBE(0, 3);

/**
 * A record that was parsed in full. Most of those after it differ in nothing but the satellite and the values, and
 * to compare the rest is much faster than to parse it.
 */
export class Template {
  /** With the line ending. */
  length = 0;
  private start = 0;
  /** Offsets in the line. Without a sigma, both are the value's. */
  private valueOffset = 0;
  private sigmaOffset = 0;
  private readonly view: DataView;

  constructor(private readonly scanner: Scanner) {
    this.view = viewOf(scanner.bytes);
  }

  get hasSigma(): boolean {
    return this.sigmaOffset > this.valueOffset;
  }

  /** Takes the scanner's line, whose value and sigma end at these places, if both are in the standard format. */
  adopt(valueEnd: number, sigmaEnd: number): boolean {
    const { start, following } = this.scanner;
    this.start = start;
    this.length = following - start;
    this.valueOffset = valueEnd - start - EXPONENTIAL_WIDTH;
    this.sigmaOffset = sigmaEnd - start - EXPONENTIAL_WIDTH;
    return this.isStandard(valueEnd - EXPONENTIAL_WIDTH) && this.isStandard(sigmaEnd - EXPONENTIAL_WIDTH);
  }

  /** Whether the line that starts there is the same outside its satellite and values. */
  matches(at: number): boolean {
    const { length, valueOffset, sigmaOffset } = this;
    return (
      at + length <= this.scanner.bytes.length &&
      this.view.getUint32(at) >>> 8 === RECORD_TYPE &&
      this.isSame(at, EPOCH_OFFSET, valueOffset) &&
      this.isSame(at, valueOffset + EXPONENTIAL_WIDTH, sigmaOffset) &&
      this.isSame(at, sigmaOffset + EXPONENTIAL_WIDTH, length)
    );
  }

  valueAt(at: number): number {
    return readExponential(this.view, at + this.valueOffset);
  }

  sigmaAt(at: number): number {
    return readExponential(this.view, at + this.sigmaOffset);
  }

  private isStandard(at: number): boolean {
    return this.scanner.bytes[at - 1] === BLANK && !Number.isNaN(readExponential(this.view, at));
  }

  private isSame(at: number, from: number, to: number): boolean {
    const { view, start } = this;
    if (to - from >= 8) {
      // As numbers, eight bytes are equal only if they are the same, but for the sign of zero, which no text has.
      for (let i = from; i < to; i += 8) {
        const offset = Math.min(i, to - 8);
        if (view.getFloat64(at + offset, true) !== view.getFloat64(start + offset, true)) return false;
      }
    } else for (let i = from; i < to; i++) if (view.getUint8(at + i) !== view.getUint8(start + i)) return false;
    return true;
  }
}
