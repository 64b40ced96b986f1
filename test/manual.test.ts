import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { parseDay, writeSp3 } from '../pipeline/index.js';
import { writeSimulation } from '../pipeline/tools/simulate.js';
import { calendarOf, dayGrid, dayOfGpsWeek, formatDay, today } from '../src/gnss/time.js';
import { mapValues } from '../src/math/collections.js';

import { designCenters } from '../src/simulation/simulate.js';
import { editFile } from './support/campaigns.js';
import { ENV, lacks, MAIN, ROOT, started } from './support/machine.js';
import { find, productIn, PROVENANCE, scratch } from './support/scenarios.js';
import { redis, stopLater } from './support/servers.js';
// Runs the commands that the manual shows. The tutorial's start from nothing; the others find simulated files under the names they use.
const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');

/** Each command, with the lines that are shown as its output. */
const commandsOf = (page) =>
  [...textOf(page).matchAll(/```(?:sh|console)\n([^]*?)```/g)].flatMap(([, block]) =>
    block
      .split(/^(?=\$ |phasecomb )/m)
      .map((part) => part.replace(/^\$ /, '').trimEnd().split('\n'))
      .filter(([line]) => line.startsWith('phasecomb ')),
  );

function shell(line, cwd) {
  const script = `phasecomb() { "$NODE" "$MAIN" "$@"; }; exec 2>&1; ${line}`;
  const { status, stdout } = spawnSync('sh', ['-c', script], {
    cwd,
    encoding: 'utf8',
    env: { ...ENV, NODE: process.execPath, MAIN },
  });
  expect(status, `${line}\n${stdout}`).toBe(0);
  return stdout;
}

test('the tutorial prints what it shows', () => {
  const cwd = scratch();
  const commands = commandsOf('docs/tutorial.md');
  expect(commands.length).toBeGreaterThan(5);
  for (const [line, ...shown] of commands)
    expect(shell(line, cwd).split('\n')).toEqual(expect.arrayContaining(shown.filter((line) => line !== '...')));
});

describe('the other pages', () => {
  const cwd = scratch();
  const day = parseDay('2024-035');

  beforeAll(async () => {
    const scenario = {
      seed: 1,
      groups: ['GPS'],
      satellitesPerGroup: 16,
      allSignals: true,
      centers: designCenters([5, 6], [300]),
    };
    const weekOf = (first) => Array.from({ length: 7 }, (_, i) => first + i);
    const days = new Set([day, today() - 7, dayOfGpsWeek(calendarOf(today()).week - 3, 0)].flatMap(weekOf));
    await writeSimulation(scenario, [...days], cwd);
    await writeSimulation(scenario, [day], cwd, { stations: 4 });
    const copy = (from, ...names) => names.forEach((name) => cpSync(from, join(cwd, name), { recursive: true }));
    const inputs = join(cwd, '2024-035');
    copy(find(inputs, /ATX$/), 'igs20.atx');
    // These campaigns name no product of the catalog, so nothing is fetched.
    editFile(join(cwd, 'campaign.yaml'), (text) => text.replace(/^antex:.*$/m, ''));
    copy(join(cwd, 'campaign.yaml'), 'final.yaml', 'rapid.yaml');
    mkdirSync(join(cwd, 'config/campaigns'), { recursive: true });
    writeFileSync(
      join(cwd, 'config/campaigns/final.yaml'),
      readFileSync(join(cwd, 'campaign.yaml'), 'utf8').replaceAll('{yyyy}-', '../../{yyyy}-'),
    );
    copy(inputs, 'downloads');
    for (const [name, center] of Object.entries({ cod: 'AC1', grg: 'AC2' }))
      for (const ending of ['sp3', 'clk', 'bia'])
        copy(find(inputs, new RegExp(`^${center}.*${ending}$`, 'i')), `${name}.${ending}`);

    copy(join(cwd, 'stations/coordinates.snx'), 'coordinates.snx');
    copy(join(cwd, 'stations'), 'obs');
    rmSync(join(cwd, 'obs/coordinates.snx'));

    const orbits = [0, 1, 2].map((i) => productIn(join(cwd, formatDay(day + i)), 'AC1').orbit);
    const epochs = dayGrid(300, 2).map((seconds) => seconds + 64_800);
    const joined = (name, axis) =>
      epochs.map((seconds) => orbits[Math.floor(seconds / 86_400)].positions.get(name)[axis][(seconds % 86_400) / 300]);
    const positions = mapValues(orbits[0].positions, (_, name) => [0, 1, 2].map((axis) => joined(name, axis)));
    writeFileSync(join(cwd, '18.sp3'), writeSp3({ day, epochs, positions, frame: 'SIMUL' }, undefined, PROVENANCE));
    writeFileSync(join(cwd, 'ultra-rapid.yaml'), "centers: { AC1: { orbit: '{hh}.sp3' } }");
  });

  const lines = PAGES.filter((page) => page !== 'docs/tutorial.md').flatMap((page) =>
    commandsOf(page).map(([line]) => line),
  );
  test.each(lines.filter((line) => !line.includes('--queue')))('%s', (line) => {
    // Each example stands alone, so another's products are no reason to refuse it.
    if (/ combine | run /.test(line)) rmSync(join(cwd, 'products'), { recursive: true, force: true });
    // These read published days.
    const [, campaign, range] =
      / (?:status|validate) (?=.*--out )(--config \S+) .*?(--day \S+|--from \S+ --to \S+)/.exec(line) ?? [];
    if (range) shell(`phasecomb run ${campaign} ${range} --out products --no-report`, cwd);
    shell(line, cwd);
  });

  test.skipIf(lacks('redis-server')).each(lines.filter((line) => line.includes('--queue')))('%s', async (line) => {
    const queue = `redis://:manual@127.0.0.1:${await redis('manual')}`;
    const { child } = started(['worker', '--queue', queue]);
    stopLater(() => child.kill('SIGKILL'));
    rmSync(join(cwd, 'products'), { recursive: true, force: true });
    shell(line.replace(/redis:\S+/, queue), cwd);
  });
});

test('every link within the manual leads to a page and a heading', () => {
  const slugsOf = (page) =>
    [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const dead = PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/\]\((?!https)([^)#]*)(?:#([^)]*))?\)/g)]
      .filter(([, path, slug]) => {
        const target = path ? join(dirname(page), path) : page;
        return !existsSync(join(ROOT, target)) || (slug && !slugsOf(target).includes(slug));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(dead).toEqual([]);
});

test('every page that the source names is there', () => {
  const named = ['pipeline', 'stages', 'src', 'config', 'scripts'].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => /\.(ts|js|yaml)$/.test(name))
      .flatMap((name) => textOf(join(folder, name)).match(/docs\/[\w-]+\.md/g) ?? []),
  );
  expect(named.length).toBeGreaterThan(0);
  expect(named.filter((page) => !PAGES.includes(page))).toEqual([]);
});
