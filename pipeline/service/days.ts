import { setImmediate } from 'node:timers/promises';
import pLimit from 'p-limit';
import { PhasecombError } from '../../src/errors.js';
import type { Day } from '../../src/gnss/time.js';
import { getOrCreate, sortedUnique } from '../../src/math/collections.js';
import { isResidualPart } from '../../src/report/residual-tables.js';
import type { Finding } from '../../src/results/findings.js';
import { periodDay, type PeriodDay } from '../../src/results/period.js';
import type { Summary } from '../../src/results/summary.js';
import { sha256 } from '../../src/storage/files.js';
import { withLock } from '../../src/storage/lock.js';
import { remove } from '../../src/storage/write.js';
import { campaignsByDay } from '../campaign/dated-changes.js';
import { Fetcher, type FetchOptions } from '../campaign/fetcher.js';
import type { Campaign } from '../campaign/schema.js';
import { continuityOf, daySettings } from '../campaign/settings.js';
import { bearsOn } from '../daily/evidence.js';
import { creationStamp, PROGRAM } from '../program.js';
import { pathsOf, type DayFiles } from '../../stages/acquire/load.js';
import { stampOf } from '../../src/storage/stamp.js';
import { Announcer } from './announcer.js';
import { readDraft, type Draft, type DraftFailure, type DraftTask, type Executor } from './draft.js';
import { refusalOf } from './losses.js';
import { type Age, ageOf, closingOf, hasResiduals, isFrozen, type Manifest } from './manifest.js';
import { needFor, rememberOutcome, type DayNeed } from './need.js';
import { ProductFolder } from './product-folder.js';
import { Publisher } from './publisher.js';
import { sourceOfDraft } from './revision.js';
import { removeFirstReleaseDrafts } from './take-over.js';
import { VerifiedDays } from './verified-days.js';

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

/** A day that an earlier run has verified, and whose files have not been touched since. */
export interface UntouchedDay {
  day: Day;
  status: 'unchanged' | 'frozen';
  row: PeriodDay;
}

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
  /** Hears such days in place of `onDay`, which saves reading their summaries. */
  onUntouchedDay?: (outcome: UntouchedDay) => void;
  /** Runs at the end, while the folder is still locked. */
  finish?: () => Promise<void>;
}

/** What is known of a day before its turn comes. Without a task, there is nothing to combine. */
interface Drafted extends DayNeed {
  task?: DraftTask;
  failure?: DraftFailure;
  /** Set if the day is up to date: `frozen`, or else the stamp of its inputs and settings. */
  upToDate?: string;
}

const FROZEN = 'frozen';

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
    for (const day of new Set(days.flatMap((day) => [day - 1, day, day + 1]))) await batch.open(day);
    await batch.announcer.catchUp();
    const drafts = days.map((day) => batch.draft(day));
    const settled = Promise.allSettled(drafts);
    try {
      for (const [i, pending] of drafts.entries()) {
        const drafted = await pending;
        signal?.throwIfAborted();
        const untouched = options.onUntouchedDay && batch.untouched(days[i], drafted);
        if (untouched) options.onUntouchedDay?.(untouched);
        else options.onDay(await batch.settle(days[i], drafted));
      }
      await batch.checkDayAfter();
      assertHeld();
      await batch.verified.save().catch(batch.warnOf);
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
  readonly verified: VerifiedDays;
  private readonly publisher: Publisher;
  private readonly campaignOn: (day: Day) => Campaign;
  private readonly settingsHashes = new Map<Campaign, string>();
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
    this.campaignOn = campaignsByDay(campaign);
    this.verified = new VerifiedDays(folder);
    this.fetcher = new Fetcher(campaign, options);
    this.announcer = new Announcer(folder, campaign, (message) => options.onWarning?.(message));
    this.publisher = new Publisher(folder, {
      continuityOn: (day) => continuityOf(this.campaignOn(day).settings),
      isFrozen: (day, manifest) => this.isFrozen(day, manifest),
      assertHeld,
      onPublishing: (day) => {
        this.verified.forget(day);
        return this.announcer.expect(day);
      },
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

  private isFrozen(day: Day, age: Age): boolean {
    const isRequested = this.options.replace === true && day >= this.range.first && day <= this.range.last;
    return !isRequested && isFrozen(age, this.campaign.settings.publish.freezeAfterDays);
  }

  /** A day that cannot be opened is reported in its turn. */
  async open(day: Day): Promise<void> {
    await this.check(async () => {
      await this.folder.endSwap(day).catch(() => undefined);
      await this.verified.look(day);
      if (!this.verified.ofDay(day)) await this.folder.open(day).catch(() => undefined);
    });
  }

  /** Only a few days are looked into at once, so that a year's manifests are never in memory together. */
  private check<T>(work: () => T | Promise<T>): Promise<T> {
    return this.checks(async () => {
      // Stamps are taken without waiting, which on a slow disk would keep the lock from being renewed.
      await setImmediate();
      this.options.signal?.throwIfAborted();
      return work();
    });
  }

  /** Of all that decides whether a published day is combined again, besides its own files. */
  private inputStamp(day: Day, files: DayFiles): string | undefined {
    const { report, residuals } = this.options;
    const campaign = this.campaignOn(day);
    const settings = getOrCreate(this.settingsHashes, campaign, () =>
      sha256(
        JSON.stringify([
          daySettings(campaign.settings),
          campaign.settings.changes ?? [],
          report !== false,
          residuals === true,
        ]),
      ),
    );
    return stampOf(
      pathsOf(files).map(({ path }) => path),
      settings,
    );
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
      const known = this.verified.ofDay(day);
      const age =
        known?.age ??
        (await this.check(async () => {
          const manifest = await folder.manifestOf(day);
          return manifest && ageOf(manifest);
        }));
      if (age && this.isFrozen(day, age)) return { why: [], upToDate: FROZEN };
      const files = await this.fetcher.filesOn(day);
      const isRequested = options.force === true || options.replace === true;
      const stamp = age && !isRequested ? await this.check(() => this.inputStamp(day, files)) : undefined;
      if (stamp && stamp === known?.inputs) return { why: [], upToDate: stamp };

      const { changes = [], ...settings } = this.campaignOn(day).settings;
      const { wanted, drafted } = await this.check(async () => {
        const manifest = await folder.manifestOf(day);
        const residuals = options.residuals === true || hasResiduals(manifest);
        const wanted = { day, files, settings: daySettings(settings), report: options.report !== false, residuals };
        const drafted: DayNeed = manifest
          ? await needFor({ ...wanted, changes }, manifest, folder, isRequested)
          : { why: [{ kind: 'other', text: 'first published' }] };
        return { wanted, drafted };
      });
      if (drafted.why.length === 0)
        return { ...drafted, upToDate: drafted.refusal || drafted.hasUnreadInput ? undefined : stamp };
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

  untouched(day: Day, { upToDate }: Drafted): UntouchedDay | undefined {
    const known = this.verified.inChain(day);
    if (!known || !upToDate || (upToDate !== FROZEN && upToDate !== known.inputs)) return undefined;
    return { day, status: upToDate === FROZEN ? 'frozen' : 'unchanged', row: known.row };
  }

  /** Not a day that only its later days keep from being aligned, since a run over more of them may align it. */
  private async remember(day: Day, upToDate: string, manifest: Manifest, summary: Summary): Promise<void> {
    const before = await this.folder.open(day - 1);
    if (before && this.publisher.wouldJoin(day, manifest, before)) return;
    const inputs = upToDate === FROZEN ? undefined : upToDate;
    this.verified.add(day, { inputs, age: ageOf(manifest), row: periodDay(summary) });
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
        const summary = await this.folder.summaryOf(day);
        if (manifest && drafted.upToDate) await this.remember(day, drafted.upToDate, manifest, summary);
        return { day, folder, status, change, summary };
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
    const { changes = [] } = this.campaignOn(day).settings;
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
