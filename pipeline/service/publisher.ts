import { join } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import type { DayEdge } from '../../src/estimation/midnight/day-edge.js';
import { formatDay, type Day } from '../../src/gnss/time.js';
import { checkWritable } from '../../src/storage/write.js';
import type { Boundary, ContinuityOptions } from '../../stages/data/boundaries.js';
import { connect, falseClaims } from '../../stages/deliver/continuity.js';
import { creationStamp, PROGRAM } from '../program.js';
import { claimsOf, closingOf, gatesOf, type Manifest } from './manifest.js';
import { ProductFolder, type NewFile } from './product-folder.js';
import {
  aligned,
  inCodeDatumOf,
  type NextRevision,
  revisionOf,
  sourceOfPublished,
  type StoredDay,
  withoutClaims,
} from './revision.js';

export interface PublisherOptions {
  continuityOn: (day: Day) => ContinuityOptions;
  /** Whether the day must stay as it is. */
  isFrozen: (day: Day, manifest: Manifest) => boolean;
  /** Throws unless this run still has the folder to itself. */
  assertHeld: () => void;
  /** Is called before a revision is swapped in, so that a kill cannot keep it from being announced. */
  onPublishing: (day: Day) => Promise<void>;
  onPublished: (day: Day, manifest: Manifest) => Promise<void>;
}

const hasKeptDatum = ({ edition }: Pick<Manifest, 'edition'>): boolean => edition.codeBiasDatum === 'satellites';

/**
 * Puts revisions into the folder, in such an order that every claim of continuity is true at every instant: a day is
 * fitted to what the day after claims, and what it cannot bear out is withdrawn from that day first.
 */
export class Publisher {
  constructor(
    private readonly folder: ProductFolder,
    private readonly options: PublisherOptions,
  ) {}

  /** The end of the day before; or as this day remembers it, if that has left the folder. */
  async beforeOf(day: Day): Promise<{ revision?: number; closing: Boundary } | undefined> {
    const manifest = await this.folder.open(day - 1);
    if (manifest) return { revision: manifest.revision, closing: closingOf(manifest) };
    const published = await this.folder.open(day);
    return (
      published?.edges.before && {
        revision: published.continues,
        closing: { centers: {}, combined: published.edges.before },
      }
    );
  }

  /** A draft as it would be published.  */
  async candidateOf(day: Day, draft: StoredDay): Promise<NextRevision> {
    const after = await this.folder.open(day + 1);
    const before = await this.beforeOf(day);
    const datum = hasKeptDatum(draft) ? await this.codeDatumFor(day) : undefined;
    return aligned(
      datum ? inCodeDatumOf(draft, datum) : draft,
      before?.closing,
      after && claimsOf(after),
      this.options.continuityOn(day),
    );
  }

  /** The published day whose code biases give the datum: the day before, or else this day's last revision, or else the nearest. */
  private async codeDatumFor(day: Day): Promise<Manifest | undefined> {
    const distance = (other: Day): number => Math.max(1, Math.abs(other - day));
    const days = (await this.folder.days()).sort((a, b) => Math.abs(a - day) - Math.abs(b - day));
    const nearest: [Day, Manifest][] = [];
    for (const side of [-1, 0, 1])
      for (const other of days.filter((other) => Math.sign(other - day) === side)) {
        // A damaged day is reported when it is run, and must not stop the others.
        const manifest = await this.folder.manifestOf(other).catch((error: unknown) => {
          if (!(error instanceof PhasecombError)) throw error;
        });
        if (!manifest) continue;
        if (hasKeptDatum(manifest)) nearest.push([other, manifest]);
        break;
      }
    return nearest.sort(([a], [b]) => distance(a) - distance(b)).at(0)?.[1];
  }

  /** Throws `not-replaced` if that would make a frozen day's claim false. */
  async publish(day: Day, candidate: NextRevision, change: string): Promise<void> {
    checkWritable(this.folder.folderOf(day));
    await this.withdrawClaims(day + 1, candidate.boundaries.combined.closing);
    await this.swapIn(day, candidate, change);
  }

  /**
   * Takes from a published day the claims that are not true of this end of the day before. With `wholly`, those that
   * hold by chance go with them, so that the day can be aligned anew.
   */
  async withdrawClaims(day: Day, closing: DayEdge, wholly = false): Promise<void> {
    const manifest = await this.folder.open(day);
    const untrue = manifest ? falseClaims(closing, claimsOf(manifest), gatesOf(manifest)) : [];
    if (!manifest || untrue.length === 0) return;
    const satellites = wholly ? Object.keys(manifest.continuous) : untrue;
    const names = satellites.join(' ');
    if (this.options.isFrozen(day, manifest))
      throw new PhasecombError(
        'not-replaced',
        `${formatDay(day)} is frozen, and says that ${names} continue from the day before, which would not be true`,
        {
          hint: 'Thaw that day, if it may lose the claim.',
        },
      );
    const candidate = await withoutClaims(await this.sourceOf(day, manifest), satellites);
    await this.swapIn(day, candidate, `${names}: no longer said to continue, since the day before has changed`);
  }

  /**
   * Withdraws what is no longer true, as after a restore from backup. A day that claims nothing, since the day before came
   * after it, is aligned anew if the later days of its chain can all follow, as far as `last`.
   */
  async mendChain(day: Day, last: Day): Promise<void> {
    const { folder, options } = this;
    const before = await folder.open(day - 1);
    if (!before) return;
    await this.withdrawClaims(day, closingOf(before).combined);
    const manifest = await folder.open(day);
    if (!manifest || !(await this.canJoin(day, manifest, before, last))) return;
    checkWritable(folder.folderOf(day));
    // The day after is not heeded, since it is to be aligned anew in its turn.
    const candidate = await aligned(
      await this.sourceOf(day, manifest),
      closingOf(before),
      undefined,
      options.continuityOn(day),
    );
    await this.withdrawClaims(day + 1, candidate.boundaries.combined.closing, true);
    await this.swapIn(day, candidate, 'aligned to the day before');
  }

  /** Whether a day that claims nothing can be aligned to the day before. */
  async canJoin(day: Day, manifest: Manifest, before: Manifest, last: Day): Promise<boolean> {
    return this.wouldJoin(day, manifest, before) && this.canRealignAfter(day, last);
  }

  /** The same, whatever the later days allow. */
  wouldJoin(day: Day, manifest: Manifest, before: Manifest): boolean {
    const continuity = this.options.continuityOn(day);
    if (this.options.isFrozen(day, manifest) || !continuity.align || Object.keys(manifest.continuous).length > 0)
      return false;
    const { combined, fixable } = manifest.edges;
    const trial = connect(
      closingOf(before),
      { centers: {}, combined, fixable },
      undefined,
      continuity,
      () => undefined,
    );
    return trial.discontinuities.length > 0;
  }

  async canRealignAfter(day: Day, last: Day): Promise<boolean> {
    const manifest = await this.folder.open(day + 1);
    if (!manifest || Object.keys(manifest.continuous).length === 0) return true;
    return day < last && !this.options.isFrozen(day + 1, manifest) && this.canRealignAfter(day + 1, last);
  }

  /** A published day, to be written again with today's date on what changes. */
  async sourceOf(day: Day, manifest: Manifest): Promise<StoredDay> {
    const damaged = await this.folder.damagedIn(day, manifest);
    if (damaged.length > 0)
      throw new PhasecombError(
        'not-replaced',
        `${formatDay(day)} must be realigned, but ${damaged[0]} is missing or changed`,
        { hint: 'Run that day again first.' },
      );
    const source = sourceOfPublished(manifest, await this.folder.summaryOf(day), this.folder.folderOf(day));
    return { ...source, edition: { ...source.edition, program: PROGRAM, created: creationStamp() } };
  }

  /** The candidate with the published file in place of each product that comes out the same. */
  async withUnchangedFiles(
    day: Day,
    candidate: NextRevision,
    previous: Manifest | undefined,
  ): Promise<NextRevision & { changed: string[] }> {
    const damaged = previous ? await this.folder.damagedIn(day, previous) : [];
    const changed: string[] = (previous?.files ?? []).flatMap(({ part }) =>
      part && !candidate.products.some((file) => file.part === part) ? [part] : [],
    );
    const products = candidate.products.map((file): NewFile => {
      const same = previous?.files.find(
        ({ name, content }) => name === file.name && content === file.content && !damaged.includes(name),
      );
      if (!same && file.part) changed.push(file.part);
      return same ? { ...same, from: join(this.folder.folderOf(day), same.name) } : file;
    });
    return { ...candidate, products, changed };
  }

  private async swapIn(day: Day, given: NextRevision, why: string): Promise<void> {
    const { folder, options } = this;
    const previous = await folder.open(day);
    const { changed, ...candidate } = await this.withUnchangedFiles(day, given, previous);
    const revision = await folder.nextRevision(day, previous, await folder.open(day + 1));
    const change = previous
      ? `${why}; ${changed.length > 0 ? `new ${changed.join(', ')}` : 'only the summaries change'}`
      : why;
    const note = { revision, created: creationStamp(), program: PROGRAM, change };
    const { manifest, files } = await revisionOf(candidate, note, previous, await this.beforeOf(day));
    options.assertHeld();
    await options.onPublishing(day);
    await folder.publish(day, manifest, files);
    await options.onPublished(day, manifest);
  }
}
