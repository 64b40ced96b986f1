import { resolve } from 'node:path';
import pLimit from 'p-limit';
import { PhasecombError } from '../../src/errors.js';
import type { Day } from '../../src/gnss/time.js';
import type { Finding } from '../../src/report/findings.js';
import type { Summary } from '../../src/report/summary.js';
import { withLock } from '../../src/storage/lock.js';
import type { Boundary, ContinuityOptions } from '../../stages/deliver/continuity.js';
import { filesOf, type FetchResult } from '../campaign/day-files.js';
import { Fetcher } from '../campaign/fetcher.js';
import { daySettings, type Campaign } from '../campaign/schema.js';
import { creationTime, PROGRAM } from '../program.js';
import { evidenceOn } from './day-before.js';
import {
  isCurrent,
  isIntact,
  readDraft,
  type Draft,
  type DraftFailure,
  type DraftTask,
  type Executor,
} from './draft.js';
import { Shelf } from './publish.js';

export type DayOutcome = { day: Day; folder: string } & (
  | { status: 'combined' | 'realigned' | 'unchanged'; summary: Summary }
  | { status: 'failed'; error: PhasecombError; findings: Finding[] }
);

export interface DaysOptions {
  execute: Executor;
  /** Use the cache alone. */
  offline?: boolean;
  /** Combine a day even if nothing has changed. */
  force?: boolean;
  /** `false` writes no HTML reports. */
  report?: boolean;
  onSupply?: (supply: FetchResult) => void;
  /** Hears the days in order, and then any later days in the folder that had to be realigned. */
  onDay: (outcome: DayOutcome) => void;
  /** Runs at the end, while the folder is still locked. */
  finish?: () => Promise<void>;
}

interface Drafted {
  task?: DraftTask;
  fresh: boolean;
  failure?: DraftFailure;
}

/** Checking a draft reads all of its inputs. */
const CHECKS_AT_ONCE = 2;

/**
 * Brings a range of days in an output folder up to date. The days are drafted side by side; then each is aligned to
 * the one before and published, in order. Every step is a whole folder swapped in, and is decided by fingerprints of
 * what it depends on, so a run that was stopped anywhere is finished by the next.
 */
export async function processDays(
  campaign: Campaign,
  first: Day,
  last: Day,
  out: string,
  options: DaysOptions,
): Promise<void> {
  const batch = new Batch(
    campaign,
    new Shelf(resolve(out), campaign.settings.output.prefix, options.report !== false),
    options,
  );
  await withLock(batch.shelf.stateFolder, async () => {
    const drafts = Array.from({ length: last - first + 1 }, (_, i) => batch.draft(first + i));
    const settled = Promise.allSettled(drafts);
    try {
      for (const [i, drafted] of drafts.entries()) options.onDay(await batch.publish(first + i, await drafted));
      await batch.realignFrom(last + 1);
      await options.finish?.();
    } finally {
      await settled;
      await batch.fetcher.close();
    }
  });
}

class Batch {
  readonly fetcher: Fetcher;
  private readonly checks = pLimit(CHECKS_AT_ONCE);
  private readonly created = creationTime().toISOString().replace(/\.\d+/, '');
  private readonly continuity: ContinuityOptions;

  constructor(
    private readonly campaign: Campaign,
    readonly shelf: Shelf,
    private readonly options: DaysOptions,
  ) {
    const { midnight, widelaneGateCycles, narrowlaneGateCycles } = campaign.settings;
    this.continuity = { ...midnight, widelaneGateCycles, narrowlaneGateCycles };
    this.fetcher = new Fetcher(campaign, options.offline);
  }

  async draft(day: Day): Promise<Drafted> {
    const { campaign, options } = this;
    try {
      const fetched = await this.fetcher.fetchDay(day);
      for (const supply of fetched) options.onSupply?.(supply);
      const folder = this.shelf.draftFolderOf(day);
      const task = {
        program: PROGRAM,
        day,
        files: filesOf(campaign, day, fetched),
        settings: daySettings(campaign.settings),
        folder,
        created: this.created,
        report: options.report !== false,
      };
      const current = await this.checks(async () => {
        const draft = await readDraft(folder);
        return draft !== undefined && !options.force && isCurrent(draft, task);
      });
      return { task, fresh: !current, failure: current ? undefined : await options.execute(task) };
    } catch (error) {
      return { fresh: false, failure: failureOf(error) };
    }
  }

  /** A day that failed keeps its earlier product, if it has one, and that stays in the chain. */
  async publish(day: Day, drafted: Drafted): Promise<DayOutcome> {
    const { shelf } = this;
    const folder = shelf.folderOf(day);
    let { failure, fresh } = drafted;
    try {
      const before = (await shelf.publicationOf(day - 1))?.closing;
      let draft = await readDraft(shelf.draftFolderOf(day));
      const revote = draft && !failure && this.revoteOn(draft, before);
      if (revote && drafted.task) {
        [failure, fresh] = [await this.options.execute({ ...drafted.task, revote }), true];
        draft = await readDraft(shelf.draftFolderOf(day));
      }
      if (!draft && !failure)
        throw new PhasecombError('queue', "the worker's result is not in the output folder", {
          hint: 'Give all machines the folder under one path.',
        });
      const written = draft !== undefined && (await this.update(draft, before, !failure));
      if (!failure)
        return {
          day,
          folder,
          status: fresh ? 'combined' : written ? 'realigned' : 'unchanged',
          summary: await shelf.summaryOf(day),
        };
    } catch (error) {
      failure ??= failureOf(error);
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

  /** The chain goes on through the days that earlier runs left after the range. */
  async realignFrom(first: Day): Promise<void> {
    const { shelf } = this;
    for (let day = first; ; day++) {
      const draft = await readDraft(shelf.draftFolderOf(day));
      if (!draft) return;
      if (await this.update(draft, (await shelf.publicationOf(day - 1))?.closing, false))
        this.options.onDay({
          day,
          folder: shelf.folderOf(day),
          status: 'realigned',
          summary: await shelf.summaryOf(day),
        });
    }
  }

  /** Whether anything was written. A draft that has just been `checked` is not read again, but its product is. */
  private async update(draft: Draft, before: Boundary | undefined, checked: boolean): Promise<boolean> {
    const { shelf, continuity } = this;
    const folder = shelf.draftFolderOf(draft.edition.day);
    if (await shelf.isPublished(draft, before, continuity, checked)) return false;
    if (!checked && !(await isIntact(draft, folder)))
      throw new PhasecombError('malformed', 'this day cannot be realigned, since its files were changed', {
        file: folder,
        hint: 'Run that day again.',
      });
    await shelf.publish(draft, before, continuity);
    return true;
  }

  private revoteOn({ open, earlier: used, boundaries }: Draft, before: Boundary | undefined): DraftTask['revote'] {
    const earlier = open && evidenceOn(open, boundaries, before, this.continuity);
    return !open || JSON.stringify(earlier) === JSON.stringify(used) ? undefined : { open, earlier };
  }
}

function failureOf(error: unknown): DraftFailure {
  if (!(error instanceof PhasecombError)) throw error;
  return { error, findings: [] };
}
