import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { combine, parseDay, readProduct } from '../../pipeline/index.js';
import { designCenters, simulate } from '../../src/simulation/simulate.js';

export const DAY = parseDay('2024-001');
export const SIX = [5, 6, 6, 8, 10, 15];
export const PROVENANCE = { agency: 'TST', program: 'test', created: new Date(0), comments: ['a comment'] };

/** A small, quick day unless told otherwise. */
export const simulated = ({ noise = [5, 6, 8, 10], interval = [300], ...scenario } = {}) =>
  simulate(
    { seed: 1, groups: ['GPS'], satellitesPerGroup: 12, centers: designCenters(noise, interval), ...scenario },
    DAY,
  );

export const combined = (centers, options = {}, inputs = {}) => combine({ day: DAY, centers, ...inputs }, options);

export const groupIn = ({ summary }, name = 'GPS') => summary.groups.find(({ group }) => group === name);
export const centerIn = (result, name, group) => groupIn(result, group).centers.find(({ center }) => center === name);
export const satelliteIn = ({ summary }, name) =>
  summary.groups.flatMap(({ satellites }) => satellites).find(({ satellite }) => satellite === name);
export const findingsIn = ({ summary }, reason) => summary.findings.filter((finding) => finding.reason === reason);

/** Adds `change(seconds of day)` to a center's clock of one satellite, or of all. */
export function addToClock({ clock }, satellite, change) {
  for (const [name, values] of clock.clockSeconds)
    if (satellite === 'all' || name === satellite)
      clock.epochs.forEach((seconds, t) => (values[t] += change(seconds, name)));
}

/** Adds `change(record)` seconds to a center's OSBs. */
export function addToOsbs({ biases }, change) {
  for (const record of biases[0].records) record.valueSeconds += change(record);
}

const folders = [];
afterAll(() => folders.splice(0).forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** With a blank in its name, as users have them. */
export function scratch() {
  folders.push(mkdtempSync(join(tmpdir(), 'phasecomb test-')));
  return folders.at(-1);
}

export const find = (folder, pattern) =>
  join(
    folder,
    readdirSync(folder).find((name) => pattern.test(name)),
  );

/** The three files of one product line in a folder. */
export function productIn(folder, prefix = 'CMB') {
  const part = (ending) => readProduct(readFileSync(find(folder, new RegExp(`^${prefix}.*${ending}`))));
  return { orbit: part('SP3').orbit, clock: part('CLK').clock, biases: part('BIA').biases };
}

export const summaryIn = (folder) => JSON.parse(readFileSync(find(folder, /SUM\.json/), 'utf8'));
