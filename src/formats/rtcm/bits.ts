import { sumBy } from '../../math/collections.js';

/** Most significant bit first. A signed field is in two's complement. */
export interface Field<Name extends string = string> {
  name: Name;
  bits: number;
  /** What its last bit is worth. */
  unit: number;
  isSigned: boolean;
}

export const unsigned = <Name extends string>(name: Name, bits: number, unit = 1): Field<Name> => ({
  name,
  bits,
  unit,
  isSigned: false,
});
export const signed = <Name extends string>(name: Name, bits: number, unit = 1): Field<Name> => ({
  name,
  bits,
  unit,
  isSigned: true,
});

const POWERS = Array.from({ length: 34 }, (_, bits) => 2 ** bits);

export class BitReader {
  private at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  /** Negative once more was read than there is. */
  get left(): number {
    return 8 * this.bytes.length - this.at;
  }

  /** The lowest value of a signed field means that there is none, and is NaN if `mayLack` is set. */
  read<Name extends string>(layout: readonly Field<Name>[], mayLack = false): Record<Name, number> {
    const values = {} as Record<Name, number>;
    for (const { name, bits, unit, isSigned } of layout) {
      const count = this.take(bits);
      const isNegative = isSigned && count >= POWERS[bits - 1];
      values[name] =
        isNegative && mayLack && count === POWERS[bits - 1] ? NaN : unit * (isNegative ? count - POWERS[bits] : count);
    }
    return values;
  }

  take(bits: number): number {
    let count = 0;
    for (const end = this.at + bits; this.at < end;) {
      const used = this.at & 7;
      const width = Math.min(8 - used, end - this.at);
      count = count * POWERS[width] + ((this.bytes[this.at >> 3] >> (8 - used - width)) & ((1 << width) - 1));
      this.at += width;
    }
    return count;
  }
}

export type FieldValues = Readonly<Partial<Record<string, number>>>;

const countOf = ({ name, unit }: Field, values: FieldValues): number => Math.round((values[name] ?? 0) / unit);

/** Whether no value would overflow its field, or be taken for a missing one. */
export const fits = (layout: readonly Field[], values: FieldValues): boolean =>
  layout.every((field) => {
    const count = countOf(field, values);
    return field.isSigned ? Math.abs(count) < POWERS[field.bits - 1] : count >= 0 && count < POWERS[field.bits];
  });

export const bitsIn = (layout: readonly Field[]): number => sumBy(layout, ({ bits }) => bits);

export type Part = readonly [layout: readonly Field[], values: FieldValues];

/** Padded with zeros to whole bytes. A field without a value is zero. */
export function packed(parts: readonly Part[]): Uint8Array {
  const bytes = new Uint8Array(Math.ceil(sumBy(parts, ([layout]) => bitsIn(layout)) / 8));
  let at = 0;
  for (const [layout, values] of parts)
    for (const field of layout) {
      const count = countOf(field, values);
      for (let left = field.bits; left > 0;) {
        const room = 8 - (at & 7);
        const width = Math.min(room, left);
        bytes[at >> 3] |= ((count >>> (left - width)) & ((1 << width) - 1)) << (room - width);
        left -= width;
        at += width;
      }
    }
  return bytes;
}
