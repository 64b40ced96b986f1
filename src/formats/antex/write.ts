import type { AntennaModel } from '../../products/antenna.js';
import { linesToBytes } from '../text/columns.js';
import { fixed } from '../text/numbers.js';

const line = (text: string, label: string): string => text.padEnd(60) + label;
const millimeters = (values: readonly number[], width: number): string =>
  values.map((meters) => fixed(1000 * meters, width, 2)).join('');

/** ANTEX 1.4 for the simulator's antennas, which hold at all times. */
export function writeAntex({ records }: AntennaModel): Buffer {
  return linesToBytes([
    line('     1.4            M', 'ANTEX VERSION / SYST'),
    line('A', 'PCV TYPE / REFANT'),
    line('SIMULATED DATA: not for positioning', 'COMMENT'),
    line('', 'END OF HEADER'),
    ...records.flatMap(({ type, satellite = '', svn = '', angles: { firstDegrees, stepDegrees }, frequencies }) => {
      const [{ variationMeters }] = frequencies.values();
      const angles = [firstDegrees, firstDegrees + stepDegrees * (variationMeters.length - 1), stepDegrees];
      return [
        line('', 'START OF ANTENNA'),
        line(type.padEnd(20) + satellite.padEnd(20) + svn, 'TYPE / SERIAL NO'),
        line('', 'METH / BY / # / DATE'),
        line('     0.0', 'DAZI'),
        line(`  ${angles.map((degrees) => fixed(degrees, 6, 1)).join('')}`, 'ZEN1 / ZEN2 / DZEN'),
        line(fixed(frequencies.size, 6), '# OF FREQUENCIES'),
        ...[...frequencies].flatMap(([[system, band], center]) => [
          line(`   ${system}0${band}`, 'START OF FREQUENCY'),
          line(millimeters(center.offsetMeters, 10), 'NORTH / EAST / UP'),
          `   NOAZI${millimeters(center.variationMeters, 8)}`,
          line(`   ${system}0${band}`, 'END OF FREQUENCY'),
        ]),
        line('', 'END OF ANTENNA'),
      ];
    }),
  ]);
}
