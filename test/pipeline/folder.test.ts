// From a folder of downloads to a result.
import { copyFileSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { campaignFrom } from '../../pipeline/campaign/from-folder.js';
import { readCampaign, readProduct } from '../../pipeline/index.js';
import { editFile, simulatedDays } from '../support/campaigns.js';
import { phasecomb } from '../support/machine.js';
import { productHashes } from '../support/published.js';
import { ANTEX, ANTEX_2, DCB, erpOfDays, METADATA } from '../support/samples.js';
import { DAY, find, scratch, summaryIn } from '../support/scenarios.js';

async function downloads(days = 1) {
  const { folder, campaign } = await simulatedDays(days, { groups: ['GPS'], satellitesPerGroup: 8, interval: [900] });
  const day = join(folder, '2024-001');
  return { folder, day, campaign, file: (pattern) => find(day, pattern) };
}
const whyOf = ({ passedOver }) => passedOver.map(({ why }) => why);

test('a folder gives the products of its campaign, and so does the campaign that init writes', async () => {
  const { folder, campaign } = await downloads(2);
  const [given, found, written, file] = [scratch(), join(folder, 'out'), scratch(), join(scratch(), 'own.yaml')];
  const range = ['--from', '2024-001', '--to', '2024-002', '--no-report', '--jobs', '1', '--out'];
  expect(phasecomb(['init', folder, '--out', file]).status).toBe(0);
  phasecomb(['run', '--config', campaign(), ...range, given]);
  phasecomb(['run', '--config', file, ...range, written]);
  const combine = () => phasecomb(['combine', folder, '--no-report', '--out', found]);
  expect(combine()).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/AC1:\n {2}orbit[^]*TRU, for comparison only/),
  });
  expect(Object.keys(productHashes(given))).toHaveLength(6);
  expect([productHashes(found), productHashes(written)]).toEqual(Array(2).fill(productHashes(given)));
  expect(combine().stdout.match(/unchanged/g)).toHaveLength(2);
  expect(phasecomb(['compare', folder])).toMatchObject({ status: 2, stderr: expect.stringContaining('--day') });
  expect(phasecomb(['compare', folder, '--day', '2024-002']).stdout).toContain('interoperable');
});

test("biases never go to another line's clock, and short names pair too", async () => {
  const { day, file } = await downloads();
  renameSync(file(/AC1.*BIA/), file(/AC1.*BIA/).replace(/AC1\w{7}/, 'AC10OPSRAP'));
  for (const kind of ['SP3', 'CLK', 'BIA'])
    renameSync(file(new RegExp(`AC2.*${kind}`)), join(day, `abc22951.${kind.toLowerCase()}`));
  const found = await campaignFrom([day]);
  expect(found.keys.centers).toMatchObject({
    AC1: { bias: undefined },
    ABC: { bias: expect.stringMatching(/abc\{week\}\{dow\}\.bia$/) },
  });
  expect(whyOf(found)).toEqual([expect.stringMatching(/no orbit of AC10OPSRAP.*if it was made for AC1/)]);
});

test('a packed copy is passed over, a cut file is named, and a real choice is left to the user', async () => {
  const { day, file } = await downloads();
  const [first, second] = [file(/AC1.*BIA/), file(/AC2.*BIA/)];
  writeFileSync(`${first}.gz`, gzipSync(readFileSync(first)));
  editFile(file(/AC3.*BIA/), (text) => text.slice(0, 2000));
  expect(whyOf(await campaignFrom([day]))).toEqual([
    expect.stringContaining('is cut'),
    expect.stringContaining('a copy of'),
  ]);
  copyFileSync(second, `${first}.gz`);
  await expect(campaignFrom([day])).rejects.toThrow(/two bias files.*BIA and .*BIA\.gz.*campaign/);
  await expect(campaignFrom([scratch()])).rejects.toThrow('no SP3 orbit file');
});

test('predictions and broadcast clocks are left out, and said to be', async () => {
  const { file } = await downloads();
  const sp3 = ['AC1', 'AC2'].map((name) => file(new RegExp(`${name}.*SP3`)));
  const fromNoon = (change) => (text) =>
    text.replace(/\* {2}2024 {2}1 {2}1 12[^]*/, (rest) => rest.replace(/^PG.*/gm, change));
  const combine = () => {
    const out = scratch();
    return {
      ...phasecomb(['combine', ...sp3, '--no-report', '--out', out]),
      orbit: readProduct(readFileSync(find(join(out, '2024-001'), /SP3/))).orbit,
    };
  };
  const truth = readProduct(readFileSync(sp3[1])).orbit.positions.get('G01')[0];
  editFile(
    sp3[0],
    fromNoon(
      (row) =>
        `${row.slice(0, 4)}${(Number(row.slice(4, 18)) + 0.001).toFixed(6).padStart(14)}${row.slice(18, 60)}${'P   P'.padStart(20)}`,
    ),
  );
  const { stderr, orbit } = combine();
  expect(stderr).toContain('AC1: its predicted records, from 2024-001 12:00:00 on, are left out');
  expect(orbit.positions.get('G01')[0].at(-2)).toBeCloseTo(truth.at(-2), 1);
  editFile(sp3[0], (text) => text.replace(/^\/\*.*/m, '/* CLK:BRD'));
  expect(combine().stderr).toContain('broadcast');
});

test.each(['final', 'rapid', 'MGEX'])('init writes the %s campaign, and overwrites nothing', async (name) => {
  const cwd = scratch();
  const init = () => phasecomb(['init', '--catalog', name], { cwd }).status;
  expect([init(), init(), readdirSync(cwd)]).toEqual([0, 2, ['campaign.yaml']]);
  const schema = new URL(/\$schema=(.*)/.exec(readFileSync(join(cwd, 'campaign.yaml'), 'utf8'))[1]);
  expect(JSON.parse(readFileSync(schema, 'utf8')).properties).toHaveProperty('centers');
  expect((await readCampaign(join(cwd, 'campaign.yaml'))).settings.centers.COD.product).toMatch(/^COD0/);
});

test('a product without antenna offsets tells users of PRIDE PPP-AR what to do', async () => {
  const { day } = await downloads();
  expect(phasecomb(['combine', day, '--no-report', '--out', scratch()]).stdout).toMatch(/APC_MODEL NONE.*-aoff/);
});

test('DSBs that need no anchor are converted with their RMS', () => {
  const cwd = scratch();
  writeFileSync(join(cwd, 'P1C12401.DCB'), DCB);
  phasecomb(['convert', 'P1C12401.DCB', '--to', 'dsb'], { cwd });
  expect(readFileSync(find(cwd, /BIA/), 'utf8')).toMatch(/DSB .*G07 +C1W +C1C .* 1\.250* +0\.0020*\n/);
});

test('of several antenna models the declared one is used, and of several metadata files the latest', async () => {
  const { day, file } = await downloads();
  for (const center of ['AC1', 'AC2', 'AC3', 'TRU'])
    editFile(file(new RegExp(`${center}.*CLK`)), (text) =>
      text
        .replace(/.*SYS \/ PCVS APPLIED.*\n/g, '')
        .replace(/ +END OF HEADER/, `${'G TYPED             igs20_2375.atx'.padEnd(60)}SYS / PCVS APPLIED\n$&`),
    );
  const usedWith = async (files) => {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(day, name), text);
    const { antex = [], metadata = [] } = (await campaignFrom([day])).keys;
    return [antex, metadata].flat().map((path) => path.slice(day.length + 1));
  };
  const receivers = ANTEX_2.replace(/ +START OF ANTENNA[^]*(?= {60}START OF ANTENNA)/, '');
  expect(await usedWith({ 'igs14.atx': ANTEX })).toEqual([]);
  const parts = { 'galileo_igs20.atx': ANTEX, 'gps_igs20.atx': ANTEX };
  expect(await usedWith(parts)).toEqual(Object.keys(parts));
  const pair = { 'igs20_rcv.atx2': receivers, 'igs20_sat.atx2': ANTEX_2 };
  expect(await usedWith({ ...pair, 'igs20_2300.atx': ANTEX })).toEqual(Object.keys(pair));
  const metadata = { 'a.snx': METADATA, 'b.snx': METADATA.replace('2024:001', '2024:002') };
  expect(await usedWith({ 'igs20_2375.atx': ANTEX, ...metadata })).toEqual(['igs20_2375.atx', 'b.snx']);
});

test('only the days that are there are combined, and a broken file is a finding of its day', async () => {
  const { folder, file } = await downloads(3);
  rmSync(join(folder, '2024-002'), { recursive: true });
  const cut = `${file(/AC1.*CLK/)}.gz`;
  writeFileSync(cut, gzipSync(readFileSync(file(/AC1.*CLK/))).subarray(0, 500));
  for (const day of ['2024-001', '2024-003']) rmSync(find(join(folder, day), /AC1.*CLK$/));
  writeFileSync(join(folder, 'AC10SIMFIN_20241000000_01D_15M_ORB.SP3'), '<html>');
  writeFileSync(join(folder, 'notes.txt'), '');
  const out = scratch();
  const { status, stdout, stderr } = phasecomb(['combine', folder, '--no-report', '--json', '--out', out]);
  expect([status, JSON.parse(stdout).days.map(({ day }) => day)]).toEqual([0, ['2024-001', '2024-003']]);
  const failed = (day) => summaryIn(join(out, day)).findings.filter(({ reason }) => reason === 'input-failed');
  expect([failed('2024-001').map(({ file }) => join(folder, '2024-001', file)), failed('2024-003')]).toEqual([
    [cut],
    [],
  ]);
  expect(stderr).toMatch(/^warning.*20241000000/m);
  expect(stderr).not.toMatch(/^warning.*notes/m);
});

test('weekly Earth rotation files serve the days of several weeks', async () => {
  const { folder } = await simulatedDays(2, {
    first: DAY + 5,
    groups: ['GPS'],
    satellitesPerGroup: 8,
    interval: [900],
  });
  writeFileSync(join(folder, 'AC10SIMFIN_20233650000_07D_01D_ERP.ERP'), erpOfDays(DAY - 1, 7));
  writeFileSync(join(folder, 'AC10SIMFIN_20240070000_07D_01D_ERP.ERP'), erpOfDays(DAY + 6, 7));
  expect((await campaignFrom([folder])).keys.centers.AC1.erp).toBe(
    join(folder, 'AC10SIMFIN_{sunday}0000_07D_01D_ERP.ERP'),
  );
});
