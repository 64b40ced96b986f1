import { readdirSync, readFileSync } from 'node:fs';
import { parseManifest } from '../../pipeline/service/manifest-file.js';
import { hashes } from './machine.js';
import { median, midnightJumps } from './receiver.js';
import { find, productIn } from './scenarios.js';

// Judges an output folder by its files alone.

export const dayFolders = (out) => readdirSync(out).filter((name) => /^\d{4}-\d{3}$/.test(name));
export const manifestIn = (folder) => parseManifest(readFileSync(find(folder, /manifest$/), 'utf8'), folder);
export const productHashes = (folder) =>
  Object.fromEntries(Object.entries(hashes(folder)).filter(([name]) => /^[^.r].*\.(SP3|CLK|BIA)(\.gz)?$/.test(name)));

/** The satellites that a day says it continues, and those of them that a receiver would see jump. */
export function claimsBetween(beforeFolder, afterFolder, system = 'G') {
  const [before, after] = [beforeFolder, afterFolder].map((folder) => productIn(folder));
  const claimed = [...new Set(after.biases.discontinuities?.map(({ satellite }) => satellite))].filter(
    (name) => name[0] === system,
  );
  const jumps = midnightJumps(before, after, system);
  // A receiver's clock takes up what all satellites share, but only up to half a cycle is it told from a slip.
  const [wide, narrow] = ['wide', 'narrow'].map((lane) =>
    median(claimed.map((satellite) => jumps.get(satellite)?.[lane])),
  );
  const holds = (jump) =>
    Math.abs(jump?.wide - wide) < 0.25 &&
    Math.abs(jump?.narrow - narrow) < 0.25 &&
    Math.abs(wide) < 0.5 &&
    Math.abs(narrow) < 0.5;
  return { claimed, untrue: claimed.filter((satellite) => !holds(jumps.get(satellite))) };
}

/** The names in the checksum file that do not have their hashes. */
export function failedChecksums(folder) {
  const actual = hashes(folder);
  const lines = readFileSync(find(folder, /sha256$/), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split('  '));
  return lines.filter(([hash, name]) => actual[name] !== hash).map(([, name]) => name);
}
