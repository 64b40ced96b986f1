import { PhasecombError } from '../../src/errors.js';
import { expectProduct, partialSpan, type FileKind } from '../../src/formats/expect.js';
import { isEarlierIssue, issueOf, type Issue } from '../../src/formats/issue.js';
import { readProduct } from '../../src/formats/read.js';
import type { Day } from '../../src/gnss/time.js';
import { samplingSeconds } from '../../src/products/timeline.js';
import { pathInSet, readSet, writeSet, type CacheEntry } from '../../src/storage/cache.js';
import { readBytes, sha256 } from '../../src/storage/files.js';
import type { Downloader } from '../../src/transport/downloader.js';
import { secondsOfStamp, TransferError, type Address, type Stamp, type Trouble } from '../../src/transport/transfer.js';

/** The files of one product line for one day. They are cached, and replaced, as a set. */
export interface Wanted {
  day: Day;
  /** The set's folder in the cache. */
  folder: string;
  /** Whether the center may replace files that it has published. */
  reissued: boolean;
  /** Whether corrections and finer files are still to be looked for. */
  isRecent: boolean;
  kinds: FileKind[];
  /** The kinds that the set is whole without. */
  optional: readonly FileKind[];
  /** In order; for each kind, the names that the file may have there. */
  mirrors: Partial<Record<FileKind, (Address & { name: string })[]>>[];
  /** The set that all days of the week share, and that stands in where the day has none. */
  weekly?: Wanted;
}

export interface Attempt {
  url: string;
  /** `invalid`: it came, but is not the whole product. `outdated`: the cache has a later or a finer issue. */
  trouble: Trouble | 'invalid' | 'outdated';
  message: string;
}

export interface Fetched {
  /** `stale`: the cached set is used, since no archive could confirm it. */
  status: 'cached' | 'downloaded' | 'reissued' | 'stale' | 'not-published' | 'login-needed' | 'failed' | 'not-cached';
  /** Absent unless the whole set is there. */
  paths?: Partial<Record<FileKind, string>>;
  attempts: Attempt[];
  /** For a set that is missing, the hosts that gave no answer. */
  unasked?: string[];
}

interface CachedFile extends CacheEntry {
  kind: FileKind;
  url: string;
  stamp: Stamp;
}

type Found = CachedFile & { bytes?: Buffer };

/** Gets a set from the cache or, given a downloader, from the mirrors. `refresh` asks them even for an old, final product. */
export async function fetchSet(wanted: Wanted, downloader?: Downloader, refresh = false): Promise<Fetched> {
  const { folder, kinds, optional, reissued, mirrors } = wanted;
  const { files, superseded } = await readSet<CachedFile>(folder);
  const isNamed = ({ kind, name }: CachedFile): boolean =>
    !kinds.includes(kind) || mirrors.some((mirror) => mirror[kind]?.some((address) => address.name === name));
  const cached = files.filter(isNamed);
  const cachedOf = (kind: FileKind): CachedFile | undefined => cached.find((file) => file.kind === kind);
  const pathsOf = (files: readonly CachedFile[]): Fetched['paths'] =>
    Object.fromEntries(
      files.filter(({ kind }) => kinds.includes(kind)).map((file) => [file.kind, pathInSet(folder, file)]),
    );
  const complete = cached.length > 0 && kinds.every((kind) => cachedOf(kind) ?? optional.includes(kind));
  const mayChange = reissued || (complete && (wanted.isRecent || refresh));
  if (complete && !(mayChange && downloader)) return { status: 'cached', paths: pathsOf(cached), attempts: [] };
  if (!downloader) return { status: 'not-cached', attempts: [] };

  // Mirrors lag behind each other, so a set that may have changed must come from one of them whole.
  const attempts: Attempt[] = [];
  for (const choice of mayChange ? mirrors.map((mirror) => [mirror]) : [mirrors]) {
    const found = await findSet(wanted, choice, cachedOf, mayChange, downloader, attempts);
    if (!found) continue;
    const changes = found.filter((file) => file.sha256 !== cachedOf(file.kind)?.sha256);
    const setback = await setbackIn(changes, cachedOf, superseded, folder);
    if (setback) {
      attempts.push({ url: changes[0].url, trouble: 'outdated', message: setback });
      continue;
    }
    // The kinds that were not asked for may be of the earlier issue.
    const kept = mayChange && changes.length > 0 ? [] : cached.filter(({ kind }) => !kinds.includes(kind));
    try {
      const stored = found.some(({ bytes }) => bytes) ? await writeSet(folder, [...found, ...kept]) : found;
      return {
        status: changes.length === 0 ? 'cached' : complete ? 'reissued' : 'downloaded',
        paths: pathsOf(stored),
        attempts,
      };
    } catch (error) {
      // A cache that cannot be written still serves what it has.
      if (!complete || !(error instanceof PhasecombError)) throw error;
      if (changes.length === 0) return { status: 'cached', paths: pathsOf(cached), attempts };
      attempts.push({
        url: changes[0].url,
        trouble: 'refused',
        message: `a later issue is there, but ${error.message}`,
      });
      break;
    }
  }
  if (!complete) return { ...statusAfter(attempts), attempts };
  const isSettled = !reissued && attempts.every(({ trouble }) => trouble === 'not-found');
  return { status: isSettled ? 'cached' : 'stale', paths: pathsOf(cached), attempts };
}

/** A file of every kind, or undefined. Only the attempts at a file that is missing in the end explain why the set is. */
async function findSet(
  { kinds, optional, day }: Wanted,
  mirrors: Wanted['mirrors'],
  cachedOf: (kind: FileKind) => CachedFile | undefined,
  recheck: boolean,
  downloader: Downloader,
  attempts: Attempt[],
): Promise<Found[] | undefined> {
  const found: Found[] = [];
  const troubles: Attempt[] = [];
  for (const kind of kinds) {
    const ofKind: Attempt[] = [];
    const file =
      (recheck ? undefined : cachedOf(kind)) ??
      (await firstFound(kind, mirrors, day, cachedOf(kind), downloader, ofKind));
    const canLack = optional.includes(kind) && !cachedOf(kind) && ofKind.some(({ trouble }) => trouble === 'not-found');
    if (!file && !canLack) {
      attempts.push(...ofKind);
      return undefined;
    }
    troubles.push(...ofKind.filter(({ trouble }) => trouble !== 'not-found'));
    if (file) found.push(file);
  }
  attempts.push(...troubles);
  return found;
}

/** Why the files that differ from the cached ones are a step back, if they are. */
async function setbackIn(
  changes: readonly Found[],
  cachedOf: (kind: FileKind) => CachedFile | undefined,
  superseded: readonly string[],
  folder: string,
): Promise<string | undefined> {
  const issues: [Issue, Issue][] = [];
  for (const { kind, name, bytes, stamp, sha256: hash } of changes) {
    const known = cachedOf(kind);
    if (!known || !bytes) continue;
    const knownBytes = await readBytes(pathInSet(folder, known));
    const samplingOf = (file: Buffer): number =>
      samplingSeconds((kind === 'clock' && readProduct(file).clock?.epochs) || []);
    const gain = name === known.name ? 0 : samplingOf(knownBytes) - samplingOf(bytes);
    if (gain < 0) return `${name} is coarser than the cached ${known.name}`;
    if (superseded.includes(hash)) return `${name} is an issue that has been replaced`;
    if (!gain) issues.push([datedBy(stamp, issueOf(bytes)), datedBy(known.stamp, issueOf(knownBytes))]);
  }
  return isEarlierIssue(issues) ? `${changes[0].name} is of an earlier issue than the cached one` : undefined;
}

const datedBy = (stamp: Stamp, { created, packed }: Issue): Issue => ({
  created,
  packed: packed ?? secondsOfStamp(stamp),
});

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
        const hash = sha256(download.bytes);
        if (hash !== cached?.sha256) checkDownload(download.bytes, kind, day, address);
        return { kind, name: address.name, sha256: hash, url, ...download };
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

/** A broken copy shows that the product is out. Otherwise those that answered are believed, and the others are named. */
function statusAfter(attempts: readonly Attempt[]): Pick<Fetched, 'status' | 'unasked'> {
  const has = (wanted: Attempt['trouble']): boolean => attempts.some(({ trouble }) => trouble === wanted);
  if (has('invalid') || has('outdated')) return { status: 'failed' };
  const silent = attempts.filter(({ trouble }) => trouble !== 'not-found');
  // A folder on this machine that lacks a file says nothing on whether an archive has it.
  const isAnswered = attempts.some(
    ({ trouble, url }) => trouble === 'not-found' && (silent.length === 0 || !url.startsWith('file:')),
  );
  return {
    status: isAnswered ? 'not-published' : has('login-needed') ? 'login-needed' : 'failed',
    unasked: [...new Set(silent.map(({ url }) => new URL(url).host || url))],
  };
}
