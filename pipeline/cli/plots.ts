import { writePlotTables } from '../tools/plots.js';
import type { Terminal } from './terminal.js';

export async function run({ files, out }: { files: string[]; out: string }, terminal: Terminal): Promise<void> {
  const written = await writePlotTables(files[0], out);
  terminal.print({ files: written }, written);
}
