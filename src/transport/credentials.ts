import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { messageOf, systemCodeOf } from '../errors.js';
import { TransferError } from './transfer.js';

export interface Credentials {
  user: string;
  password: string;
}

/** From the two environment variables with this prefix, or else from the host's entry in $NETRC or ~/.netrc. */
export async function credentialsFor(host: string, variables?: string): Promise<Credentials | undefined> {
  const [user, password] = ['USERNAME', 'PASSWORD'].map((name) => variables && process.env[`${variables}_${name}`]);
  if (user && password) return { user, password };
  try {
    return netrcEntry(await readFile(process.env.NETRC ?? join(homedir(), '.netrc'), 'utf8'), host);
  } catch (error) {
    if (systemCodeOf(error) === 'ENOENT') return undefined;
    throw new TransferError('login-needed', `the .netrc file cannot be read (${messageOf(error)})`);
  }
}

/** A `default` entry is never used, since it would go to any host. */
export function netrcEntry(text: string, host: string): Credentials | undefined {
  const withoutMacros = text.replace(/^\s*#.*/gm, '').replace(/^\s*macdef\s.*\n(.*\S.*\n?)*/gm, '');
  const words = Array.from(withoutMacros.matchAll(/"((?:\\.|[^"\\])*)"|\S+/g), (match) =>
    match[0].startsWith('"') ? (match.at(1) ?? match[0]).replace(/\\(.)/g, '$1') : match[0],
  );
  const entries: Map<string, string>[] = [];
  for (let i = 0; i < words.length; i++) {
    if (words[i] === 'machine' || words[i] === 'default') entries.push(new Map());
    if (words[i] !== 'default') entries.at(-1)?.set(words[i], words[++i]);
  }
  const entry = entries.find((own) => own.get('machine')?.toLowerCase() === host);
  const [user, password] = [entry?.get('login'), entry?.get('password')];
  return user && password ? { user, password } : undefined;
}
