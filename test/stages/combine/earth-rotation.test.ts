import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { combine, readProduct } from '../../../pipeline/index.js';
import { writeErp } from '../../../src/formats/erp/write.js';
import { rotationOn } from '../../../src/products/rotation.js';
import { simulatedDays } from '../../support/campaigns.js';
import { phasecomb } from '../../support/machine.js';
import { ERP } from '../../support/samples.js';
import { DAY, find, productIn, PROVENANCE, scratch, summaryIn } from '../../support/scenarios.js';

const erpOf = (text) => readProduct(Buffer.from(text)).erp;
const NOON = { x: 130_000, y: 200_000, xRate: -1500, yRate: 700, ut1: -36_991_200, lod: 250 };
const { folder } = await simulatedDays(1, { groups: ['GPS'], satellitesPerGroup: 8, interval: [900] });
const inputs = join(folder, '2024-001');
const { orbit } = productIn(inputs, 'AC1');
const center = (name, changes = {}) => ({
  name,
  orbit,
  erp: { day: DAY, records: [{ ...NOON, ...changes, seconds: 43_200 }] },
});

test('UT1 − TAI with fused counts, and UT1 − UTC in the units of version 1, give the same values', () => {
  const old =
    'MJD X Y UT1-UTC LOD Xsig Ysig UTsig LODsig Nr Nf Nt Xrt Yrt\n60310.50 13000 20000 8800 250 1 1 1 1 9 0 9 -150 70\n';
  expect([ERP, old].map((text) => rotationOn(DAY, erpOf(text)))).toEqual([NOON, NOON]);
  expect(rotationOn(DAY + 2, erpOf(ERP))).toBeUndefined();
});

test("rows at both ends give the day's rates, also over a leap second, and are written as they are read", () => {
  const row = (mjd, x, ut1) => `${mjd} ${x} 0 ${ut1} 9999 1 1 1 1 9 0 9 99 99\n`;
  const heading = 'VERSION 2\nMJD X-P Y-P UT1UTC LOD S-X S-Y S-UT S-LD NR NF NT X-RT Y-RT\n';
  const erp = erpOf(heading + row('57753.00', 1000, -4_070_000) + row('57754.00', 1200, 5_920_000));
  expect(rotationOn(57_753, erp)).toEqual({ x: 1100, y: 0, xRate: 200, yRate: 0, ut1: -36_407_500, lod: 1000 });
  const written = writeErp(erp, PROVENANCE).toString();
  expect([erpOf(written), written.split('\n')[5].length]).toEqual([erp, 116]);
  expect(written).toContain(' 5920000 ');
});

test('a pole is carried into the frame of the combined orbit', () => {
  // A pole that is further along x puts a point that is fixed in space further along x too: r = W(x, y) r', to first order.
  const [dx, dy] = [300, -200].map((uas) => (uas / 3600e6) * (Math.PI / 180));
  const turned = ([x, y, z]) => [
    x.map((v, t) => v + dx * z[t]),
    y.map((v, t) => v - dy * z[t]),
    z.map((v, t) => v - dx * x[t] + dy * y[t]),
  ];
  const positions = new Map(Array.from(orbit.positions, ([name, positions]) => [name, turned(positions)]));
  const other = { ...center('B', { x: NOON.x + 300, y: NOON.y - 200 }), orbit: { ...orbit, positions } };
  const { erp } = combine({ day: DAY, centers: [{ name: 'A', orbit }, other] }, { orbitCenter: 'A' });
  expect(erp.records[1]).toMatchObject({ x: expect.closeTo(NOON.x, -0.5), y: expect.closeTo(NOON.y, -0.5) });
});

test('of three centers a wrong one is outvoted, and two that differ give no file', () => {
  const centers = ['AC1', 'AC2', 'AC3'].map((name, i) => ({
    ...center(name, i ? {} : { lod: 900 }),
    orbit: productIn(inputs, name).orbit,
  }));
  const [three, two] = [centers, centers.slice(0, 2)].map((some) => combine({ day: DAY, centers: some }));
  expect(three.erp.records.map(({ ut1 }) => ut1 - NOON.ut1)).toEqual([125, 0, -125].map((us) => expect.closeTo(us, 3)));
  expect(three.summary.earthRotation[0]).toMatchObject({ center: 'AC1', lod: 650 });
  expect([two.erp, two.summary.findings.map(({ message }) => message)]).toEqual([
    undefined,
    expect.arrayContaining([expect.stringContaining('agreed LOD')]),
  ]);
});

test("a folder's ERP files are published, and a broken one costs only itself", () => {
  for (const [name, text] of [
    ['AC1', ERP],
    ['AC2', ERP.slice(0, 300)],
  ])
    writeFileSync(find(inputs, new RegExp(`${name}.*SP3`)).replace(/\w{3}_ORB\.SP3/, '01D_ERP.ERP'), text);
  const out = scratch();
  expect(phasecomb(['combine', inputs, '--out', out])).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/passed over .*AC2.*ERP: the file is cut/),
  });
  const day = join(out, '2024-001');
  expect(rotationOn(DAY, erpOf(readFileSync(find(day, /ERP\.ERP/))))).toMatchObject({
    ut1: NOON.ut1,
    lod: NOON.lod,
    xRate: NOON.xRate,
  });
  expect(summaryIn(day).groups[0].centers.map((center) => center.center)).toContain('AC2');
});

test('a field that is not used may overflow, LODR is not taken for LOD, and rows that do not fit are not called cut', () => {
  expect(rotationOn(DAY, erpOf(ERP.replace('   10   10 ', ' ****   10 ').replace('UT1 -TAI', 'UT1 - TAI')))).toEqual(
    NOON,
  );
  expect(rotationOn(DAY, erpOf(ERP.replace(' LOD ', ' LODR '))).lod).toBeNaN();
  expect(() => erpOf(ERP.replace('version 2', 'typed'))).toThrow(/units of version 1/);
});
