import { basename } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import type { Day } from '../../src/gnss/time.js';
import { readFileOf, type CenterFiles } from '../../stages/acquire/load.js';

/** Products as a command line names them, `NAME=FILE,FILE`, and the first orbit's day. What a file is, its content tells. */
export async function namedProducts(given: readonly string[]): Promise<{ centers: CenterFiles[]; day?: Day }> {
  const centers: CenterFiles[] = [];
  let day: Day | undefined;
  for (const text of given) {
    const named = /^(\w[\w-]{0,15})=/.exec(text)?.[1];
    const paths = text.slice(named ? named.length + 1 : 0).split(',');
    if (paths.includes(''))
      throw new PhasecombError('usage', `"${text}" lacks a file name`, { hint: 'Put no blank after a comma.' });
    const stem = named ?? basename(paths[0]).slice(0, 3).toUpperCase();
    const name = centers.some((center) => center.name === stem) ? `${stem}${centers.length + 1}` : stem;
    const center: CenterFiles = { name, bias: [] };
    for (const path of paths) {
      const { format, orbit, attitude, erp, antennas } = await readFileOf(path);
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
      if (kind === 'bias' || kind === 'antex') center[kind] = [...(center[kind] ?? []), path];
      else if (center[kind])
        throw new PhasecombError('usage', `${name} has two ${kind} files`, {
          hint: 'Put a blank between products, and commas between their files.',
        });
      else center[kind] = path;
    }
    if (center.clock && !center.orbit)
      throw new PhasecombError('usage', `${name} has a clock file and no orbit`, {
        hint: 'Add its SP3 file after a comma.',
      });
    centers.push(center);
  }
  return { centers, day };
}
