import { PhasecombError } from '../../src/errors.js';
import { brokenLines, campaignFrom, pairingLines } from '../campaign/from-folder.js';
import { initFromCatalog, initFromFolder } from '../tools/init.js';
import { Terminal } from './terminal.js';

export interface Flags {
  files: string[];
  out: string;
  catalog?: string;
}

export async function run({ files, out, catalog }: Flags, terminal: Terminal): Promise<void> {
  if (files.length > 0 && catalog) throw new PhasecombError('usage', 'give either files or --catalog');
  if (files.length === 0) await initFromCatalog(out, catalog ?? 'final');
  else {
    const found = await campaignFrom(files);
    for (const line of pairingLines(found)) terminal.log.info(line);
    brokenLines(found).forEach(terminal.warn);
    await initFromFolder(out, found);
  }
  terminal.print({ file: out }, [`Written: ${out}. Its second line says how to run it.`]);
}
