// Time references, and the attitude and antenna files that come from the catalog.
import { copyFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { combineDay, readCampaign, type ClockProduct, type DayResult } from '../../pipeline/index.js';
import { designCenters } from '../../src/simulation/simulate.js';
import { archivesAt, editFile, simulatedDays } from '../support/campaigns.js';
import { started } from '../support/machine.js';
import { combined, DAY, find, findingsIn, groupIn, productIn, scratch, simulated } from '../support/scenarios.js';
import { listen, serveFolder } from '../support/servers.js';

describe('a time reference that cannot be followed', () => {
  const { centers, ideal } = simulated({ noise: [5, 6, 8] });

  test('a center without clocks is named, with the one that stands in', () => {
    const some = [centers[0], centers[1], { ...centers[2], clock: undefined }];
    const result = combined(some, { timeCenter: 'AC3' });
    const message = `it has no GPS clocks, so ${groupIn(result).timeReference} sets the time scale`;
    expect(findingsIn(result, 'time-reference-missing')).toMatchObject([
      { level: 'warning', center: 'AC3', group: 'GPS', message },
    ]);
    expect(result.clock).toEqual(combined(some).clock);
    expect(findingsIn(combined(centers, { timeCenter: 'AC3' }), 'time-reference-missing')).toEqual([]);
  });

  test.each<[string, Partial<ClockProduct>]>([
    ['satellite', { clockSeconds: new Map([['E05', new Float64Array(ideal.clock.epochs.length)]]) }],
    ['epoch', { epochs: ideal.clock.epochs.map((seconds: number) => seconds + 7) }],
  ])('an outside clock with no %s in common is named, and changes nothing', (_, change) => {
    const result = combined(centers, {}, { referenceClock: { ...ideal.clock, ...change } });
    expect(findingsIn(result, 'time-reference-missing')).toMatchObject([
      { level: 'warning', message: expect.stringMatching(/^timeFile has no/) },
    ]);
    expect(result.clock).toEqual(combined(centers).clock);
  });

  test('an outside clock that fits is not named', () => {
    expect(findingsIn(combined(centers, {}, { referenceClock: ideal.clock }), 'time-reference-missing')).toEqual([]);
  });
});

describe('from the catalog', () => {
  const NAMES = { orbit: '{product}-{ddd}.SP3', clock: '{product}-{ddd}.CLK', bias: '{product}-{ddd}.BIA' };
  let source: string;
  beforeAll(async () => {
    const centers = designCenters([5, 6], [300]).map((design) => ({
      ...design,
      strategy: 'code-clock',
      models: design.name === 'AC2' ? ['other-antennas'] : [],
    }));
    source = join((await simulatedDays(1, { groups: ['GPS'], centers })).folder, '2024-001');
  });

  interface Setup {
    /** The folder that the server serves. */
    archive: string;
    config: string;
    combine: (offline?: boolean) => Promise<DayResult>;
  }

  /** AC1 has the attitude, and AC2 an antenna model of its own. */
  async function setup(attitude: string | null = '{product}-{ddd}.OBX'): Promise<Setup> {
    const archive = scratch();
    for (const name of readdirSync(source))
      copyFileSync(join(source, name), join(archive, `${name.slice(0, 3)}-001${name.slice(-4)}`));
    copyFileSync(find(source, /^TRU.*ATX/), join(archive, 'igs20.atx'));
    const url = `http://127.0.0.1:${await listen(createServer(serveFolder(archive)))}`;
    const product = {
      reissued: true,
      names: { ...NAMES, attitude: attitude ?? undefined },
      mirrors: { archive: 'igs', path: '' },
    };
    const config = join(scratch(), 'campaign.json');
    const campaign = {
      centers: { A: { product: 'AC1', attitude: true }, B: { product: 'AC2', antex: find(source, /^AC2.*ATX/) } },
      antex: { product: 'IGS20-ANTEX' },
      fetch: { cache: 'cache' },
      catalog: {
        archives: archivesAt((name: string) => (name === 'igs' ? url : undefined)),
        products: { AC1: product, AC2: product },
      },
    };
    writeFileSync(config, JSON.stringify(campaign));
    const combine = async (offline = false): Promise<DayResult> =>
      combineDay(await readCampaign(config), DAY, scratch(), { offline, report: false });
    return { archive, config, combine };
  }

  const filesIn = ({ summary }: DayResult, kind: string): (string | undefined)[][] =>
    summary.inputs.filter((input) => input.kind === kind).map(({ center, file }) => [center, file]);
  const rolesIn = (result: DayResult): string[] => groupIn(result).centers.map(({ role }: { role: string }) => role);
  const hasAttitude = ({ folder }: DayResult): boolean => readdirSync(folder).some((name) => name.includes('ATT.OBX'));

  test('attitude and antenna model are fetched and used, and then serve offline', async () => {
    const { combine } = await setup();
    for (const result of [await combine(), await combine(true)]) {
      expect([filesIn(result, 'attitude'), hasAttitude(result)]).toEqual([[['A', 'AC1-001.OBX']], true]);
      expect(filesIn(result, 'antex')).toContainEqual([undefined, 'igs20.atx']);
      expect(productIn(result.folder).clock.antennaModel).toBe('igs20');
      expect([rolesIn(result), findingsIn(result, 'input-unavailable')]).toEqual([['integer', 'integer'], []]);
    }
  });

  test.each<[string, (file: string) => void]>([
    ['not published yet', rmSync],
    ['failed', (file) => editFile(file, (text: string) => text.slice(0, -100))],
  ])('an attitude file with the status "%s" costs the correction, not the center', async (why, spoil) => {
    const { archive, combine } = await setup();
    spoil(join(archive, 'AC1-001.OBX'));
    const result = await combine();
    expect(findingsIn(result, 'input-unavailable')).toMatchObject([
      { center: 'A', message: `not used: the attitude of AC1: ${why}` },
    ]);
    expect([rolesIn(result), hasAttitude(result)]).toEqual([['integer', 'integer'], false]);
  });

  test('an attitude file that comes late shows in fetch, and then leaves the cached set whole', async () => {
    const { archive, config, combine } = await setup();
    rmSync(join(archive, 'AC1-001.OBX'));
    expect(await started(['fetch', '--config', config, '--day', '2024-001']).done).toMatchObject({
      status: 3,
      stdout: expect.stringMatching(/A +AC1 +downloaded\n.*A \(attitude\) +AC1 +not published yet/),
    });
    copyFileSync(find(source, /^AC1.*OBX/), join(archive, 'AC1-001.OBX'));
    for (const result of [await combine(), await combine(true)])
      expect([rolesIn(result), hasAttitude(result)]).toEqual([['integer', 'integer'], true]);
  });

  test('a product line without attitude files is named', async () => {
    const { config, combine } = await setup(null);
    const { stdout } = await started(['fetch', '--config', config, '--day', '2024-001']).done;
    expect(stdout).toMatch(/A \(attitude\) +AC1 +failed/);
    const result = await combine();
    expect(findingsIn(result, 'input-unavailable')).toMatchObject([
      { center: 'A', message: 'not used: the attitude of AC1: the catalog names no such file' },
    ]);
  });

  test('a center with files of its own fetches the attitude alone', async () => {
    const { archive, config, combine } = await setup();
    const [orbit, clock, bias] = ['SP3', 'CLK', 'BIA'].map((ending) => join(archive, `AC1-001.${ending}`));
    editFile(config, (text: string) => {
      const campaign = JSON.parse(text);
      Object.assign(campaign.centers.A, { orbit, clock, bias });
      return JSON.stringify(campaign);
    });
    const { status, stdout } = await started(['fetch', '--config', config, '--day', '2024-001']).done;
    expect([status, stdout.match(/AC1 +\w+/g)]).toEqual([0, [expect.stringContaining('downloaded')]]);
    const result = await combine();
    expect([rolesIn(result), hasAttitude(result)]).toEqual([['integer', 'integer'], true]);
  });

  test('a center that is not out yet is named once', async () => {
    const { archive, combine } = await setup();
    for (const ending of ['SP3', 'OBX']) rmSync(join(archive, `AC1-001.${ending}`));
    expect(findingsIn(await combine(), 'input-unavailable')).toMatchObject([
      { center: 'A', message: 'left out: AC1: not published yet' },
    ]);
  });

  test('without the antenna model the day goes on, and says what is not corrected', async () => {
    const { archive, combine } = await setup();
    rmSync(join(archive, 'igs20.atx'));
    const result = await combine();
    expect(findingsIn(result, 'input-unavailable')).toMatchObject([
      { message: expect.stringContaining('IGS20-ANTEX: not published yet') },
    ]);
    expect(findingsIn(result, 'antenna-models-differ')).toMatchObject([{ center: 'B' }]);
  });
});
