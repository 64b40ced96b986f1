export const FIRST_LINE = { version: [2, 2], epochCount: [33, 39], frame: [47, 51] } as const;
export const TIME_SYSTEM = [10, 12] as const;
export const SATELLITE_COUNT = [4, 6] as const;

/** The `+` and `++` lines hold fields of three columns. */
export const LIST = { firstColumn: 10, perLine: 17, minLines: 5 } as const;

export const RECORD = {
  satellite: [2, 4],
  x: [5, 18],
  y: [19, 32],
  z: [33, 46],
  clock: [47, 60],
  clockEvent: [75, 75],
  clockPredicted: [76, 76],
  maneuver: [79, 79],
  orbitPredicted: [80, 80],
} as const;

export const MISSING_CLOCK = 999_999.999_999;

/** A record's sigmas are powers of two bases, which the first `%f` line gives. The last exponent means "too large", and is read as the huge value that it gives. */
export const BASES = { position: [4, 13], clock: [15, 26] } as const;
export const SIGMAS = [
  { columns: [62, 63], base: 'position', unit: 1e-3, last: 99 },
  { columns: [65, 66], base: 'position', unit: 1e-3, last: 99 },
  { columns: [68, 69], base: 'position', unit: 1e-3, last: 99 },
  { columns: [71, 73], base: 'clock', unit: 1e-12, last: 999 },
] as const;

export type Bases = Record<keyof typeof BASES, number>;

/** Our own comment. SP3 has no field for the reference point. */
export const OF_ANTENNA = 'POSITIONS OF THE ANTENNA PHASE CENTER, NOT OF THE CENTER OF MASS';
