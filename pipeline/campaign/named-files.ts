import { basename } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import { type Day, DAY_SECONDS } from '../../src/gnss/time.js';
import { readFileOf, type CenterFiles } from '../../stages/acquire/load.js';
import { revisionOfPath } from './pairing.js';

/** Products as a command line names them, `NAME=FILE,FILE`, and the day of the first orbit, or else clock or daily bias file. What a file is, its content tells. */
export async function namedProducts(
  given: readonly string[],
  withoutOrbits = false,
): Promise<{ centers: CenterFiles[]; day?: Day }> {
  const centers: CenterFiles[] = [];
  let day: Day | undefined;
  let otherDay: Day | undefined;
  for (const text of given) {
    const named = /^(\w[\w-]{0,15})=/.exec(text)?.[1];
    const paths = text.slice(named ? named.length + 1 : 0).split(',');
    if (paths.includes(''))
      throw new PhasecombError('usage', `"${text}" lacks a file name`, { hint: 'Put no blank after a comma.' });
    const stem = named ?? revisionOfPath(paths[0]) ?? basename(paths[0]).slice(0, 3).toUpperCase();
    const name = centers.some((center) => center.name === stem) ? `${stem}${centers.length + 1}` : stem;
    const center: CenterFiles = { name, bias: [] };
    for (const path of paths) {
      const { format, orbit, clock, biases, attitude, erp, antennas } = await readFileOf(path);
      const kind = orbit
        ? 'orbit'
        : attitude
          ? 'attitude'
          : erp
            ? 'erp'
            : format === 'RINEX clock'
              ? 'clock'
              : antennas
                ? 'antex'
                : 'bias';
      day ??= orbit?.day;
      if (withoutOrbits)
        otherDay ??=
          clock?.day ??
          (biases?.records.every(({ start, end }) => start >= 0 && end <= DAY_SECONDS) ? biases.day : undefined);
      if (kind === 'bias' || kind === 'antex') center[kind] = [...(center[kind] ?? []), path];
      else if (center[kind])
        throw new PhasecombError('usage', `${name} has two ${kind} files`, {
          hint: 'Put a blank between products, and commas between their files.',
        });
      else center[kind] = path;
    }
    if (center.clock && !center.orbit && !withoutOrbits)
      throw new PhasecombError('usage', `${name} has a clock file and no orbit`, {
        hint: 'Add its SP3 file after a comma.',
      });
    centers.push(center);
  }
  return { centers, day: day ?? otherDay };
}
