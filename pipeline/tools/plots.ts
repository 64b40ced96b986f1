import { PhasecombError } from '../../src/errors.js';
import { plotTables } from '../../src/report/plot-tables.js';
import { readBytes } from '../../src/storage/files.js';
import { writeNew } from '../../src/storage/write.js';

/** Writes a CSV file for each plot of an HTML report, and returns their paths. */
export async function writePlotTables(report: string, out: string): Promise<string[]> {
  const tables = plotTables(String(await readBytes(report)));
  if (tables.size === 0)
    throw new PhasecombError('wrong-kind', 'this file has no plots', {
      file: report,
      hint: 'Name an HTML report of a day, a period or a study.',
    });
  return writeNew(
    out,
    Array.from(tables, ([name, bytes]) => ({ name: `${name}.csv`, bytes })),
  );
}
