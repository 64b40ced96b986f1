// What the specifications allow and the usual files do not show.
import { expect, test } from 'vitest';
import { parseDay, readProduct, type ProductFile } from '../../../pipeline/index.js';
import { satelliteAntenna } from '../../../src/products/antenna.js';
import { ANTEX, OBSERVATIONS } from '../../support/samples.js';

const read = (text: string): ProductFile => readProduct(Buffer.from(text), 'sample');
const inHeader = (text: string, label: string): string =>
  OBSERVATIONS.replace(/ +END OF HEADER/, `${text.padEnd(60)}${label}\n$&`);
const inEvent = (text: string, label: string): string => OBSERVATIONS.replace(/a remark.*/, text.padEnd(60) + label);

test('an ANTEX entry without an SVN is found by its PRN while it is valid, and wins over an earlier file', () => {
  const later = ANTEX.replaceAll('G063', '    ').replace('1500', '1700').replace('  2023', '  2025');
  const models = [ANTEX, later].flatMap((text) => read(text).antennas ?? []);
  const zOf = (satellite: string, day: string): number | undefined =>
    satelliteAntenna(models, satellite, 'G063', parseDay(day))?.frequencies.get('G1')?.offsetMeters[2];
  expect([zOf('G07', '2021-001'), zOf('G07', '2024-001'), zOf('G08', '2021-001')]).toEqual([1.7, 1.6, 1.5]);
});

test.each([
  ['3.02', 'C1I L1Q', 'C2I L2Q'],
  ['3.03', 'C1P L1D', 'C1P L1D'],
  ['3.03', 'C1X C2I', 'C1X C2I'],
  ['4.00', 'C1I C1X', 'C2I C1X'],
])("in RINEX %s, BeiDou's %s are %s", (version, given, expected) => {
  const text = OBSERVATIONS.replace('3.05', version).replace('G    3 C1C L1C', `C    3 ${given}`);
  const signals = read(text.replaceAll('G0', 'C0')).observations?.signals.get('C07');
  expect([...(signals?.keys() ?? [])].join(' ')).toBe(expected);
});

test.each(['SYS / DCBS APPLIED', 'SYS / PCVS APPLIED'])(
  '%s is refused, or skipped from an event on, unless its fields are blank',
  (label) => {
    expect(() => read(inHeader('G corrector', label))).toThrow('sample: code biases or antenna variations');
    expect(read(inEvent('G corrector', label)).oddities).toMatchObject([{ skipped: true }]);
    expect(read(inHeader('G', label))).toEqual(read(OBSERVATIONS));
  },
);

test('a scale factor that an event brings holds from there on, and a comment that names a label does nothing', () => {
  const { values } = read(inEvent('G   10', 'SYS / SCALE FACTOR')).observations.signals.get('G07').get('C1C');
  expect([...values.slice(3)]).toEqual([20_000_006.5, 2_000_001]);
  expect(read(inEvent('same OBS TYPES as before', 'COMMENT'))).toEqual(read(OBSERVATIONS));
});

test('a power failure between two marks is a slip also for a satellite that comes back later', () => {
  const failure = '> 2024 01 01 00 00 45.0000000  1  1\nG09  21000001.000\n';
  const { observations } = read(OBSERVATIONS.replace('> 2024 01 01 00 01  0', `${failure}$&`));
  expect(observations?.signals.get('G07')?.get('L1C')?.slips).toEqual([1, 2]);
});
