import { DAY_SECONDS, formatDay } from '../../gnss/time.js';
import { rotationFrom, taiLessUtcMicroseconds, type RotationProduct } from '../../products/rotation.js';
import { linesToBytes, type Provenance } from '../text/columns.js';

/** Ginan takes only rows of 106 to 146 characters. These make 116. */
const COLUMNS = [
  ['MJD', '', 8],
  ['Xpole', '10**-6"', 8],
  ['Ypole', '10**-6"', 8],
  ['UT1-UTC', '.1us', 10],
  ['LOD', '.1us/d', 7],
  ['Xsig', '10**-6"', 8],
  ['Ysig', '10**-6"', 8],
  ['UTsig', '.1us', 7],
  ['LODsig', '.1us/d', 7],
  ['Nr', '', 3],
  ['Nf', '', 3],
  ['Nt', '', 3],
  ['Xrt', '10**-6"/d', 10],
  ['Yrt', '10**-6"/d', 10],
  ['Xrtsig', '', 8],
  ['Yrtsig', '', 8],
] as const;

/** Writes version 2 of the IGS's format. Every value must be known; a sigma that is not, and the counts, are zero. */
export function writeErp({ day, records, sigmas }: RotationProduct, { agency }: Provenance): Buffer {
  const line = (texts: readonly string[]): string =>
    texts
      .map((text, i) => text.padStart(COLUMNS[i][2]))
      .join('')
      .trimEnd();
  const sigma = rotationFrom((quantity) => sigmas?.[quantity] || 0);
  const rows = records.map(({ seconds, x, y, xRate, yRate, ut1, lod }) => {
    const mjd = day + seconds / DAY_SECONDS;
    const values = [
      x,
      y,
      10 * (ut1 + taiLessUtcMicroseconds(Math.floor(mjd))),
      10 * lod,
      sigma.x,
      sigma.y,
      10 * sigma.ut1,
      10 * sigma.lod,
    ];
    return line([
      mjd.toFixed(2),
      ...[...values, 0, 0, 0, xRate, yRate, sigma.xRate, sigma.yRate].map((value) => `${Math.round(value)}`),
    ]);
  });
  // Clients take a line that names a time scale for the heading, so the agency is in lower case.
  const title = `Combined Earth rotation of ${formatDay(day)} (${agency.toLowerCase()})`;
  return linesToBytes([
    'version 2',
    title,
    line(COLUMNS.map(([name]) => name)),
    line(COLUMNS.map(([, unit]) => unit)),
    ...rows,
  ]);
}
