/** Navigation files with invented numbers, of Monday, 1 January 2024, in GPS week 2295. */

const SYSTEMS = {
  G: { rootA: 5153.5, source: 1, week: 2295, last: 263, message: 'LNAV' },
  E: { rootA: 5440.5, source: 517, week: 2295, last: 2e-9, message: 'INAV' },
  C: { rootA: 5282.5, source: 0, week: 939, last: 2e-9, message: 'D1' },
};

const field = (value) =>
  value === null
    ? ' '.repeat(19)
    : value
        .toExponential(12)
        .replace(/e(.)(\d)$/, 'e$10$2')
        .replace('e', 'D')
        .padStart(19);

export const header = (version, type = 'N: GNSS NAV DATA    M: MIXED') =>
  `${`${version.toFixed(2).padStart(9)}           ${type}`.padEnd(60)}RINEX VERSION / TYPE\n${' '.repeat(60)}END OF HEADER\n`;

/** Null is a blank field. */
export function record(version, satellite, changes = {}) {
  const { af0, toe, node, rootA, source, week, health, delay, last, message } = {
    ...{ af0: 1e-4, toe: 86_400, node: 1, health: 0, delay: 1e-9 },
    ...SYSTEMS[satellite[0]],
    ...changes,
  };
  const rows = [
    [af0, -1e-12, 0],
    [7, -11, 2e-9, 0.5],
    [1e-6, 1e-4, 2e-6, rootA],
    [toe, 3e-8, node, -4e-8],
    [0.9, 100, 2, -5e-9],
    [1e-10, source, week, 0],
    [3.12, health, delay, last],
    [86_000, 4],
  ];
  const opening =
    version < 3 ? `${satellite.slice(1).replace(/^0/, ' ')} 24  1  1  0  0  0.0` : `${satellite} 2024 01 01 00 00 00`;
  const lines = rows.map((row) => row.map(field).join('')).join(version < 3 ? '\n   ' : '\n    ');
  return `${version >= 4 ? `> EPH ${satellite} ${message}\n` : ''}${opening}${lines}\n`;
}
