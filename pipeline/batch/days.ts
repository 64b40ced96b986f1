import { rm } from 'node:fs/promises';
import { resolve } from 'node:path';
import pLimit from 'p-limit';
import { PhasecombError } from '../../src/errors.js';
import type { Day } from '../../src/gnss/time.js';
import { getOrCreate, sortedUnique } from '../../src/math/collections.js';
import type { Finding } from '../../src/report/findings.js';
import type { Summary } from '../../src/report/summary.js';
import { readRecord, sha256 } from '../../src/storage/files.js';
import { withLock } from '../../src/storage/lock.js';
import { replaceFile } from '../../src/storage/write.js';
import type { DayFiles } from '../../stages/acquire/load.js';
import type { ContinuityOptions } from '../../stages/data/boundaries.js';
import { connect } from '../../stages/deliver/continuity.js';
import { filesOf, type FetchResult } from '../campaign/day-files.js';
import { Fetcher } from '../campaign/fetcher.js';
import { continuityOf, daySettings, type Campaign, type DaySettings } from '../campaign/schema.js';
import { creationStamp, PROGRAM } from '../program.js';
import { Announcer } from './announcer.js';
import { currentInputs, hasSameSettings, lossesIn, newsIn } from './changes.js';
import { evidenceOn } from './day-before.js';
import { readDraft, type DraftFailure, type DraftTask, type Executor } from './draft.js';
import { closingOf, isFrozen, type Manifest } from './manifest.js';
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

export interface DaysOptions {
  execute: Executor;
  /** Use the cache alone. */
  offline?: boolean;
  /** Combine a day even if nothing has changed. */
  force?: boolean;
  /** Ask the archives for corrections, however old the product is. */
  refresh?: boolean;
  /** Publish what comes out even if it is worse, and even if the day is frozen. */
  replace?: boolean;
  /** `false` writes no HTML reports. */
  report?: boolean;
  onSupply?: (supply: FetchResult) => void;
  onWarning?: (message: string) => void;
  /** Hears the days in order, and then the day after them if that had to give up a claim. */
  onDay: (outcome: DayOutcome) => void;
  /** Runs at the end, while the folder is still locked. */
  finish?: () => Promise<void>;
}

/** What is known of a day before its turn comes. Without a task, there is nothing to combine. */
interface Drafted {
  task?: DraftTask;
  why: string[];
  /** Of the inputs, the settings and the published revision. */
  fingerprint?: string;
  /** Why the same inputs were turned down before. */
  refusal?: string;
  failure?: DraftFailure;
}

/** That these inputs came out the same as the published day, or worse. It only saves combining them again. */
interface Verdict {
  schemaVersion: 1;
  fingerprint: string;
  refusal?: string;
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
  first: Day,
  last: Day,
  out: string,
  options: DaysOptions,
): Promise<void> {
  const folder = new ProductFolder(resolve(out), campaign.settings.output.prefix);
  await withLock(folder.stateFolder, async (assertHeld) => {
    const batch = new Batch(campaign, folder, { first, last }, options, assertHeld);
    await removeFirstReleaseDrafts(folder.stateFolder);
    // Opening may write, so it comes before anything runs side by side.
    for (let day = first - 1; day <= last + 1; day++) await folder.open(day).catch(() => undefined);
    await batch.announcer.catchUp();
    const drafts = Array.from({ length: last - first + 1 }, (_, i) => batch.draft(first + i));
    const settled = Promise.allSettled(drafts);
    try {
      for (const [i, drafted] of drafts.entries()) options.onDay(await batch.settle(first + i, await drafted));
      await batch.checkDayAfter();
      assertHeld();
      await options.finish?.();
    } finally {
      await settled;
      await batch.fetcher.close();
    }
  });
}

class Batch {
  readonly fetcher: Fetcher;
  readonly announcer: Announcer;
  private readonly publisher: Publisher;
  private readonly checks = pLimit(CHECKS_AT_ONCE);
  private readonly settings: DaySettings;
  private readonly continuity: ContinuityOptions;
  /** What this run has changed, by day. */
  private readonly changes = new Map<Day, string[]>();

  constructor(
    private readonly campaign: Campaign,
    private readonly folder: ProductFolder,
    private readonly range: { first: Day; last: Day },
    private readonly options: DaysOptions,
    private readonly assertHeld: () => void,
  ) {
    this.settings = daySettings(campaign.settings);
    this.continuity = continuityOf(campaign.settings);
    this.fetcher = new Fetcher(campaign, options);
    this.announcer = new Announcer(folder, campaign, (message) => options.onWarning?.(message));
    this.publisher = new Publisher(folder, {
      continuity: this.continuity,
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

  private isFrozen(day: Day, manifest: Manifest): boolean {
    const isRequested = this.options.replace === true && day >= this.range.first && day <= this.range.last;
    return !isRequested && isFrozen(manifest, this.campaign.settings.publish.freezeAfterDays);
  }

  async draft(day: Day): Promise<Drafted> {
    const { campaign, folder, options, settings } = this;
    try {
      const manifest = await folder.manifestOf(day);
      if (manifest && this.isFrozen(day, manifest)) return { why: [] };
      const fetched = await this.fetcher.fetchDay(day);
      for (const result of fetched) options.onSupply?.(result);
      const files = filesOf(campaign, day, fetched);
      const drafted = manifest
        ? await this.checks(() => this.needFor(day, manifest, files))
        : { why: ['first published'] };
      if (drafted.why.length === 0) return drafted;
      const report = options.report !== false;
      const task = {
        program: PROGRAM,
        day,
        files,
        settings,
        folder: folder.draftFolderOf(day),
        created: creationStamp(),
        report,
      };
      return { ...drafted, task, failure: await options.execute(task) };
    } catch (error) {
      return { why: [], failure: failureOf(error) };
    }
  }

  /** Why a published day is to be combined again. A new release alone is no reason. */
  private async needFor(day: Day, manifest: Manifest, files: DayFiles): Promise<Drafted> {
    const { folder, options, settings } = this;
    const inputs = await currentInputs(files);
    const damaged = await folder.damagedIn(day, manifest);
    const lacksReport = options.report !== false && !manifest.files.some(({ name }) => name.endsWith('.html'));
    const why = [
      ...newsIn(inputs, manifest),
      ...(hasSameSettings(manifest, settings) ? [] : ['the campaign has changed']),
      ...damaged.map((name) => `${name} was missing or changed`),
      ...(lacksReport ? ['the report is added'] : []),
    ];
    const fingerprint = sha256(JSON.stringify([inputs, settings, manifest.revision, why]));
    if (options.force === true || options.replace === true)
      return { why: why.length > 0 ? why : ['combined again on request'], fingerprint };
    const verdict = await readRecord<Verdict>(this.verdictFile(day), 1);
    return verdict?.fingerprint === fingerprint ? { why: [], refusal: verdict.refusal } : { why, fingerprint };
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
      const manifest = await this.folder.open(day);
      const isFrozen = manifest !== undefined && this.isFrozen(day, manifest);
      if (manifest) await this.mendChain(day, isFrozen);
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
      if (drafted.task) await rm(drafted.task.folder, { recursive: true, force: true });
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

  /** Publishes a draft, unless it is worse than the published day or the same. */
  private async offer(
    { why, fingerprint }: Drafted,
    task: DraftTask,
  ): Promise<Pick<Drafted, 'failure' | 'refusal'> & { isCombined?: boolean }> {
    const { folder, publisher, options, settings } = this;
    const { day } = task;
    let draft = await readDraft(task.folder);
    const earlier = evidenceOn(draft.open, draft.boundaries, (await publisher.beforeOf(day))?.closing, this.continuity);
    const failure = earlier && (await options.execute({ ...task, earlier }));
    if (failure) return { failure };
    if (earlier) draft = await readDraft(task.folder);

    const manifest = await folder.open(day);
    const remember = async (refusal?: string): Promise<void> => {
      if (fingerprint)
        await replaceFile(
          this.verdictFile(day),
          JSON.stringify({ schemaVersion: 1, fingerprint, refusal } satisfies Verdict),
        );
    };
    const published = manifest && (await folder.summaryOf(day).catch(() => undefined));
    const losses = manifest && !options.replace ? lossesIn(draft.summary, published, manifest, settings) : [];
    if (losses.length > 0) {
      const refusal = `the published day stays, since the new combination is worse: ${losses.join(', and ')}. --replace publishes it all the same`;
      await remember(refusal);
      return { refusal };
    }

    const candidate = await publisher.candidateOf(day, sourceOfDraft(draft, task.folder, settings));
    const { changed } = await publisher.withUnchangedFiles(day, candidate, manifest);
    const centersOf = (summary?: Summary): string =>
      sortedUnique(summary?.groups.flatMap(({ centers }) => centers.map(({ center }) => center)) ?? []).join();
    const isSame =
      manifest &&
      changed.length === 0 &&
      centersOf(published) === centersOf(draft.summary) &&
      why.every((own) => /is new$|on request$/.test(own));
    if (isSame) await remember();
    else
      try {
        await publisher.publish(day, candidate, why.join(', '));
      } catch (error) {
        if (!manifest || !(error instanceof PhasecombError && error.code === 'not-replaced')) throw error;
        return { refusal: `the published day stays, since ${error.message}` };
      }
    return { isCombined: !isSame || options.force === true };
  }

  /**
   * Withdraws what is no longer true, as after a restore from backup. A day that claims nothing, since the day before came
   * after it, is aligned anew if the later days of its chain can all follow.
   */
  private async mendChain(day: Day, isFrozen: boolean): Promise<void> {
    const { folder, publisher } = this;
    const before = await folder.open(day - 1);
    if (!before) return;
    await publisher.withdrawClaims(day, closingOf(before).combined);
    const manifest = await folder.open(day);
    if (!manifest || isFrozen || !this.continuity.align || Object.keys(manifest.continuous).length > 0) return;
    const { combined, fixable } = manifest.edges;
    const trial = connect(
      closingOf(before),
      { centers: {}, combined, fixable },
      undefined,
      this.continuity,
      () => undefined,
    );
    if (trial.discontinuities.length === 0 || !(await this.canRealignAfter(day))) return;
    const candidate = await publisher.candidateOf(day, await publisher.sourceOf(day, manifest), true);
    await publisher.publish(day, candidate, 'aligned to the day before');
  }

  private async canRealignAfter(day: Day): Promise<boolean> {
    const manifest = await this.folder.open(day + 1);
    if (!manifest || Object.keys(manifest.continuous).length === 0) return true;
    return day < this.range.last && !this.isFrozen(day + 1, manifest) && this.canRealignAfter(day + 1);
  }

  async checkDayAfter(): Promise<void> {
    const day = this.range.last + 1;
    try {
      const last = await this.folder.open(day - 1);
      if (last) await this.publisher.withdrawClaims(day, closingOf(last).combined);
    } catch (error) {
      this.options.onWarning?.(failureOf(error).error.problem);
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

  private verdictFile(day: Day): string {
    return `${this.folder.draftFolderOf(day)}.verdict`;
  }
}

function failureOf(error: unknown): DraftFailure {
  if (!(error instanceof PhasecombError)) throw error;
  return { error, findings: [] };
}
