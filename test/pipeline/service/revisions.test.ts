// What is published stays published.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { readCampaign, readProduct, writeBiasSinex } from '../../../pipeline/index.js';
import { processDays } from '../../../pipeline/service/days.js';
import { makeDraft } from '../../../pipeline/service/draft.js';
import { contentHash } from '../../../pipeline/service/manifest.js';
import { editFile, simulatedDays } from '../../support/campaigns.js';
import { hashes, phasecomb } from '../../support/machine.js';
import { claimsBetween, dayFolders, failedChecksums, manifestIn, productHashes } from '../../support/published.js';
import { hertzOf, largest, median, osbAt } from '../../support/receiver.js';
import { addToOsbs, centerIn, DAY, find, productIn, PROVENANCE, scratch } from '../../support/scenarios.js';

const DAYS = ['2024-001', '2024-002', '2024-003'];

/** Three small days of three centers, and an output folder. */
async function site(settings = {}, scenario = {}) {
  const { folder, campaign } = await simulatedDays(3, {
    groups: ['GPS'],
    satellitesPerGroup: 8,
    interval: [900],
    ...scenario,
  });
  const [out, aside] = [scratch(), scratch()];
  const input = (day, pattern) => find(join(folder, DAYS[day]), pattern);
  const service = {
    out,
    input,
    settings,
    folderOf: (day) => join(out, DAYS[day]),
    config: () => campaign(service.settings),
    command: (name, ...flags) => phasecomb([name, '--config', service.config(), '--out', out, ...flags]),
    async run(first = 0, last = 2, options = {}) {
      const outcomes = [];
      const onDay = (outcome) => outcomes.push(outcome);
      await processDays(
        await readCampaign(service.config()),
        Array.from({ length: last - first + 1 }, (_, i) => DAY + first + i),
        out,
        {
          execute: makeDraft,
          report: false,
          onDay,
          ...options,
        },
      );
      return Object.defineProperty(outcomes, 'statuses', { value: outcomes.map(({ status }) => status) });
    },
    /** Takes a file away, and returns what brings it back. */
    hide(day, pattern) {
      const file = input(day, pattern);
      renameSync(file, join(aside, basename(file)));
      return () => renameSync(join(aside, basename(file)), file);
    },
    claims: (day) => claimsBetween(service.folderOf(day - 1), service.folderOf(day)),
  };
  return service;
}
const ALL_TRUE = { claimed: expect.objectContaining({ length: 8 }), untrue: [] };

/** By so many cycles on G03, or by a function of the satellite. */
function shiftPhases(file, cycles, created = new Date(Date.now() + 86_400_000)) {
  const center = { biases: [readProduct(readFileSync(file)).biases] };
  const cyclesOf = typeof cycles === 'function' ? cycles : (satellite) => (satellite === 'G03' ? cycles : 0);
  addToOsbs(center, ({ satellite, signal }) =>
    signal[0] === 'L' ? cyclesOf(satellite) / hertzOf(satellite, signal) : 0,
  );
  writeFileSync(file, writeBiasSinex(center.biases[0], { ...PROVENANCE, created }));
}

test.each([
  [0, 'code'],
  [1, 'code'],
  [0, 'phase'],
])('a late center revises day %d alone, which is fitted between its neighbors, in the %s datum', async (day, datum) => {
  const service = await site({ datum }, { allSignals: true });
  const arrive = service.hide(day, /AC1.*CLK/);
  await service.run();
  const [before, first] = [productHashes(service.out), productHashes(service.folderOf(day))];
  rmSync(join(service.out, '.phasecomb'), { recursive: true, force: true });
  arrive();
  const outcomes = await service.run();

  expect(outcomes.statuses).toEqual(DAYS.map((_, i) => (i === day ? 'combined' : 'unchanged')));
  expect(outcomes[day].change).toMatch(/^revision 2: AC1 has come; new orbit, clock, biases/);
  expect(
    Object.keys(before)
      .filter((name) => before[name] !== productHashes(service.out)[name])
      .map((name) => dirname(name)),
  ).toEqual(Array(3).fill(DAYS[day]));
  expect([service.claims(1), service.claims(2)]).toEqual([ALL_TRUE, ALL_TRUE]);
  const [end, start] = [day, day + 1].map((i) => productIn(service.folderOf(i)));
  const l5 = (product, satellite, seconds) =>
    osbAt(product, satellite, 'L5Q', seconds) - osbAt(product, satellite, 'L1W', seconds);
  const jumps = [...start.clock.clockSeconds.keys()].map(
    (name) => 1176.45e6 * (l5(start, name, 0) - l5(end, name, 86_399)),
  );
  expect(largest(jumps.map((jump) => jump - median(jumps)))).toBeLessThan(0.25);
  const kept = join(service.out, 'revisions', DAYS[day], 'CMB0OPSFIN-r1');
  expect(Object.values(hashes(kept))).toEqual(expect.arrayContaining(Object.values(first)));
  expect([failedChecksums(kept), failedChecksums(service.folderOf(day))]).toEqual([[], []]);
  expect(manifestIn(service.folderOf(day))).toMatchObject({
    revision: 2,
    earlier: [{ revision: 1, change: 'first published' }],
  });
  expect(statSync(find(service.folderOf(day), /CLK/)).nlink).toBe(1);
});

test('a day that would lose a center is kept, unless the campaign or --replace asks for it', async () => {
  const service = await site();
  await service.run(0, 0);
  const before = productHashes(service.out);
  service.hide(0, /AC2.*CLK/);
  expect((await service.run(0, 0)).statuses).toEqual(['unchanged']);
  shiftPhases(service.input(0, /AC1.*BIA/), 0.02);
  for (const options of [{}, {}, { force: true }])
    expect(await service.run(0, 0, options)).toMatchObject([
      { status: 'kept', change: expect.stringContaining('it lacks AC2') },
    ]);
  expect(service.command('combine', '--day', DAYS[0])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('--replace'),
  });
  expect(productHashes(service.out)).toEqual(before);
  expect(service.command('combine', '--day', DAYS[0], '--replace')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('2024-001 revision 2'),
  });
});

test.each([
  ['an earlier issue', (service) => shiftPhases(service.input(0, /AC1.*BIA/), 0.02, new Date(1e12)), 'earlier issue'],
  [
    'cut clocks',
    (service) =>
      ['AC1', 'AC2', 'AC3'].forEach((name) =>
        editFile(service.input(0, new RegExp(`${name}.*CLK`)), (text) =>
          text.slice(0, text.indexOf('AS G01  2024  1  1 18')),
        ),
      ),
    '75 % of the clocks',
  ],
])('%s do not displace what is published', async (_, spoil, why) => {
  const service = await site();
  await service.run(0, 0);
  spoil(service);
  expect(await service.run(0, 0)).toMatchObject([{ status: 'kept', change: expect.stringContaining(why) }]);
});

test('an input that changes nothing rewrites nothing, and is not combined twice', async () => {
  const service = await site();
  await service.run(0, 0);
  const before = hashes(service.folderOf(0));
  editFile(service.input(0, /AC1.*SP3/), (text) => text.replace('SIMULATED', 'simulated'));
  const execute = vi.fn(makeDraft);
  for (let i = 0; i < 2; i++) expect((await service.run(0, 0, { execute })).statuses).toEqual(['unchanged']);
  expect([hashes(service.folderOf(0)), execute.mock.calls.length]).toEqual([before, 1]);
});

test('a center that is added for comparison changes no byte of the products', async () => {
  const service = await site();
  const { centers } = JSON.parse(readFileSync(service.config(), 'utf8'));
  service.settings = { centers: { AC1: centers.AC1, AC2: centers.AC2 } };
  await service.run(0, 1);
  const before = productHashes(service.out);
  service.settings = { centers: { ...centers, AC3: { ...centers.AC3, role: 'comparison' } } };
  const outcomes = await service.run(0, 1);
  expect(productHashes(service.out)).toEqual(before);
  expect(centerIn(outcomes[0], 'AC3')).toMatchObject({ role: 'comparison', clockScatterPs: expect.closeTo(9, -0.5) });
});

describe('a revision that the day after can no longer continue', () => {
  async function corrected() {
    const service = await site();
    await service.run();
    for (const center of ['AC1', 'AC2', 'AC3']) shiftPhases(service.input(0, new RegExp(`${center}.*BIA`)), 0.4);
    return service;
  }

  test('costs that day the one claim, and none of its values', async () => {
    const service = await corrected();
    const [records, third] = [productIn(service.folderOf(1)).biases.records, hashes(service.folderOf(2))];
    expect(await service.run(0, 0)).toMatchObject([
      { status: 'combined' },
      { status: 'realigned', change: expect.stringMatching(/G03: no longer.*new biases$/) },
    ]);
    expect(service.claims(1)).toEqual({ claimed: ['G01', 'G02', 'G04', 'G05', 'G06', 'G07', 'G08'], untrue: [] });
    expect([productIn(service.folderOf(1)).biases.records, hashes(service.folderOf(2))]).toEqual([records, third]);
  });

  test("is told in that day's report, which cannot be drawn again", async () => {
    const service = await site();
    await service.run(0, 1, { report: true });
    for (const center of ['AC1', 'AC2', 'AC3']) shiftPhases(service.input(0, new RegExp(`${center}.*BIA`)), 0.4);
    await service.run(0, 0, { report: true });
    const [first, second] = [0, 1].map((day) => readFileSync(find(service.folderOf(day), /html$/), 'utf8'));
    expect(second).toMatch(/<\/h1><p[^>]*><b>Revision 2 is newer than this report:<\/b> G03: no longer/);
    expect([first.includes('newer than this report'), failedChecksums(service.folderOf(1))]).toEqual([false, []]);
  });

  test('is not published if that day is frozen, until it is thawed', async () => {
    const service = await corrected();
    const before = productHashes(service.out);
    expect(service.command('freeze', '--day', DAYS[1]).stdout).toBe('Frozen: 2024-002\n');
    expect(await service.run()).toMatchObject([
      { status: 'kept', change: expect.stringContaining('2024-002 is frozen') },
      { status: 'frozen' },
      {},
    ]);
    expect(productHashes(service.out)).toEqual(before);
    service.command('freeze', '--day', DAYS[1], '--thaw');
    expect((await service.run()).statuses).toEqual(['combined', 'realigned', 'unchanged']);
  });
});

test('a day freezes by age, counted from its first publication', async () => {
  const service = await site({ publish: { freezeAfterDays: 10 } });
  const arrive = service.hide(0, /AC1.*CLK/);
  const runAfter = (days) =>
    phasecomb(['run', '--config', service.config(), '--out', service.out, '--day', DAYS[0], '--no-report'], {
      env: { SOURCE_DATE_EPOCH: `${1.8e9 + 86_400 * days}` },
    }).stdout;
  runAfter(0);
  arrive();
  expect([runAfter(11), runAfter(9)]).toEqual([
    expect.stringMatching(/2024-001 +frozen +1/),
    expect.stringMatching(/2024-001 +combined +2/),
  ]);
});

test('a day that fills a gap joins the chain if the later days can all follow', async () => {
  const service = await site();
  await service.run(0, 0);
  await service.run(2, 2);
  await service.run(1, 1);
  expect([service.claims(1), service.claims(2).claimed]).toEqual([ALL_TRUE, []]);
  expect((await service.run()).statuses).toEqual(['unchanged', 'unchanged', 'realigned']);
  expect(service.claims(2)).toEqual(ALL_TRUE);
});

describe.each([1, 2, 3])('a day that comes before a published chain, with seed %d,', (seed) => {
  async function lateFirstDay() {
    const service = await site({}, { seed });
    const arrive = service.hide(1, /AC1.*CLK/);
    await service.run(1, 2);
    return { service, arrive };
  }

  test('has all of the chain follow it', async () => {
    const { service } = await lateFirstDay();
    expect((await service.run()).statuses).toEqual(['combined', 'realigned', 'realigned']);
    expect([service.claims(1), service.claims(2)]).toEqual([ALL_TRUE, ALL_TRUE]);
  });

  test("does not shift a revised day against a frozen one's claims", async () => {
    const { service, arrive } = await lateFirstDay();
    service.command('freeze', '--day', DAYS[2]);
    arrive();
    expect((await service.run()).statuses).toEqual(['combined', 'combined', 'frozen']);
    expect([service.claims(1).untrue, service.claims(2)]).toEqual([[], ALL_TRUE]);
  });
});

test('a day whose claims partly hold by chance follows a realigned day all the same', async () => {
  // The datum decides which whole cycles make the phase biases small. In this one, those of G03 change.
  const service = await site({ codeBiasDatum: 'centers' });
  const correct = (cycles) =>
    ['AC1', 'AC2', 'AC3'].forEach((center) => shiftPhases(service.input(0, new RegExp(`${center}.*BIA`)), cycles));
  // G03 does not continue at first, so its cycles alone change in the end.
  correct(0.4);
  await service.run();
  correct((satellite) => satellite.slice(1) / 8);
  await service.run(0, 0);
  expect(service.claims(1).claimed).toEqual([]);
  correct((satellite) => (satellite === 'G03' ? -0.4 : 0) - satellite.slice(1) / 8);
  expect((await service.run()).statuses).toEqual(['combined', 'realigned', 'realigned']);
  expect([service.claims(1), service.claims(2)]).toEqual([ALL_TRUE, ALL_TRUE]);
});

test('a day that is revised after the day before went to tape still continues it', async () => {
  const service = await site();
  const arrive = service.hide(1, /AC1.*CLK/);
  await service.run(0, 1);
  const tape = join(scratch(), DAYS[0]);
  renameSync(service.folderOf(0), tape);
  arrive();
  expect((await service.run(1, 1)).statuses).toEqual(['combined']);
  expect(claimsBetween(tape, service.folderOf(1))).toEqual(ALL_TRUE);
});

test('a required center is waited for', async () => {
  const service = await site();
  const { centers } = JSON.parse(readFileSync(service.config(), 'utf8'));
  service.settings = { centers: { ...centers, AC2: { ...centers.AC2, required: true } } };
  service.hide(0, /AC2.*BIA/);
  expect(await service.run(0, 1)).toMatchObject([
    { status: 'failed', error: { message: expect.stringContaining('lacks AC2') } },
    { status: 'combined' },
  ]);
});

test('the command gets the files as arguments, without a shell, until it succeeds', async () => {
  const [log, gate] = ['log', 'gate'].map((name) => join(scratch(), name));
  const script = `const fs = require('fs'); fs.statSync(process.argv[2]); fs.appendFileSync(process.argv[1], JSON.stringify([process.env.PHASECOMB_REVISION, ...process.argv.slice(3)]) + '\\n')`;
  const service = await site({ publish: { command: [process.execPath, '-e', script, log, gate, '$(exit 1); *'] } });
  const onWarning = vi.fn();
  await service.run(0, 0, { onWarning });
  expect(onWarning).toHaveBeenCalledWith(expect.stringMatching(/2024-001 is published, but .* failed/));
  expect(service.command('status').stdout).toContain('published, unannounced');
  writeFileSync(gate, '');
  for (let i = 0; i < 2; i++) await service.run(0, 0);
  const [revision, literal, ...files] = JSON.parse(readFileSync(log, 'utf8'));
  expect([revision, literal, files.map((file) => basename(file)).sort()]).toEqual([
    '1',
    '$(exit 1); *',
    readdirSync(service.folderOf(0)),
  ]);
});

test('status tells each state, also as metrics', async () => {
  const service = await site();
  service.hide(1, /AC1.*CLK/);
  await service.run();
  editFile(find(service.folderOf(2), /SP3/), (text) => text.slice(1));
  const metrics = join(scratch(), 'phasecomb.prom');
  const { status, stdout } = service.command(
    'status',
    '--from',
    DAYS[0],
    '--to',
    '2024-004',
    '--json',
    '--metrics',
    metrics,
  );
  expect([status, ...JSON.parse(stdout).days.map(({ state }) => state)]).toEqual([
    3,
    'published',
    'degraded',
    'damaged',
    'late',
  ]);
  const lines = readFileSync(metrics, 'utf8').trimEnd().split('\n');
  expect(lines).toContain('phasecomb_days{product="CMB0OPSFIN",state="late"} 1');
  expect(lines.filter((line) => !/^(# (HELP|TYPE) \w+ .+|\w+\{[^}]*\} \d+)$/.test(line))).toEqual([]);
});

test('prune removes old revisions and period summaries, and never a published day', async () => {
  const service = await site();
  const arrive = service.hide(0, /AC1.*CLK/);
  service.command('run', '--from', DAYS[0], '--to', DAYS[1], '--no-report');
  arrive();
  await service.run();
  const before = hashes(service.out);
  const pruned = (...flags) =>
    JSON.parse(service.command('prune', '--json', ...flags).stdout).pruned.map(({ what }) => what);
  expect([pruned(), pruned('--older-than', '0', '--dry-run'), hashes(service.out)]).toEqual([
    [],
    ['earlier revision', 'period summary'],
    before,
  ]);
  pruned('--older-than', '0');
  expect(
    Object.keys(before).filter((name) => !hashes(service.out)[name] && !/^(revisions|2024-001_)/.test(name)),
  ).toEqual([]);
  expect(readdirSync(join(service.out, 'revisions', DAYS[0]))).toEqual([]);
});

test('a run that loses its lock says so, and publishes no more', async () => {
  const service = await site();
  const onDay = () => rmSync(join(service.out, '.phasecomb', 'lock'), { recursive: true, force: true });
  await expect(service.run(0, 2, { onDay })).rejects.toMatchObject({
    code: 'locked',
    message: expect.stringContaining('lost its lock'),
  });
  expect(dayFolders(service.out)).toEqual([DAYS[0]]);
});

test('the lock of a process in another container of the same name is respected', async () => {
  const service = await site();
  mkdirSync(join(service.out, '.phasecomb', 'lock'), { recursive: true });
  writeFileSync(join(service.out, '.phasecomb', `claim-99999999-${encodeURIComponent(hostname())}~00000000`), '');
  await expect(service.run()).rejects.toMatchObject({ code: 'locked' });
});

test('a file that was written in pieces has the hashes of its whole, and shares its bytes with no draft', async () => {
  const service = await site({}, { interval: [30] });
  await service.run(0, 0);
  const file = find(service.folderOf(0), /CLK$/);
  const bytes = readFileSync(file);
  const listed = manifestIn(service.folderOf(0)).files.find(({ part }) => part === 'clock');
  expect(bytes.length).toBeGreaterThan(1.5e6);
  expect([listed.content, failedChecksums(service.folderOf(0)), statSync(file).nlink]).toEqual([
    contentHash(bytes),
    [],
    1,
  ]);
});
