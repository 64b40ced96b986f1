import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { combine, parseDay, readProduct } from '../../../pipeline/index.js';
import { matchEpochs, pick, subtract } from '../../../src/math/series.js';
import { cross, plus, scaled } from '../../../src/math/vector.js';
import { DATA, lacksData } from '../../support/machine.js';
import { median, rms } from '../../support/receiver.js';
import { ERP, FRAME_SUMMARY } from '../../support/samples.js';
import { combined, find, findingsIn, simulated } from '../../support/scenarios.js';

const { centers } = simulated({ noise: [5, 6], satellitesPerGroup: 8, interval: [900] });
const { frames } = readProduct(Buffer.from(FRAME_SUMMARY));
const erp = readProduct(Buffer.from(ERP)).erp;
const RADIANS = Math.PI / 180 / 3600e6;

test("the day's rotation of a SINEX summary turns the orbit by ω × r, and the pole with it", () => {
  const center = { ...centers[0], erp };
  const [plain, turned, byValue] = [
    combined([center]),
    combined([center], {}, { frames }),
    combined([{ ...center, rotationMicroarcseconds: [300, -200, 100] }]),
  ];
  const [r, moved] = [plain, turned].map(({ orbit }) => orbit.positions.get('G03').map((axis) => axis[6]));
  expect(plus(moved, r, -1)).toEqual(
    cross(scaled([300, -200, 100], RADIANS), r).map((meters) => expect.closeTo(meters, 2.7)),
  );
  expect(['x', 'y'].map((axis) => turned.erp.records[1][axis] - plain.erp.records[1][axis])).toEqual(
    [-200, 300].map((uas) => expect.closeTo(uas, 0)),
  );
  expect(byValue.orbit).toEqual(turned.orbit);
});

test('a center that the summary lacks is named', () => {
  expect(findingsIn(combined(centers, {}, { frames }), 'frame-missing')).toMatchObject([{ center: 'AC2' }]);
});

test.skipIf(lacksData)('with the rotations, 2024-263 is in the frame of the IGS final', () => {
  const read = (folder, pattern) => readProduct(readFileSync(find(join(DATA, folder), pattern)));
  const names = ['COD', 'EMR', 'ESA', 'GFZ', 'GRG', 'JGX', 'JPL', 'MIT', 'NGS', 'SIO'];
  const inputs = {
    day: parseDay('2024-263'),
    centers: names.map((name) => ({ name, orbit: read('2024-263', new RegExp(`^${name}`)).orbit })),
  };
  const final = read('2024-263', /^IGF/).orbit;
  const millimeters = [undefined, read('2024-263-ultra', /SUM.YML/).frames].map((table) => {
    const { orbit } = combine({ ...inputs, frames: table }, { exclude: ['E', 'R', 'G01', 'G17'] });
    const indices = matchEpochs(orbit.epochs, final.epochs);
    const errorsOf = ([name, xyz]) =>
      Float64Array.from(xyz.flatMap((axis, i) => [...subtract(pick(axis, indices), final.positions.get(name)[i])]));
    return 1e3 * median([...orbit.positions].map((position) => rms(errorsOf(position))));
  });
  expect([millimeters[0] > 1.5, millimeters[1] < 1]).toEqual([true, true]);
});
