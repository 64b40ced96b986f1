import { readFile, stat } from 'node:fs/promises';
import { messageOf, systemCodeOf } from '../errors.js';
import { isSameIssue, TransferError, type Transport } from './transfer.js';

/** A mirror on this machine. */
export const getFromFolder: Transport = async ({ url }, known) => {
  try {
    const { size, mtimeMs } = await stat(url);
    const stamp = { size, modified: String(mtimeMs) };
    return isSameIssue(known, stamp) ? 'unchanged' : { bytes: await readFile(url), stamp };
  } catch (error) {
    if (systemCodeOf(error) === 'ENOENT') throw new TransferError('not-found', 'no such file');
    throw new TransferError('refused', messageOf(error));
  }
};
