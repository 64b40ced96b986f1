import pLimit from 'p-limit';
import { PhasecombError } from '../../src/errors.js';
import type { Day } from '../../src/gnss/time.js';
import { getOrCreate, sortedUnique } from '../../src/math/collections.js';
import { isResidualPart } from '../../src/report/residual-tables.js';
import type { Finding } from '../../src/results/findings.js';
import type { Summary } from '../../src/results/summary.js';
import { withLock } from '../../src/storage/lock.js';
import { remove } from '../../src/storage/write.js';
import { campaignOn } from '../campaign/dated-changes.js';
import { Fetcher, type FetchOptions } from '../campaign/fetcher.js';
import type { Campaign } from '../campaign/schema.js';
import { continuityOf, daySettings } from '../campaign/settings.js';
import { bearsOn } from '../daily/evidence.js';
import { creationStamp, PROGRAM } from '../program.js';
import { Announcer } from './announcer.js';
import { readDraft, type Draft, type DraftFailure, type DraftTask, type Executor } from './draft.js';
import { refusalOf } from './losses.js';
import { closingOf, hasResiduals, isFrozen, type Manifest } from './manifest.js';
import { needFor, rememberOutcome, type DayNeed } from './need.js';
import { ProductFolder } from './product-folder.js';
import { Publisher } from './publisher.js';
import { sourceOfDraft } from './revision.js';
import { removeFirstReleaseDrafts } from './take-over.js';

export type DayOutcome = { day: Day; folder: string } & (
  | {
      /** `kept`: what came out now is worse than what is published, or would make a frozen day's claim false. */
      status: 'combined' | 'realigned' | 'unchanged' | 'frozen' | 'kept';
      summary: Summary;
      /** What this run changed and why, or why it did not. */
      change?: string;
    }
  | { status: 'failed'; error: PhasecombError; findings: Finding[] }
);

export interface DaysOptions extends FetchOptions {
  execute: Executor;
  /** Combine a day even if nothing has changed. */
  force?: boolean;

  /** Publish what comes out even if it is worse, and even if the day is frozen. */
  replace?: boolean;
  /** `false` writes no HTML reports. */
  report?: boolean;
  /** Adds the centers' residuals to each day, as CSV. */
  residuals?: boolean;

  onWarning?: (message: string) => void;
  /** Hears the days in order, and then the day after them if that had to give up a claim. */
  onDay: (outcome: DayOutcome) => void;
  /** Runs at the end, while the folder is still locked. */
  finish?: () => Promise<void>;
}

/** What is known of a day before its turn comes. Without a task, there is nothing to combine. */
interface Drafted extends DayNeed {
  task?: DraftTask;
  failure?: DraftFailure;
}

/** Checking a day reads all of its inputs. */
const CHECKS_AT_ONCE = 2;

/**
 * Brings a range of days in an output folder up to date. The days are drafted side by side, and then published in
 * order. Every step is a whole folder swapped in, and is decided by the manifests, so a run that was stopped anywhere is
 * finished by the next.
 */
export async function processDays(
  campaign: Campaign,
  days: readonly Day[],
  out: string,
  options: DaysOptions,
): Promise<void> {
  const folder = new ProductFolder(out, campaign.settings);
  const { signal } = options;
  signal?.throwIfAborted();
  const [first, last] = [days[0], days[days.length - 1]];
  await withLock(folder.stateFolder, async (assertHeld) => {
    const batch = new Batch(campaign, folder, { first, last }, options, assertHeld);
    await removeFirstReleaseDrafts(folder.stateFolder).catch(batch.warnOf);
    // Opening may write, so it comes before anything runs side by side.
    for (const day of new Set(days.flatMap((day) => [day - 1, day, day + 1])))
      await folder.open(day).catch(() => undefined);
    await batch.announcer.catchUp();
    const drafts = days.map((day) => batch.draft(day));
    const settled = Promise.allSettled(drafts);
    try {
      for (const [i, pending] of drafts.entries()) {
        const drafted = await pending;
        signal?.throwIfAborted();
        options.onDay(await batch.settle(days[i], drafted));
      }
      await batch.checkDayAfter();
      assertHeld();
      await options.finish?.();
    } finally {
      await settled;
      await batch.fetcher.close();
      if (signal?.aborted) for (const day of days) await remove(folder.draftFolderOf(day)).catch(batch.warnOf);
    }
  });
}

class Batch {
  readonly fetcher: Fetcher;
  readonly announcer: Announcer;
  private readonly publisher: Publisher;
  private readonly checks = pLimit(CHECKS_AT_ONCE);

  /** What this run has changed, by day. */
  private readonly changes = new Map<Day, string[]>();

  constructor(
    private readonly campaign: Campaign,
    private readonly folder: ProductFolder,
    private readonly range: { first: Day; last: Day },
    private readonly options: DaysOptions,
    private readonly assertHeld: () => void,
  ) {
    this.fetcher = new Fetcher(campaign, options);
    this.announcer = new Announcer(folder, campaign, (message) => options.onWarning?.(message));
    this.publisher = new Publisher(folder, {
      continuityOn: (day) => continuityOf(campaignOn(campaign, day).settings),
      isFrozen: (day, manifest) => this.isFrozen(day, manifest),
      assertHeld,
      onPublishing: (day) => this.announcer.expect(day),
      onPublished: (day, manifest) => {
        getOrCreate(this.changes, day, () => []).push(
          manifest.revision > 1 ? `revision ${manifest.revision}: ${manifest.change}` : '',
        );
        return this.announcer.announce(day, manifest);
      },
    });
  }

  /** For a failure that costs no day of the range its product. */
  readonly warnOf = (error: unknown): void => {
    if (!(error instanceof PhasecombError)) throw error;
    this.options.onWarning?.(error.message);
  };

  private isFrozen(day: Day, manifest: Manifest): boolean {
    const isRequested = this.options.replace === true && day >= this.range.first && day <= this.range.last;
    return !isRequested && isFrozen(manifest, this.campaign.settings.publish.freezeAfterDays);
  }

  /** Only a few days are looked into at once, so that a year's manifests are never in memory together. */
  private withManifest<T>(day: Day, use: (manifest?: Manifest) => T | Promise<T>): Promise<T> {
    return this.checks(async () => {
      this.options.signal?.throwIfAborted();
      return use(await this.folder.manifestOf(day));
    });
  }

  /** A draft that an abort cut short is no failure of its day. */
  private async execute(task: DraftTask): Promise<DraftFailure | undefined> {
    const { execute, signal } = this.options;
    signal?.throwIfAborted();
    const failure = await execute(task);
    signal?.throwIfAborted();
    return failure;
  }

  async draft(day: Day): Promise<Drafted> {
    const { folder, options } = this;
    try {
      if (await this.withManifest(day, (manifest) => manifest && this.isFrozen(day, manifest))) return { why: [] };
      const files = await this.fetcher.filesOn(day);
      const { changes = [], ...settings } = campaignOn(this.campaign, day).settings;
      const residuals = options.residuals === true || (await this.withManifest(day, hasResiduals));
      const wanted = { day, files, settings: daySettings(settings), report: options.report !== false, residuals };
      const isRequested = options.force === true || options.replace === true;
      const drafted = await this.withManifest<DayNeed>(day, (manifest) =>
        manifest
          ? needFor({ ...wanted, changes }, manifest, folder, isRequested)
          : { why: [{ kind: 'other', text: 'first published' }] },
      );
      if (drafted.why.length === 0) return drafted;
      const dayBefore = day - 1 < this.range.first ? (await this.publisher.beforeOf(day))?.closing : undefined;
      const task = {
        ...wanted,
        dayBefore,
        program: PROGRAM,
        folder: folder.draftFolderOf(day),
        contact: this.campaign.settings.publish.contact,
        created: creationStamp(),
      };
      return { ...drafted, task, failure: await this.execute(task) };
    } catch (error) {
      return { why: [], failure: failureOf(error) };
    }
  }

  /** A day that fails keeps its earlier product, if it has one, and that stays in the chain. */
  async settle(day: Day, drafted: Drafted): Promise<DayOutcome> {
    const folder = this.folder.folderOf(day);
    let { failure, refusal } = drafted;
    this.assertHeld();
    try {
      let isCombined = false;
      if (drafted.task && !failure)
        ({ failure, refusal, isCombined = false } = await this.offer(drafted, drafted.task));
      const manifest = await this.folder.repair(day);
      const isFrozen = manifest !== undefined && this.isFrozen(day, manifest);
      if (manifest) await this.publisher.mendChain(day, this.range.last);
      if (!failure) {
        const change = refusal ?? (this.changes.get(day)?.filter(Boolean).join('; ') || undefined);
        const status = isCombined
          ? 'combined'
          : refusal
            ? 'kept'
            : this.changes.has(day)
              ? 'realigned'
              : isFrozen
                ? 'frozen'
                : 'unchanged';
        return { day, folder, status, change, summary: await this.folder.summaryOf(day) };
      }
    } catch (error) {
      if (error instanceof PhasecombError && error.code === 'locked') throw error;
      failure ??= failureOf(error);
    } finally {
      if (drafted.task) await remove(drafted.task.folder).catch(this.warnOf);
    }
    const { code, problem, details } = failure.error;
    return {
      day,
      folder,
      status: 'failed',
      error: new PhasecombError(code, problem, details),
      findings: failure.findings,
    };
  }

  /** Days are drafted ahead of the day before, to use all cores. Such a draft is void if that day turns out to bear on it. */
  private async currentDraft(task: DraftTask): Promise<{ draft?: Draft; failure?: DraftFailure }> {
    const draft = await readDraft(task.folder);
    const dayBefore = task.dayBefore ? undefined : (await this.publisher.beforeOf(task.day))?.closing;
    if (!dayBefore || !bearsOn(dayBefore, draft, task.settings)) return { draft };
    const failure = await this.execute({ ...task, dayBefore });
    return failure ? { failure } : { draft: await readDraft(task.folder) };
  }

  /** Publishes a draft, unless it is worse than the published day or the same. */
  private async offer(
    drafted: Drafted,
    task: DraftTask,
  ): Promise<Pick<Drafted, 'failure' | 'refusal'> & { isCombined?: boolean }> {
    const { folder, publisher, options } = this;
    const { day, settings } = task;
    const { changes = [] } = campaignOn(this.campaign, day).settings;
    const { draft, failure } = await this.currentDraft(task);
    if (!draft) return { failure };

    const manifest = await folder.open(day);

    const published = manifest && (await folder.summaryOf(day).catch(() => undefined));
    const datedChanges = changes.length > 0 ? changes.map(({ from, until, why }) => ({ from, until, why })) : undefined;
    const candidate = await publisher.candidateOf(day, {
      ...sourceOfDraft(draft, task.folder, settings),
      datedChanges,
    });
    const refusal = manifest && !options.replace && refusalOf({ ...candidate, settings, changes }, manifest, published);
    if (refusal) {
      await rememberOutcome(folder, day, drafted, refusal).catch(this.warnOf);
      return { refusal };
    }

    const { changed } = await publisher.withUnchangedFiles(day, candidate, manifest);
    const products = changed.filter((part) => !isResidualPart(part));
    if (
      products.length > 0 &&
      !options.force &&
      !options.replace &&
      drafted.why.every(({ kind }) => kind === 'residuals')
    ) {
      const unlike = `no residuals are added, since the ${products.join(', ')} would not come out as published. --force publishes both`;
      await rememberOutcome(folder, day, drafted, unlike).catch(this.warnOf);
      return { refusal: unlike };
    }
    const centersOf = (summary?: Summary): string =>
      sortedUnique(summary?.groups.flatMap(({ centers }) => centers.map(({ center }) => center)) ?? []).join();
    const isSame =
      manifest &&
      changed.length === 0 &&
      centersOf(published) === centersOf(draft.summary) &&
      drafted.why.every(({ kind }) => kind === 'new file' || kind === 'request');
    if (isSame) await rememberOutcome(folder, day, drafted).catch(this.warnOf);
    else
      try {
        await publisher.publish(day, candidate, drafted.why.map(({ text }) => text).join(', '));
      } catch (error) {
        if (!manifest || !(error instanceof PhasecombError && error.code === 'not-replaced')) throw error;
        return { refusal: `the published day stays, since ${error.message}` };
      }
    return { isCombined: !isSame || options.force === true };
  }

  async checkDayAfter(): Promise<void> {
    const day = this.range.last + 1;
    try {
      const last = await this.folder.open(day - 1);
      if (last) await this.publisher.withdrawClaims(day, closingOf(last).combined);
    } catch (error) {
      this.warnOf(error);
    }
    const change = this.changes.get(day)?.join('; ');
    if (change)
      this.options.onDay({
        day,
        folder: this.folder.folderOf(day),
        status: 'realigned',
        change,
        summary: await this.folder.summaryOf(day),
      });
  }
}

function failureOf(error: unknown): DraftFailure {
  if (!(error instanceof PhasecombError)) throw error;
  return { error, findings: [] };
}
