import { parseDay } from '../../src/gnss/time.js';
import { table } from '../../src/report/table.js';
import { convert, type ConvertOptions } from '../tools/convert.js';
import type { Terminal } from './terminal.js';

export async function run(
  { files, ...flags }: Omit<ConvertOptions, 'day'> & { files: string[]; day?: string },
  terminal: Terminal,
): Promise<void> {
  const day = flags.day === undefined ? undefined : parseDay(flags.day);
  const result = await convert(files, { ...flags, ...terminal.listeners, day });
  terminal.print(
    result,
    'files' in result
      ? result.files
      : table(result.delays, [
          { title: 'sat', cell: (row) => row.satellite },
          { title: 'TGD ns', cell: (row) => row.tgdNs, decimals: 4 },
        ]),
  );
}
