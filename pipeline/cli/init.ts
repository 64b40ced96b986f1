import { init } from '../tools/init.js';
import { Terminal } from './terminal.js';

export interface Flags {
  files: string[];
  out: string;
  catalog?: string;
}

export async function run({ files, out, catalog }: Flags, terminal: Terminal): Promise<void> {
  terminal.print(await init(out, { ...terminal.listeners, files, catalog }), [
    `Written: ${out}. Its second line says how to run it.`,
  ]);
}
