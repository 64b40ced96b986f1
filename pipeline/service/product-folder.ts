import { existsSync, readdirSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { PhasecombError, systemCodeOf } from '../../src/errors.js';
import { longName, longNameStem, type LineDay } from '../../src/formats/long-name.js';
import { DAY_SECONDS, formatDay, parseDay, type Day } from '../../src/gnss/time.js';
import { SUMMARY_VERSION, type Summary } from '../../src/results/summary.js';
import { namesIn, readBytes, readRecord, readText, sha256OfFile } from '../../src/storage/files.js';
import { recover, swapIn, unfinishedSwapsIn, type FileCopy, type Membership } from '../../src/storage/folder-swap.js';
import { stampOf } from '../../src/storage/stamp.js';
import { checkWritable, type FileContent, isWriteFailure, remove, replaceFile } from '../../src/storage/write.js';
import { summaryName } from '../../stages/deliver/emit.js';
import { issuesOf } from '../campaign/ultra-rapid.js';
import { manifestText, parseManifest } from './manifest-file.js';
import { checksumText, type Manifest, type PublishedFile } from './manifest.js';
import { firstReleaseRecord, manifestFromFiles } from './take-over.js';

/** A file of a revision that is about to be published. */
export type NewFile = PublishedFile & (FileContent | FileCopy);

/** A week and its neighbors. */
const RECENT_MANIFESTS = 9;

/** An output folder, as one product line uses it. */
export class ProductFolder {
  /** The lock, drafts and notes. It is only a cache. */
  readonly stateFolder: string;

  readonly out: string;
  readonly prefix: string;
  private recent: { text: string; manifest: Manifest }[] = [];
  private unfinished?: Promise<Set<string>>;

  constructor(
    out: string,
    private readonly settings: { output: { prefix: string }; ultraRapid?: boolean },
  ) {
    this.out = resolve(out);
    this.prefix = settings.output.prefix;
    this.stateFolder = join(this.out, '.phasecomb');
  }

  lineDay(day: Day): LineDay {
    return { prefix: this.prefix, day, ultraRapid: this.settings.ultraRapid };
  }

  /** The four ultra-rapid products of a day share its folder. */
  folderOf(day: Day): string {
    return join(this.out, formatDay(Math.floor(day)));
  }

  draftFolderOf(day: Day): string {
    return join(this.stateFolder, `${this.prefix}-${formatDay(day)}`);
  }

  /** The days that have a folder. */
  async days(): Promise<Day[]> {
    const days = (await namesIn(this.out)).filter((name) => /^\d{4}-\d{3}$/.test(name)).map(parseDay);
    if (!this.settings.ultraRapid) return days;
    return days
      .flatMap((day) => issuesOf(day))
      .filter((day) => existsSync(join(this.folderOf(day), this.listName(day, 'manifest'))));
  }

  /** Undefined for a day that is not published. One without a manifest, as the first release left them, is told from its files. */
  async manifestOf(day: Day): Promise<Manifest | undefined> {
    return (await this.storedManifest(day)) ?? manifestFromFiles(this.folderOf(day), this.lineDay(day));
  }

  /** The same after a repair, where one can be made: a day that cannot be written must not stop its neighbors. */
  open(day: Day): Promise<Manifest | undefined> {
    return this.repair(day).catch((error: unknown) => {
      if (!isWriteFailure(error)) throw error;
      return this.manifestOf(day);
    });
  }

  /** For the holder of the lock: ends what a killed run left, and stores a manifest that was lacking. */
  async repair(day: Day): Promise<Manifest | undefined> {
    await this.endSwap(day);
    const stored = await this.storedManifest(day);
    const manifest = stored ?? (await manifestFromFiles(this.folderOf(day), this.lineDay(day)));
    if (manifest && !stored) await this.amend(day, manifest);
    return manifest;
  }

  /** The first half of a repair. */
  async endSwap(day: Day): Promise<void> {
    const unfinished = await this.unfinishedSwaps();
    if (unfinished.size > 0 && unfinished.has(this.folderOf(day)))
      await recover(this.folderOf(day), this.membership(day));
  }

  /** Under the lock only this run's own swaps can add to them. */
  private unfinishedSwaps(): Promise<Set<string>> {
    return (this.unfinished ??= unfinishedSwapsIn(this.out));
  }

  /** Of the day's published files. Undefined if it cannot be relied on. */
  stampOf(day: Day): string | undefined {
    const folder = this.folderOf(day);
    try {
      const names = readdirSync(folder).filter(this.membership(day));
      // A day without a manifest is about to get one.
      if (names.length > 0 && !names.some((name) => name.endsWith('.manifest'))) return undefined;
      return stampOf(names.sort().map((name) => folder + sep + name));
    } catch (error) {
      return systemCodeOf(error) === 'ENOENT' ? stampOf([]) : undefined;
    }
  }

  /** Writes a manifest for the files that are there. */
  async amend(day: Day, manifest: Manifest): Promise<void> {
    for (const { name, bytes } of this.listsOf(day, manifest)) await replaceFile(join(this.folderOf(day), name), bytes);
    await remove(join(this.folderOf(day), firstReleaseRecord(this.prefix)));
  }

  async summaryOf(day: Day): Promise<Summary> {
    const file = join(this.folderOf(day), summaryName(this.lineDay(day), 'json'));
    const summary = await readRecord<Summary>(file, SUMMARY_VERSION);
    if (!summary)
      throw new PhasecombError('malformed', 'the summary is missing or damaged', {
        file,
        hint: 'Run that day again, with --replace if it is frozen.',
      });
    return summary;
  }

  /** The names of the files that are not as the manifest has them. */
  async damagedIn(day: Day, { files }: Manifest): Promise<string[]> {
    const hashes = await Promise.all(files.map(({ name }) => sha256OfFile(join(this.folderOf(day), name))));
    return files.filter((file, i) => file.sha256 !== hashes[i]).map(({ name }) => name);
  }

  /** Of all of a revision's files, with its checksums and its manifest last. */
  pathsOf(day: Day, manifest: Manifest): string[] {
    return [...manifest.files, ...this.listsOf(day, manifest)].map(({ name }) => join(this.folderOf(day), name));
  }

  /** The kept revisions, in order. */
  async revisionsOf(day: Day): Promise<{ revision: number; folder: string }[]> {
    const parent = dirname(this.revisionFolder(day, 0));
    const numbers = (await namesIn(parent))
      .filter((name) => name.startsWith(`${this.prefix}-r`))
      .map((name) => Number(name.split('-r')[1]));
    return numbers.sort((a, b) => a - b).map((revision) => ({ revision, folder: this.revisionFolder(day, revision) }));
  }

  /** The number that the day's next revision gets. The day after remembers one that has left the folder. */
  async nextRevision(day: Day, current?: Manifest, after?: Manifest): Promise<number> {
    const kept = (await this.revisionsOf(day)).at(-1)?.revision ?? 0;
    const unlisted = !current && (await this.namesOf(day)).length > 0 ? 1 : 0;
    return 1 + Math.max(current?.revision ?? 0, kept + unlisted, after?.continues ?? 0);
  }

  /** Swaps a revision in, after a copy of what is there has been put aside.  */
  async publish(day: Day, manifest: Manifest, files: readonly NewFile[]): Promise<void> {
    checkWritable(this.folderOf(day));
    const names = await this.namesOf(day);
    if (names.length > 0) await this.keep(day, names, manifest.earlier.at(-1)?.revision ?? manifest.revision - 1);
    try {
      await swapIn(this.folderOf(day), [...files, ...this.listsOf(day, manifest)], this.membership(day));
    } catch (error) {
      (await this.unfinishedSwaps()).add(this.folderOf(day));
      throw error;
    }
  }

  /** The copies lose the first part of their names, so that no search for products finds them. */
  private async keep(day: Day, names: readonly string[], revision: number): Promise<void> {
    const stem = longNameStem(this.lineDay(day));
    const copies = names.map(async (name) => {
      const from = join(this.folderOf(day), name);
      const short = name.replace(stem, '');
      return name.endsWith('.sha256')
        ? { name: short, bytes: (await readBytes(from)).toString().replaceAll(stem, '') }
        : { name: short, from };
    });
    const folder = this.revisionFolder(day, revision);
    if (!existsSync(folder)) await swapIn(folder, await Promise.all(copies));
  }

  private revisionFolder(day: Day, revision: number): string {
    return join(this.out, 'revisions', formatDay(day), `${this.prefix}-r${revision}`);
  }

  private async namesOf(day: Day): Promise<string[]> {
    const stem = longNameStem(this.lineDay(day));
    return (await namesIn(this.folderOf(day))).filter((name) => name.startsWith(stem));
  }

  /** A manifest is asked for many times in its own and its neighbors' turns, and to parse it takes far longer than to read it. */
  private async storedManifest(day: Day): Promise<Manifest | undefined> {
    const file = join(this.folderOf(day), this.listName(day, 'manifest'));
    const text = await readText(file);
    const known = this.recent.find((entry) => entry.text === text);
    if (known) return known.manifest;
    const manifest = parseManifest(text, file);
    if (manifest) this.recent = [{ text, manifest }, ...this.recent].slice(0, RECENT_MANIFESTS);
    return manifest;
  }

  private listsOf(day: Day, manifest: Manifest): FileContent[] {
    return [
      { name: this.listName(day, 'sha256'), bytes: checksumText(manifest.files) },
      { name: this.listName(day, 'manifest'), bytes: manifestText(manifest) },
    ];
  }

  private listName(day: Day, extension: string): string {
    return longName(this.lineDay(day), DAY_SECONDS, `REV.${extension}`);
  }

  private membership(day: Day): Membership {
    const [record, stem] = [firstReleaseRecord(this.prefix), longNameStem(this.lineDay(day))];
    return (name) => name === record || name.startsWith(stem);
  }
}
