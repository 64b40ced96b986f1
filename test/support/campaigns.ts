import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { writeSimulation } from '../../pipeline/tools/simulate.js';
import { designCenters } from '../../src/simulation/simulate.js';
import { ROOT } from './machine.js';
import { DAY, scratch } from './scenarios.js';

export const SHIPPED = parse(readFileSync(`${ROOT}config/catalog.yaml`, 'utf8'), { maxAliasCount: -1 });

/** Every archive of the shipped catalog, pointed at a server of the test's or else switched off. */
export const archivesAt = (urlOf = () => undefined) =>
  Object.fromEntries(
    Object.keys(SHIPPED.archives).map((name) => [
      name,
      { url: urlOf(name) ?? '/nonexistent', enabled: Boolean(urlOf(name)), login: { origin: 'https://127.0.0.1:1' } },
    ]),
  );

/** Simulated days on disk, from 2024-001 on. `campaign(extra)` writes their campaign with further keys. */
export async function simulatedDays(
  count,
  { noise = [5, 6, 8], interval = [300], strategy = 'code-clock', first = DAY, ...scenario } = {},
) {
  const folder = scratch();
  const centers = designCenters(noise, interval).map((design) => ({
    ...design,
    strategy: strategy ?? design.strategy,
  }));
  const days = Array.from({ length: count }, (_, i) => first + i);
  const file = await writeSimulation(
    { seed: 1, groups: ['GPS', 'Galileo'], satellitesPerGroup: 10, centers, ...scenario },
    days,
    folder,
  );
  const base = parse(readFileSync(file, 'utf8'));
  const campaign = (extra = {}) => {
    writeFileSync(join(folder, 'campaign.json'), JSON.stringify({ ...base, ...extra }));
    return join(folder, 'campaign.json');
  };
  return { folder, campaign };
}

export function editFile(file, change) {
  writeFileSync(file, change(readFileSync(file, 'latin1')), 'latin1');
}
