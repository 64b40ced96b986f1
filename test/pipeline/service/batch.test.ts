import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, watch, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { rangeOf } from '../../../pipeline/cli/range.js';
import { formatDay } from '../../../src/gnss/time.js';
import { withLock } from '../../../src/storage/lock.js';
import { editFile, simulatedDays } from '../../support/campaigns.js';
import { ENV, hashes, lacks, MAIN, phasecomb, started } from '../../support/machine.js';
import { productHashes } from '../../support/published.js';
import { find, scratch } from '../../support/scenarios.js';
import { freePort, redis, stopLater } from '../../support/servers.js';

const DAYS = ['2024-001', '2024-002', '2024-003', '2024-004'];
let inputs;
let expected;

const runArguments = (out, { folder = inputs.folder, from = DAYS[0], to = DAYS[3] } = {}) => [
  'run',
  '--config',
  join(folder, 'campaign.json'),
  '--from',
  from,
  '--to',
  to,
  '--out',
  out,
];
function run(out, options, ...flags) {
  const result = phasecomb([...runArguments(out, options), '--json', '--jobs', '1', ...flags]);
  return { ...result, days: result.stdout && JSON.parse(result.stdout).days.map(({ status }) => status) };
}
function copyOf(folder) {
  const copy = scratch();
  cpSync(folder, copy, { recursive: true });
  return copy;
}
const only = (all, pattern) => Object.fromEntries(Object.entries(all).filter(([name]) => pattern.test(name)));
const VISIBLE = /^[^.]/;
const DAY_FOLDERS = /^\d{4}-\d{3}\//;

let finished;
beforeAll(async () => {
  inputs = await simulatedDays(4, { strategy: null, groups: ['GPS'], satellitesPerGroup: 8, interval: [900] });
  inputs.campaign({ minCenters: 2 });
  finished = scratch();
  expect(run(finished, {}, '--jobs', '2')).toMatchObject({ status: 0, days: Array(4).fill('combined') });
  expected = hashes(finished);
});

test('a run writes each day once, and a summary of the period', () => {
  expect(Object.keys(only(expected, /_20240020000_01D_/))).toHaveLength(8);
  const period = join(finished, '2024-001_2024-004');
  const { schemaVersion, days } = JSON.parse(readFileSync(find(period, /json/), 'utf8'));
  expect([schemaVersion, ...days.map(({ groups }) => groups[0].continuous)]).toEqual([1, undefined, 8, 8, 8]);
  expect(readFileSync(find(period, /SUM/), 'utf8')).toMatch(/2024-003 +written +1 +8 +8 +8 /);
});

test('an unchanged day is skipped, wherever its inputs lie', () => {
  const out = copyOf(finished);
  const written = () => statSync(find(join(out, DAYS[1]), /BIA/)).ino;
  const before = written();
  expect(run(out, { folder: copyOf(inputs.folder) }).days).toEqual(Array(4).fill('unchanged'));
  expect([written(), only(hashes(out), VISIBLE)]).toEqual([before, only(expected, VISIBLE)]);
  expect(run(out, {}, '--force', '--jobs', '1').days).toEqual(Array(4).fill('combined'));
  expect(only(hashes(out), VISIBLE)).toEqual(only(expected, VISIBLE));
});

test('a changed option redoes the days, and one of the downloads does not', () => {
  const [folder, out] = [copyOf(inputs.folder), copyOf(finished)];
  const set = (extra) =>
    editFile(join(folder, 'campaign.json'), (text) => JSON.stringify({ ...JSON.parse(text), ...extra }));
  set({ fetch: { retries: 0 } });
  expect(run(out, { folder }).days).toEqual(Array(4).fill('unchanged'));
  set({ maxWeight: 0.4 });
  expect(run(out, { folder }).days).toEqual(Array(4).fill('combined'));
  expect(readFileSync(find(join(out, '2024-001_2024-004'), /SUM/), 'utf8')).toMatch(
    /as of 2023-11-14[^]*2024-003 +written +2 /,
  );
});

test('a failed day stops no other, and keeps the product that it had', () => {
  const folder = copyOf(inputs.folder);
  rmSync(join(folder, DAYS[1]), { recursive: true });
  const fresh = run(scratch(), { folder });
  expect(fresh).toMatchObject({ status: 3, days: ['combined', 'failed', 'combined', 'combined'] });
  expect(fresh.stderr).toMatch(
    /warning: 2024-002 AC1: left out: .*no such file[^]*error: 2024-002 failed: .*0 usable centers/,
  );
  const out = copyOf(finished);
  expect(run(out, { folder }).days).toEqual(Array(4).fill('unchanged'));
  expect(run(out, { folder }, '--force').days).toEqual(['combined', 'failed', 'combined', 'combined']);
  expect(only(hashes(out), DAY_FOLDERS)).toEqual(only(expected, DAY_FOLDERS));
  expect(run(scratch(), { from: '2023-001', to: '2023-002' }).status).toBe(1);
});

test('damaged products are made again, a lost manifest is told from the files, and a later one is left alone', () => {
  const out = copyOf(finished);
  rmSync(find(join(out, DAYS[0]), /CLK/));
  editFile(find(join(out, DAYS[2]), /manifest/), (text) => text.slice(0, 50));
  expect(run(out).days).toEqual(['combined', 'unchanged', 'unchanged', 'unchanged']);
  expect(productHashes(out)).toEqual(productHashes(finished));
  writeFileSync(find(join(out, DAYS[3]), /manifest/), '{"schemaVersion":3}');
  expect(run(out)).toMatchObject({ status: 3, stderr: expect.stringContaining('a later release') });
});

test('a lock keeps a second run out', async () => {
  const out = scratch();
  const second = await withLock(join(out, '.phasecomb'), () => started(runArguments(out)).done);
  expect(second).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`another run is using this folder (process ${process.pid}`),
  });
  expect(readdirSync(out)).toEqual([]);
});

test.each([1, 3, 7, 11, 16])(
  'after SIGKILL at change %d of the folder, the next run gives the same bytes',
  async (count) => {
    const out = scratch();
    const { child, done } = started(runArguments(out));
    let changes = 0;
    const watchers = [];
    const onChange = () => {
      if (watchers.length === 1 && existsSync(join(out, '.phasecomb')))
        watchers.push(watch(join(out, '.phasecomb'), onChange));
      if (++changes >= 2 * count - 1) child.kill('SIGKILL');
    };
    watchers.push(watch(out, onChange));
    await done;
    for (const watcher of watchers) watcher.close();
    // Whatever a user can see by now is final.
    const visible = only(hashes(out), DAY_FOLDERS);
    expect(expected).toMatchObject(visible);
    expect(Object.keys(visible).length % 8).toBe(0);
    expect(run(out).status).toBe(0);
    expect(only(hashes(out), VISIBLE)).toEqual(only(expected, VISIBLE));
  },
);

test.each([0, 100])('after a disk that takes files of %d blocks, the next run gives the same bytes', (blocks) => {
  const out = scratch();
  const full = spawnSync(
    'sh',
    ['-c', `ulimit -f ${blocks}; exec "$@"`, 'sh', process.execPath, MAIN, ...runArguments(out), '--jobs', '1'],
    { encoding: 'utf8', env: ENV },
  );
  expect(full).toMatchObject({ status: 1, stderr: expect.stringMatching(/cannot write \(EFBIG/) });
  expect(only(hashes(out), DAY_FOLDERS)).toEqual({});
  expect(run(out).status).toBe(0);
  expect(hashes(out)).toEqual(expected);
});

describe('ranges', () => {
  afterEach(() => vi.useRealTimers());

  test.each([
    [{ week: '2295' }, '2023-365 2024-006'],
    [{ week: '-2' }, '2023-365 2024-006'],
    [{ week: 'this' }, '2024-014 2024-020'],
    [{ from: '-3', to: 'today' }, '2024-014 2024-017'],
    [{ day: '-1' }, '2024-016 2024-016'],
  ])('%j on a Wednesday, 2024-017', (flags, days) => {
    vi.useFakeTimers({ now: new Date('2024-01-17T23:30:00Z') });
    expect(rangeOf(flags).map(formatDay).join(' ')).toBe(days);
  });

  test.each([
    {},
    { from: '2024-001' },
    { week: '2295', day: '-1' },
    { week: 'last' },
    { from: '2024-002', to: '2024-001' },
  ])('%j is wrong usage', (flags) => {
    expect(() => rangeOf(flags)).toThrow(expect.objectContaining({ code: 'usage' }));
  });
});

describe.skipIf(lacks('redis-server'))('a queue', () => {
  test('two workers, one of them killed midway, give the same bytes as a local run', async () => {
    const queue = `redis://:hush-hush@127.0.0.1:${await redis('hush-hush')}`;
    const [doomed, survivor] = [1, 2].map(() => started(['worker', '--queue', queue, '--jobs', '1']));
    stopLater(() => [doomed, survivor].forEach(({ child }) => child.kill('SIGKILL')));
    await vi.waitFor(() => expect(doomed.output.stderr + survivor.output.stderr).toMatch(/waiting[^]*waiting/), {
      timeout: 100_000,
    });
    doomed.child.stderr.on('data', () => doomed.child.kill('SIGKILL'));

    const out = scratch();
    const result = await started([...runArguments(out), '--queue', queue]).done;
    survivor.child.kill('SIGTERM');
    const [killed, stopped] = [await doomed.done, await survivor.done];
    expect([result.status, stopped.status]).toEqual([0, 0]);
    expect(killed.stderr).toMatch(/taken\n$/);
    expect(stopped.stderr.match(/combined/g)).toHaveLength(4);
    expect(hashes(out)).toEqual(expected);
    expect(result.stderr + stopped.stderr).not.toContain('hush');
  });

  test('that loses its jobs gets them again', async () => {
    const port = await redis('hush');
    const queue = `redis://:hush@127.0.0.1:${port}`;
    const waiting = started([...runArguments(scratch(), { to: DAYS[1] }), '--queue', queue]);
    const cli = (...words) =>
      spawnSync('redis-cli', ['-p', `${port}`, '-a', 'hush', ...words], { encoding: 'utf8' }).stdout.trim();
    await vi.waitFor(() => expect(cli('llen', 'bull:phasecomb:wait')).toBe('2'), { timeout: 100_000 });
    cli('flushall');
    const worker = started(['worker', '--queue', queue]);
    stopLater(() => worker.child.kill('SIGKILL'));
    expect(await waiting.done).toMatchObject({ status: 0, stderr: expect.stringContaining('queued again') });
  });

  test('that does not answer, or refuses the password, is a clear error', async () => {
    for (const [port, cause] of [
      [await freePort(), 'ECONNREFUSED'],
      [await redis('other'), 'WRONGPASS'],
    ]) {
      const { status, stderr } = await started([
        ...runArguments(scratch()),
        '--queue',
        `redis://:hush-hush@127.0.0.1:${port}`,
      ]).done;
      expect([status, stderr]).toEqual([
        1,
        expect.stringMatching(new RegExp(`no Redis answers at 127.0.0.1:${port} .*${cause}`)),
      ]);
      expect(stderr).not.toContain('hush');
    }
  });
});
