/** Literals, since the compiler of the hot loops can fold only those. */
export const TAB = 0x09;
export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;
export const BLANK = 0x20;
export const PLUS = 0x2b;
export const MINUS = 0x2d;
export const POINT = 0x2e;
export const ZERO = 0x30;
export const UPPER_E = 0x45;
export const LOWER_D = 0x64;
export const LOWER_E = 0x65;
