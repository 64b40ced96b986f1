import { DAY_SECONDS, zeroPad, type Day } from '../../gnss/time.js';
import type { Coordinates } from '../../products/coordinates.js';
import { linesToBytes } from '../text/columns.js';
import { fixed } from '../text/numbers.js';
import { timeTag } from '../text/sinex.js';

/** A SINEX file with nothing but the simulator's stations' coordinates. */
export function writeCoordinates(day: Day, coordinates: Coordinates): Buffer {
  const epoch = timeTag({ day, seconds: DAY_SECONDS / 2 }).slice(2);
  const rows = [...coordinates].flatMap(([site, position], i) =>
    position.map(
      (meters, axis) =>
        `${fixed(3 * i + axis + 1, 6)} STA${'XYZ'[axis]}   ${site}  A    1 ${epoch} m    2 ${meters.toExponential(14).padStart(21)} 0.00000e+00`,
    ),
  );
  return linesToBytes([
    `%=SNX 2.02 SIM ${epoch} SIM ${epoch} ${epoch} P ${zeroPad(rows.length, 5)} 2 S`,
    '+SOLUTION/ESTIMATE',
    ...rows,
    '-SOLUTION/ESTIMATE',
    '%ENDSNX',
  ]);
}
