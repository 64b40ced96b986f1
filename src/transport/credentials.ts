import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { messageOf, systemCodeOf } from '../errors.js';
import { TransferError } from './transfer.js';

export interface Credentials {
  user: string;
  password: string;
}

const isWhole = (login?: Credentials): boolean => Boolean(login?.user && login.password);

/** From the two environment variables with this prefix, or else from the host's entry in $NETRC or ~/.netrc. */
export async function credentialsFor(host: string, variables?: string): Promise<Credentials | undefined> {
  const login = await loginFor(host, variables);
  return isWhole(login) ? login : undefined;
}

/** The same, but where neither has a whole login, half of one: a caster may want only a user name, or only a password. */
export async function loginFor(host: string, variables?: string): Promise<Credentials | undefined> {
  const [user, password] = ['USERNAME', 'PASSWORD'].map(
    (name) => (variables && process.env[`${variables}_${name}`]) ?? '',
  );
  if (user && password) return { user, password };
  const entry = netrcEntry(await netrcText(), host);
  return (user || password) && !isWhole(entry) ? { user, password } : entry;
}

async function netrcText(): Promise<string> {
  try {
    return await readFile(process.env.NETRC ?? join(homedir(), '.netrc'), 'utf8');
  } catch (error) {
    if (systemCodeOf(error) === 'ENOENT') return '';
    throw new TransferError('login-needed', `the .netrc file cannot be read (${messageOf(error)})`);
  }
}

const KEYWORDS = ['machine', 'login', 'password', 'account'];

/** A `default` entry is never used, since it would go to any host. */
export function netrcEntry(text: string, host: string): Credentials | undefined {
  const entries: Map<string, string>[] = [];
  let key: string | undefined;
  for (const line of text.replace(/^\s*macdef\s.*\n(.*\S.*\n?)*/gm, '').split('\n'))
    for (const [word] of line.matchAll(/"((?:\\.|[^"\\])*)"|\S+/g)) {
      // A password may begin with #, so a comment can begin only where a keyword is due, or a line.
      if (word.startsWith('#') && (key === undefined || line.trimStart().startsWith('#'))) break;
      if (key === undefined && (word === 'machine' || word === 'default')) entries.push(new Map());
      if (key !== undefined)
        entries.at(-1)?.set(key, /^".*"$/.test(word) ? word.slice(1, -1).replace(/\\(.)/g, '$1') : word);
      key = key === undefined && KEYWORDS.includes(word) ? word : undefined;
    }
  const entry = entries.find((tokens) => tokens.get('machine')?.toLowerCase() === host);
  const [user, password] = [entry?.get('login') ?? '', entry?.get('password') ?? ''];
  return user || password ? { user, password } : undefined;
}

/** The TLS options that trust an archive's own certificate. Verification stays on. */
export async function trustIn(
  certificate: string | undefined,
): Promise<{ ca?: Buffer; allowPartialTrustChain?: boolean }> {
  if (certificate === undefined) return {};
  try {
    return { ca: await readFile(certificate), allowPartialTrustChain: true };
  } catch (error) {
    throw new TransferError('refused', `the archive's certificate cannot be read (${messageOf(error)})`);
  }
}
