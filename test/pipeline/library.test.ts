// The functions behind the commands: their results are the commands' JSON, and an abort leaves nothing behind.
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { beforeAll, expect, test, vi } from 'vitest';
import * as api from '../../pipeline/index.js';
import { archivesAt, simulatedDays } from '../support/campaigns.js';
import { ENV, lacks, phasecomb } from '../support/machine.js';
import { DAY, find, scratch } from '../support/scenarios.js';
import { freePort, listen, redis } from '../support/servers.js';

const REASON = new Error('enough');
const RANGE = ['--from', '2024-001', '--to', '2024-002'];
let inputs, config, campaign, published;

beforeAll(async () => {
  vi.stubEnv('SOURCE_DATE_EPOCH', ENV.SOURCE_DATE_EPOCH);
  inputs = await simulatedDays(2, { groups: ['GPS'] });
  config = inputs.campaign();
  campaign = await api.readCampaign(config);
  published = scratch();
  await api.run(campaign, DAY, DAY + 1, published, { jobs: 1, report: false });
});

/** What the function has written to `out` is removed before the command runs. */
function expectPrinted(result, args, out?: string) {
  if (out) rmSync(out, { recursive: true });
  const { stdout, stderr } = phasecomb([...args, ...(out ? ['--out', out] : []), '--json']);
  expect(stdout, stderr).not.toBe('');
  expect(JSON.parse(JSON.stringify(result))).toEqual(JSON.parse(stdout));
}

/** Options that abort as soon as the listener is called. */
function abortingAt(listener) {
  const controller = new AbortController();
  return { signal: controller.signal, [listener]: () => controller.abort(REASON) };
}

const leftoversIn = (folder) =>
  readdirSync(folder, { recursive: true }).filter((name) => /lock$|claim-|FIN-2024-\d+$|\.part$/.test(name));
const biasFile = () => find(join(inputs.folder, '2024-001'), /^AC1.*BIA/);

function remoteCampaign(url) {
  const file = join(scratch(), 'campaign.json');
  const archives = archivesAt((name) => (name === 'code' ? url : undefined));
  const fetch = { cache: 'cache', timeoutSeconds: 600, backoffSeconds: 600 };
  writeFileSync(file, JSON.stringify({ centers: { A: { product: 'COD0OPSFIN' } }, fetch, catalog: { archives } }));
  return file;
}

test('status, freeze, prune and a dry run give what their commands print', async () => {
  const place = ['--config', config, '--out', published];
  const onProgress = vi.fn();
  const frozen = await api.freeze(campaign, DAY, DAY + 1, published);
  expect(frozen).toEqual({ days: ['2024-001', '2024-002'], frozen: true });
  expectPrinted(await api.status(campaign, published, { onProgress }), ['status', ...place]);
  expect(onProgress.mock.calls).toEqual([
    [1, 2],
    [2, 2],
  ]);
  expectPrinted(await api.freeze(campaign, DAY, DAY + 1, published, { thaw: true }), [
    'freeze',
    ...place,
    ...RANGE,
    '--thaw',
  ]);
  expectPrinted(await api.run(campaign, DAY, DAY + 1, published, { dryRun: true, report: false }), [
    'run',
    ...place,
    ...RANGE,
    '--dry-run',
    '--no-report',
  ]);
  const pruned = await api.prune(campaign, { out: published, olderThanDays: 0, dryRun: true });
  expect(pruned.pruned).toMatchObject([{ what: 'period summary' }]);
  expectPrinted(pruned, ['prune', ...place, '--older-than', '0', '--dry-run']);
});

test('inspect, convert, init and simulate give what their commands print', async () => {
  const [file, out] = [biasFile(), join(scratch(), 'out')];
  expectPrinted(await api.inspect([file, config]), ['inspect', file, config]);
  expectPrinted(await api.convert([file], { to: 'tgd' }), ['convert', file, '--to', 'tgd']);
  expectPrinted(await api.convert([file], { to: 'dsb', out }), ['convert', file, '--to', 'dsb'], out);
  const yaml = join(scratch(), 'campaign.yaml');
  expectPrinted(await api.init(yaml, { files: [inputs.folder] }), ['init', inputs.folder], yaml);
  expect((await api.campaignFromFiles([inputs.folder])).settings.centers.AC1).toBeDefined();
  const simulated = await api.simulate(out, { noise: [5], groups: ['GPS'], interval: [900], fault: ['gap:AC1'] });
  expectPrinted(simulated, 'simulate --noise 5 --groups GPS --interval 900 --fault gap:AC1'.split(' '), out);
});

test('combineFiles gives what the command prints', async () => {
  const out = scratch();
  const result = await api.combineFiles([inputs.folder], out, { day: DAY, report: false });
  expectPrinted(result, ['combine', inputs.folder, '--day', '2024-001', '--no-report'], out);
});

test('fetchProducts gives what the command prints', async () => {
  const file = remoteCampaign('http://127.0.0.1:1');
  const [remote, args] = [await api.readCampaign(file), ['fetch', '--config', file, ...RANGE]];
  expectPrinted(await api.fetchProducts(remote, DAY, DAY + 1, { dryRun: true }), [...args, '--dry-run']);
  expectPrinted(await api.fetchProducts(remote, DAY, DAY + 1, { offline: true }), [...args, '--offline']);
});

test('a stream ends with its recordings, is stopped with a result, and is aborted with the reason', async () => {
  const { campaign: file } = await api.simulate(scratch(), { streams: 0.1, noise: [5, 6, 8], groups: ['GPS'] });
  const [streams, out] = [await api.readCampaign(file), scratch()];
  const whole = await api.stream(streams, out);
  rmSync(out, { recursive: true });
  const printed = JSON.parse(phasecomb(['stream', '--config', file, '--out', out, '--json']).stdout);
  expect(printed).toMatchObject({ epochs: whole.epochs, files: whole.files });

  const { signal: stop, onStatus } = abortingAt('onStatus');
  expect((await api.stream(streams, scratch(), { stop, onStatus })).epochs).toBeLessThan(whole.epochs);

  const [serve, aborted] = [await freePort(), scratch()];
  await expect(api.stream(streams, aborted, { serve, ...abortingAt('onStatus') })).rejects.toBe(REASON);
  expect(leftoversIn(aborted)).toEqual([]);
  const server = createServer().listen(serve, '127.0.0.1');
  await once(server, 'listening');
  server.close();
});

test('a signal that is already aborted stops every function before it writes', async () => {
  const [options, out] = [{ signal: AbortSignal.abort(REASON) }, join(scratch(), 'out')];
  for (const call of [
    () => api.combineDay(campaign, DAY, out, options),
    () => api.combineFiles([inputs.folder], out, options),
    () => api.convert([biasFile()], { to: 'osb', out, ...options }),
    () => api.demo(out, options),
    () => api.fetchProducts(campaign, DAY, DAY, options),
    () => api.freeze(campaign, DAY, DAY, out, options),
    () => api.init(out, options),
    () => api.inspect([config], options),
    () => api.prune(campaign, { out, ...options }),
    () => api.run(campaign, DAY, DAY, out, options),
    () => api.simulate(out, options),
    () => api.status(campaign, out, options),
    () => api.stream(campaign, out, options),
    () => api.study(campaign, DAY, DAY, options),
    () => api.worker('redis://127.0.0.1:1', options),
  ])
    await expect(call(), String(call)).rejects.toBe(REASON);
  expect(existsSync(out)).toBe(false);
});

test('an aborted run keeps its finished days and no thread, and the next run completes it', async () => {
  const out = scratch();
  const threads = () => process.report.getReport().workers.length;
  const options = { jobs: 1, report: false };
  await expect(api.run(campaign, DAY, DAY + 1, out, { ...options, ...abortingAt('onProgress') })).rejects.toBe(REASON);
  expect(threads()).toBe(0);
  expect(leftoversIn(out)).toEqual([]);
  const { days } = await api.run(campaign, DAY, DAY + 1, out, options);
  expect(days.map(({ status }) => status)).toEqual(['unchanged', 'combined']);
  const clocks = (folder) => readFileSync(find(join(folder, '2024-002'), /CLK$/), 'latin1');
  expect(clocks(out)).toBe(clocks(published));
});

test('a study and a simulation stop after the day that is under way', async () => {
  const onDay = vi.fn();
  await expect(api.study(campaign, DAY, DAY + 1, { jobs: 2, onDay, ...abortingAt('onProgress') })).rejects.toBe(REASON);
  expect(onDay).toHaveBeenCalledTimes(1);
  const out = scratch();
  await expect(
    api.simulate(out, { days: 2, noise: [5], groups: ['GPS'], interval: [900], ...abortingAt('onProgress') }),
  ).rejects.toBe(REASON);
  expect(readdirSync(out)).toEqual(['2024-001']);
});

test.each(['http', 'ftp'])('an abort closes the connection to a silent %s archive', async (protocol) => {
  const { signal, abort } = abortingAt('abort');
  const closed = [];
  const server = createServer((socket) => {
    closed.push(
      new Promise((resolve) =>
        socket
          .on('error', () => undefined)
          .on('close', resolve)
          .resume(),
      ),
    );
    abort();
  });
  const remote = await api.readCampaign(remoteCampaign(`${protocol}://127.0.0.1:${await listen(server)}`));
  await expect(api.fetchProducts(remote, DAY, DAY + 9, { signal })).rejects.toBe(REASON);
  await Promise.all(closed);
});

test.skipIf(lacks('redis-server'))('a run that waits for workers and a worker are both aborted', async () => {
  const [queue, out] = [`redis://:secret@127.0.0.1:${await redis('secret')}`, scratch()];
  await expect(api.worker(queue, { jobs: 1, ...abortingAt('onMessage') })).rejects.toBe(REASON);
  const signal = AbortSignal.timeout(300);
  await expect(api.run(campaign, DAY, DAY, out, { queue, signal })).rejects.toMatchObject({ name: 'TimeoutError' });
  expect(leftoversIn(out)).toEqual([]);
});

test('a second call on a folder in use is refused, and the first keeps its lock', async () => {
  const out = scratch();
  const both = await Promise.allSettled([0, 1].map(() => api.combineDay(campaign, DAY, out, { report: false })));
  expect(both).toMatchObject([{ status: 'fulfilled' }, { reason: { code: 'locked' } }]);
});

test('bad options are usage errors', async () => {
  const out = join(scratch(), 'out');
  for (const call of [
    () => api.convert([biasFile()], { to: 'clock', datum: 'code', out }),
    () => api.convert([], { to: 'osb', out }),
    () => api.fetchProducts(campaign, DAY + 1, DAY),
    () => api.freeze(campaign, '2024-001', '2024-002', out),
    () => api.init(out, { files: [inputs.folder], catalog: 'final' }),
    () => api.prune(campaign, { olderThanDays: -1 }),
    () => api.run(campaign, DAY, DAY, out, { jobs: 0 }),
    () => api.simulate(out, { interval: [7] }),
    () => api.status(campaign, published, { first: DAY }),
    () => api.stream(campaign, out, { serve: 70_000 }),
    () => api.worker('nowhere'),
  ])
    await expect(call(), String(call)).rejects.toMatchObject({ code: 'usage' });
  expect(existsSync(out)).toBe(false);
});
