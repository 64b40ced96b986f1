export const DESCRIPTION = { keyword: [2, 40], value: [42, 80] } as const;

export const SOLUTION = {
  type: [2, 5],
  svn: [7, 10],
  prn: [12, 14],
  station: [16, 24],
  signal: [26, 29],
  second: [31, 34],
  start: [36, 49],
  end: [51, 64],
  unit: [66, 69],
  value: [71, 91],
  sigma: [93, 103],
  slope: [105, 125],
} as const;

/** In the draft of 2015 and in version 0.01. */
export const DRAFT_SOLUTION = {
  ...SOLUTION,
  station: [16, 19],
  signal: [31, 34],
  second: [36, 39],
  start: [41, 52],
  end: [54, 65],
  unit: [67, 70],
  value: [72, 92],
  sigma: [94, 104],
  slope: [106, 126],
} as const;

export const RECEIVERS = 'BIAS/RECEIVER_INFORMATION';
export const RECEIVER_REFERENCE = 'RECEIVER_CLOCK_REFERENCE_GNSS';
export const CLOCK_REFERENCE = 'SATELLITE_CLOCK_REFERENCE_OBSERVABLES';
export const FOOTER = '%=ENDBIA';

export const DISCONTINUITIES = 'SOLUTION/DAY_BOUNDARY_DISCONTINUITY';

/** That block has the solution's columns where PRIDE PPP-AR reads it, and these where DBAlign writes it. */
export const ONE_DATE = { end: [36, 49], unit: [51, 52], value: [56, 76], sigma: [78, 88] } as const;
