import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import { expectProduct, partialSpan, type FileKind } from '../../src/formats/expect.js';
import { readProduct } from '../../src/formats/read.js';
import type { Day } from '../../src/gnss/time.js';
import { readRecord, sha256, sha256OfFile } from '../../src/storage/files.js';
import { recover, swapIn } from '../../src/storage/folder-swap.js';
import type { Downloader } from '../../src/transport/downloader.js';
import { TransferError, type Address, type Stamp, type Trouble } from '../../src/transport/transfer.js';

/** The files of one product line for one day. They are cached, and replaced, as a set. */
export interface Wanted {
  day: Day;
  /** The set's folder in the cache. */
  folder: string;
  /** Whether the center may replace files that it has published. */
  reissued: boolean;
  kinds: FileKind[];
  /** In order; for each kind, the names that the file may have there. */
  mirrors: Partial<Record<FileKind, (Address & { name: string })[]>>[];
}

export interface Attempt {
  url: string;
  /** `invalid`: it came, but is not the whole product. */
  trouble: Trouble | 'invalid';
  message: string;
}

export interface Fetched {
  /** `stale`: the cached set is used, since no archive could confirm it. */
  status: 'cached' | 'downloaded' | 'reissued' | 'stale' | 'not-published' | 'login-needed' | 'failed' | 'not-cached';
  /** Absent unless the whole set is there. */
  paths?: Partial<Record<FileKind, string>>;
  attempts: Attempt[];
}

interface CachedFile {
  kind: FileKind;
  name: string;
  sha256: string;
  url: string;
  stamp: Stamp;
}

interface CacheRecord {
  schemaVersion: 1;
  files: CachedFile[];
}

type Found = CachedFile & { bytes?: Buffer };

const RECORD = 'sources.json';

/** Gets a set from the cache or, given a downloader, from the mirrors. */
export async function fetchSet(wanted: Wanted, downloader?: Downloader): Promise<Fetched> {
  const { folder, kinds, reissued, mirrors } = wanted;
  const cached = await cachedFiles(wanted);
  const cachedOf = (kind: FileKind): CachedFile | undefined => cached.find((file) => file.kind === kind);
  const pathsOf = (files: readonly CachedFile[]): Fetched['paths'] =>
    Object.fromEntries(
      files.filter(({ kind }) => kinds.includes(kind)).map(({ kind, name }) => [kind, join(folder, name)]),
    );
  const complete = kinds.every(cachedOf);
  if (complete && !(reissued && downloader)) return { status: 'cached', paths: pathsOf(cached), attempts: [] };
  if (!downloader) return { status: 'not-cached', attempts: [] };

  // Mirrors lag behind each other, so a product that is reissued must come from one of them whole.
  const attempts: Attempt[] = [];
  for (const choice of reissued ? mirrors.map((mirror) => [mirror]) : [mirrors]) {
    const found: Found[] = [];
    const earlier = attempts.length;
    for (const kind of kinds) {
      // Only the attempts at a file that is missing in the end explain why the set is.
      const own: Attempt[] = [];
      const file =
        (reissued ? undefined : cachedOf(kind)) ??
        (await firstFound(kind, choice, wanted.day, cachedOf(kind), downloader, own));
      if (!file) attempts.splice(earlier, Infinity, ...own);
      else attempts.push(...own.filter(({ trouble }) => trouble !== 'not-found'));
      if (!file) break;
      found.push(file);
    }
    if (found.length < kinds.length) continue;
    const changed = found.some((file) => file.sha256 !== cachedOf(file.kind)?.sha256);
    // The kinds that were not asked for may be of the earlier issue.
    const kept = reissued && changed ? [] : cached.filter(({ kind }) => !kinds.includes(kind));
    if (found.some(({ bytes }) => bytes)) await store(folder, [...found, ...kept]);
    return { status: !changed ? 'cached' : complete ? 'reissued' : 'downloaded', paths: pathsOf(found), attempts };
  }
  return complete ? { status: 'stale', paths: pathsOf(cached), attempts } : { status: verdictOn(attempts), attempts };
}

/** Those of the record's files that are intact, and still have a name that the catalog knows. */
async function cachedFiles({ folder, kinds, mirrors }: Wanted): Promise<CachedFile[]> {
  if (!existsSync(folder)) await recover(folder);
  const { files = [] } = (await readRecord<CacheRecord>(join(folder, RECORD), 1)) ?? {};
  const hashes = await Promise.all(files.map(({ name }) => sha256OfFile(join(folder, name))));
  const isKnown = ({ kind, name }: CachedFile): boolean =>
    !kinds.includes(kind) || mirrors.some((mirror) => mirror[kind]?.some((address) => address.name === name));
  return files.filter((file, i) => file.sha256 === hashes[i] && isKnown(file));
}

async function store(folder: string, files: readonly Found[]): Promise<void> {
  const record: CacheRecord = { schemaVersion: 1, files: files.map((file) => ({ ...file, bytes: undefined })) };
  await swapIn(folder, [
    ...files.map(({ name, bytes }) => (bytes ? { name, bytes } : { name, from: join(folder, name) })),
    { name: RECORD, bytes: JSON.stringify(record, null, 1) },
  ]);
}

async function firstFound(
  kind: FileKind,
  mirrors: Wanted['mirrors'],
  day: Day,
  cached: CachedFile | undefined,
  downloader: Downloader,
  attempts: Attempt[],
): Promise<Found | undefined> {
  for (const mirror of mirrors) {
    for (const address of mirror[kind] ?? []) {
      const url = address.url.href;
      try {
        const download = await downloader.get(address, cached?.url === url ? cached.stamp : undefined);
        if (download === 'unchanged') return cached;
        checkDownload(download.bytes, kind, day, address);
        return { kind, name: address.name, sha256: sha256(download.bytes), url, ...download };
      } catch (error) {
        if (error instanceof PhasecombError) attempts.push({ url, trouble: 'invalid', message: error.problem });
        else if (error instanceof TransferError) attempts.push({ url, trouble: error.trouble, message: error.message });
        else throw error;
        // Another name will not help where the mirror itself is the trouble.
        if (error instanceof TransferError && error.trouble !== 'not-found') break;
      }
    }
  }
  return undefined;
}

function checkDownload(bytes: Buffer, kind: FileKind, day: Day, { login, name }: Address & { name: string }): void {
  const opening = bytes.toString('latin1', 0, 2 ** 16);
  if (/^\s*</.test(opening) && (login ?? /type=["']?password/i.test(opening)))
    throw new TransferError('login-needed', 'a login page came in place of the file');
  const product = readProduct(bytes, name);
  expectProduct(product, kind, day, name);
  // Of the forms that clocks come in, only gzip proves that a file is whole.
  const span = kind === 'clock' && product.compression !== 'gzip' && partialSpan(product, kind, day);
  if (span) throw new PhasecombError('truncated', `it covers only ${span}`);
}

/** A broken copy shows that the product is out. Otherwise the first mirror with a definite answer is believed. */
function verdictOn(attempts: readonly Attempt[]): Fetched['status'] {
  const definite = attempts.find(({ trouble }) => trouble === 'not-found' || trouble === 'login-needed');
  if (!definite || attempts.some(({ trouble }) => trouble === 'invalid')) return 'failed';
  return definite.trouble === 'not-found' ? 'not-published' : 'login-needed';
}
