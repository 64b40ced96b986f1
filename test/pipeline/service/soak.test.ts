// A timer's runs through outages, late centers, corrections, kills, pruning and restores. `npm run soak` plays a year.
import { cpSync, existsSync, readdirSync, readFileSync, renameSync, rmSync, watch, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { daysBetween } from '../../../pipeline/campaign/ultra-rapid.js';
import { parseDay, readCampaign, readProduct, writeBiasSinex } from '../../../pipeline/index.js';
import { processDays } from '../../../pipeline/service/days.js';
import { makeDraft } from '../../../pipeline/service/draft.js';
import { freeze } from '../../../pipeline/service/freeze.js';
import { prune } from '../../../pipeline/service/prune.js';
import { fillDay, formatDay } from '../../../src/gnss/time.js';
import { Random } from '../../../src/simulation/random.js';
import { archivesAt, simulatedDays } from '../../support/campaigns.js';
import { hashes, started } from '../../support/machine.js';
import { claimsBetween, dayFolders, failedChecksums, manifestIn, productHashes } from '../../support/published.js';
import { hertzOf } from '../../support/receiver.js';
import { addToOsbs, DAY, find, PROVENANCE, scratch, summaryIn } from '../../support/scenarios.js';
import { listen, serveFolder } from '../../support/servers.js';

const [DAYS, SEED] = [Number(process.env.SOAK_DAYS ?? 16), Number(process.env.SOAK_SEED ?? 1)];
const CENTERS = ['AC1', 'AC2', 'AC3', 'AC4'];
const WINDOW = 5;

/** An origin and a mirror. The mirror never gets a correction. */
async function archives() {
  const sites = ['origin', 'mirror'].map(() => ({ folder: scratch(), isDown: () => false }));
  for (const site of sites) {
    const serve = serveFolder(site.folder);
    site.url = `http://127.0.0.1:${await listen(createServer((request, response) => (site.isDown(request.url) ? response.writeHead(503).end() : serve(request, response))))}`;
  }
  return sites;
}

function campaignFor(home, sites) {
  const product = (name) => ({
    reissued: true,
    names: {
      orbit: `${name}0SIMFIN_{yyyy}{ddd}0000_01D_05M_ORB.SP3`,
      bias: `${name}0SIMFIN_{yyyy}{ddd}0000_01D_01D_OSB.BIA`,
    },
    mirrors: sites.map((_, i) => ({ archive: `site${i}`, path: '' })),
  });
  const campaign = {
    centers: Object.fromEntries(CENTERS.map((name) => [name, { product: name }])),
    minCenters: 2,
    fetch: { cache: 'cache', retries: 0 },
    catalog: {
      archives: { ...archivesAt(), ...Object.fromEntries(sites.map(({ url }, i) => [`site${i}`, { url }])) },
      products: Object.fromEntries(CENTERS.map((name) => [name, product(name)])),
    },
  };
  writeFileSync(join(home, 'campaign.json'), JSON.stringify(campaign));
  return join(home, 'campaign.json');
}

/** With a later creation time, and another fraction or other whole cycles on one satellite. */
function correct(file, step, cycles) {
  const center = { biases: [readProduct(readFileSync(file)).biases] };
  addToOsbs(center, ({ satellite, signal }) =>
    satellite === 'G02' && signal[0] === 'L' ? cycles / hertzOf(satellite, signal) : 0,
  );
  writeFileSync(
    file,
    writeBiasSinex(center.biases[0], { ...PROVENANCE, created: new Date(Date.now() + 86_400_000 * (step + 1)) }),
  );
}

test(
  `${DAYS} days of service lose no revision, make no day worse, and keep every claim true`,
  { timeout: 20_000 * DAYS },
  async () => {
    const random = new Random(SEED, 'soak');
    const happens = (chance) => random.uniform() < chance;
    const choice = (items) => items[Math.floor(random.uniform() * items.length)];
    const { folder: inputs } = await simulatedDays(DAYS, {
      seed: SEED,
      noise: [5, 6, 8, 7],
      interval: [900],
      groups: ['GPS'],
      satellitesPerGroup: 7,
    });
    const [home, sites] = [scratch(), await archives()];
    const [config, out, backup] = [campaignFor(home, sites), join(home, 'products'), join(home, 'backup')];
    const campaign = await readCampaign(config);
    const arrivals = Array.from({ length: DAYS }, (_, day) =>
      CENTERS.map((center) => ({ day, center, at: day + choice([0, 0, 0, 1, 3]) })),
    ).flat();

    /** By day, the state after the last step, and every product that it has ever had. */
    let known = new Map();
    const counts = { revised: 0, claims: 0 };
    const check = (what) => {
      for (const day of existsSync(out) ? dayFolders(out).slice(-2 * WINDOW) : []) {
        const [folder, before, where] = [join(out, day), known.get(day), `${day} after ${what}`];
        const { revision, frozen } = manifestIn(folder);
        const used = summaryIn(folder).inputs.filter(({ kind, error }) => kind === 'bias' && !error);
        const now = {
          revision,
          frozen,
          products: productHashes(folder),
          issues: new Map(used.map(({ center, issue }) => [center, issue.created])),
        };
        expect(failedChecksums(folder), where).toEqual([]);
        for (const [center, created] of before?.issues ?? [])
          expect(now.issues.get(center), `${center} on ${where}`).toBeGreaterThanOrEqual(created);
        if (before?.frozen || before?.revision === revision) expect(now.products, where).toEqual(before.products);
        else if (before) {
          expect(revision, where).toBeGreaterThan(before.revision);
          expect(Object.values(hashes(join(out, 'revisions', day, `CMB0OPSFIN-r${before.revision}`))), where).toEqual(
            expect.arrayContaining(Object.values(before.products)),
          );
          counts.revised++;
        }
        known.set(day, now);
        const dayBefore = join(out, formatDay(parseDay(day) - 1));
        const { claimed = [], untrue = [] } = existsSync(dayBefore) ? claimsBetween(dayBefore, folder) : {};
        expect(untrue, where).toEqual([]);
        counts.claims += claimed.length;
      }
    };

    for (let step = 0; step < DAYS; step++) {
      for (const { day, center } of arrivals.filter(({ at }) => at === step))
        for (const name of readdirSync(join(inputs, formatDay(DAY + day))).filter((file) => file.startsWith(center)))
          for (const { folder } of sites) cpSync(join(inputs, formatDay(DAY + day), name), join(folder, name));
      if (happens(0.4)) {
        const { day, center } = choice(arrivals.filter(({ at }) => at <= step && at > step - WINDOW)) ?? {};
        if (center)
          correct(
            find(sites[0].folder, new RegExp(`${center}.*${fillDay('{yyyy}{ddd}', DAY + day)}.*BIA`)),
            step,
            choice([1, 0.03, 0.4]),
          );
      }
      const [downCenter, isOriginDown, isAllDown] = [happens(0.2) && choice(CENTERS), happens(0.25), happens(0.08)];
      sites.forEach(
        (site, i) => (site.isDown = (url) => isAllDown || (i === 0 && isOriginDown) || url.includes(downCenter)),
      );

      const [first, last] = [DAY + Math.max(0, step - WINDOW + 1), DAY + step];
      if (happens(0.2))
        await prune(campaign, { out: happens(0.5) && existsSync(out) ? out : undefined, olderThanDays: 0 });
      if (happens(0.15)) rmSync(join(out, '.phasecomb'), { recursive: true, force: true });
      if (happens(0.1) && step > 2) await freeze(campaign, last - 2, last - 2, out);
      if (happens(0.1) && existsSync(out))
        rmSync(join(out, dayFolders(out).find((day) => parseDay(day) < first) ?? 'none'), {
          recursive: true,
          force: true,
        });
      if (happens(0.08) && existsSync(backup)) {
        rmSync(out, { recursive: true });
        renameSync(backup, out);
        known = new Map();
      } else if (happens(0.3) && existsSync(out)) {
        rmSync(backup, { recursive: true, force: true });
        cpSync(out, backup, { recursive: true, filter: (path) => !basename(path).startsWith('.') });
      }
      check(`the housekeeping of step ${step}`);

      if (happens(0.25) && existsSync(out)) {
        const { child, done } = started(
          ['run', '--config', config, '--from', formatDay(first), '--to', formatDay(last), '--out', out, '--no-report'],
          { SOURCE_DATE_EPOCH: '' },
        );
        let changes = Math.floor(8 * random.uniform());
        const watcher = watch(out, () => changes-- > 0 || child.kill('SIGKILL'));
        await done;
        watcher.close();
        check(`the kill of step ${step}`);
      }
      await processDays(campaign, daysBetween(campaign, first, last), out, {
        execute: makeDraft,
        report: false,
        onDay: () => undefined,
      });
      check(`the run of step ${step}`);
    }
    expect(counts.revised).toBeGreaterThan(DAYS / 4);
    expect(counts.claims).toBeGreaterThan(10 * DAYS);
  },
);
