import { describe, type FileDescription } from '../../src/formats/describe.js';
import { readFileOf } from '../../stages/acquire/load.js';

/** What a file is and holds. */
export const inspect = async (file: string): Promise<FileDescription> => describe(await readFileOf(file));
