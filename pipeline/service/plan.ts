/** What a run would do. It takes no lock, asks no archive and writes nothing. */
import { PhasecombError } from '../../src/errors.js';
import { formatDay, type Day } from '../../src/gnss/time.js';
import type { PlannedDay } from '../../src/results/plan.js';
import { isFixable } from '../../src/results/summary.js';
import { checkWritable } from '../../src/storage/write.js';
import { isOptional, pathsOf, type DayFiles } from '../../stages/acquire/load.js';
import { falseClaims } from '../../stages/deliver/continuity.js';
import { campaignOn } from '../campaign/dated-changes.js';
import { needsOf } from '../campaign/day-files.js';
import { Fetcher } from '../campaign/fetcher.js';
import type { Campaign } from '../campaign/schema.js';
import { continuityOf, daySettings, type DaySettings } from '../campaign/settings.js';
import { daysBetween, withSpan } from '../campaign/ultra-rapid.js';
import { existsSync } from 'node:fs';
import type { TaskOptions } from '../task-options.js';
import type { DaysOptions } from './days.js';
import { combineTask } from './draft.js';
import { refusalOf } from './losses.js';
import { claimsOf, closingOf, gatesOf, isFrozen, type Manifest } from './manifest.js';
import { needFor } from './need.js';
import { ProductFolder } from './product-folder.js';
import { Publisher } from './publisher.js';

type PlanOptions = Pick<DaysOptions, 'offline' | 'report' | 'residuals' | 'force' | 'refresh' | 'replace'> &
  Pick<TaskOptions, 'onProgress' | 'signal'> & { hour?: number };
type Outcome = Pick<PlannedDay, 'status' | 'reasons'>;

class ReadOnlyFolder extends ProductFolder {
  override open(day: Day): Promise<Manifest | undefined> {
    return this.manifestOf(day);
  }
}

/** A published day that is due for a revision is combined in memory, to tell whether it would be worse. A new day is not. */
export async function planRun(
  given: Campaign,
  first: Day,
  last: Day,
  out: string,
  options: PlanOptions = {},
): Promise<PlannedDay[]> {
  const campaign = withSpan(given, options.hour);
  const wanted = daysBetween(campaign, first, last, options.hour);
  const planner = new Planner(campaign, new ReadOnlyFolder(out, campaign.settings), wanted, options);
  const days: PlannedDay[] = [];
  for (const day of wanted) {
    options.signal?.throwIfAborted();
    days.push(await planner.plan(day));
    options.onProgress?.(days.length, wanted.length);
  }
  const dayAfter = wanted[wanted.length - 1] + 1;
  const withdrawal = planner.withdrawalOn(dayAfter);
  return withdrawal ? [...days, { day: formatDay(dayAfter), ...withdrawal, unknown: [] }] : days;
}

class Planner {
  private readonly fetcher: Fetcher;
  private readonly publisher: Publisher;
  private readonly statuses = new Map<Day, PlannedDay['status']>();
  /** The days that would be aligned anew, and so shift their whole cycles. */
  private readonly joining = new Set<Day>();
  /** By day, the satellites that it says continue, and that the day before would no longer have fixable. */
  private readonly lostClaims = new Map<Day, string[]>();

  constructor(
    private readonly campaign: Campaign,
    private readonly folder: ProductFolder,
    private readonly days: readonly Day[],
    private readonly options: PlanOptions,
  ) {
    this.fetcher = new Fetcher(campaign, { offline: true });
    const refuse = (): never => {
      throw new Error('a dry run publishes nothing');
    };
    this.publisher = new Publisher(folder, {
      continuityOn: (day) => continuityOf(campaignOn(campaign, day).settings),
      isFrozen: (day, manifest) => this.isFrozen(day, manifest),
      assertHeld: refuse,
      onPublishing: refuse,
      onPublished: refuse,
    });
  }

  private isFrozen(day: Day, manifest: Manifest): boolean {
    const isRequested = this.options.replace === true && this.days.includes(day);
    return !isRequested && isFrozen(manifest, this.campaign.settings.publish.freezeAfterDays);
  }

  async plan(day: Day): Promise<PlannedDay> {
    const unknown: string[] = [];
    let outcome: Outcome;
    try {
      outcome = await this.outcomeOn(day, unknown);
      if (outcome.status === 'unchanged') outcome = (await this.realignment(day, unknown)) ?? outcome;
      if (outcome.status === 'combined' || outcome.status === 'realigned')
        for (const path of [this.folder.out, this.folder.folderOf(day)]) checkWritable(path);
    } catch (error) {
      if (!(error instanceof PhasecombError)) throw error;
      outcome = { status: 'failed', reasons: [error.message] };
    }
    this.statuses.set(day, outcome.status);
    return { day: formatDay(day), ...outcome, unknown };
  }

  private async outcomeOn(day: Day, unknown: string[]): Promise<Outcome> {
    const { folder, options } = this;
    const manifest = await folder.manifestOf(day);
    if (manifest && this.isFrozen(day, manifest)) return { status: 'frozen', reasons: ['the day is frozen'] };
    const { changes = [], ...all } = campaignOn(this.campaign, day).settings;
    const settings = daySettings(all);
    const files = await this.fetcher.filesOn(day);
    const unfetched = options.offline ? [] : (files.unavailable ?? []).map(({ product }) => product);
    if (unfetched.length > 0) unknown.push(`whether the archives have ${unfetched.join(', ')}, which the cache lacks`);
    else if (manifest && this.asksArchives(day)) unknown.push('whether the archives have corrected a cached file');

    if (!manifest) {
      const shortage = unfetched.length > 0 ? undefined : shortageIn(files, settings);
      if (shortage) return { status: 'failed', reasons: [shortage] };
      unknown.push('whether its files can be read and combined');
      return { status: 'combined', reasons: ['the day is not published yet'] };
    }

    const wanted = { day, files, settings, changes, report: options.report !== false, residuals: options.residuals };
    const { why, refusal } = await needFor(
      wanted,
      manifest,
      folder,
      options.force === true || options.replace === true,
    );
    if (why.length === 0)
      return refusal ? { status: 'kept', reasons: [refusal] } : { status: 'unchanged', reasons: [] };
    const reasons = why.map(({ text }) => text);
    const after = await folder.manifestOf(day + 1).catch(() => undefined);
    if (unfetched.length > 0) unknown.push('whether it comes out worse, and the published day is kept');
    else {
      const { inputs, summary } = await combineTask(
        { ...wanted, dayBefore: (await this.publisher.beforeOf(day))?.closing },
        [],
      );
      const published = await folder.summaryOf(day).catch(() => undefined);
      const worse =
        !options.replace && refusalOf({ summary: { ...summary, inputs }, settings, changes }, manifest, published);
      if (worse) return { status: 'kept', reasons: [...reasons, worse] };
      const fixable = summary.groups
        .flatMap(({ satellites }) => satellites.filter(isFixable))
        .map(({ satellite }) => satellite);
      const lost = Object.keys(after?.continuous ?? {}).filter((satellite) => !fixable.includes(satellite));
      if (after && lost.length > 0 && this.isFrozen(day + 1, after))
        return {
          status: 'kept',
          reasons: [...reasons, `the day after is frozen, and says that ${lost.join(' ')} continue`],
        };
      this.lostClaims.set(day + 1, lost);
    }
    if (why.every(({ kind }) => kind === 'new file' || kind === 'request'))
      unknown.push('whether the same files come out, which makes no revision');
    if (why.every(({ kind }) => kind === 'residuals'))
      unknown.push('whether the same products come out; if not, the published day is kept');
    else if (after && Object.keys(after.continuous).length > 0)
      unknown.push(
        this.isFrozen(day + 1, after)
          ? 'whether the frozen day after still continues it; if not, the published day is kept'
          : 'whether the day after must give up a claim of continuity, in a revision of its own',
      );
    return { status: 'combined', reasons };
  }

  private asksArchives(day: Day): boolean {
    const { offline, refresh, force } = this.options;
    return (
      !offline &&
      needsOf(this.campaign, day).some(
        ({ wanted }) => wanted && (wanted.reissued || wanted.isRecent || (refresh ?? force)),
      )
    );
  }

  withdrawalOn(day: Day): Outcome | undefined {
    const lost = this.statuses.get(day - 1) === 'combined' ? this.lostClaims.get(day) : undefined;
    return lost?.length
      ? { status: 'realigned', reasons: [`${lost.join(' ')} would no longer continue the day before`] }
      : undefined;
  }

  /** Of a day that is not combined again. */
  private async realignment(day: Day, unknown: string[]): Promise<Outcome | undefined> {
    const [before, manifest] = [await this.folder.manifestOf(day - 1), await this.folder.manifestOf(day)];
    if (!manifest) return undefined;
    const last = this.days[this.days.length - 1];
    const joined = (): Outcome => {
      this.joining.add(day);
      return { status: 'realigned', reasons: ['it would be aligned to the day before'] };
    };
    const isBeforeNew = this.statuses.get(day - 1) === 'combined';
    const { align } = continuityOf(campaignOn(this.campaign, day).settings);
    const hasClaims = Object.keys(manifest.continuous).length > 0;
    if (align && (this.joining.has(day - 1) || (isBeforeNew && !before && !hasClaims))) {
      unknown.push('whether its satellites join the day before');
      return (await this.publisher.canRealignAfter(day, last)) ? joined() : undefined;
    }
    if (!before || isBeforeNew) return this.withdrawalOn(day);
    const untrue = falseClaims(closingOf(before).combined, claimsOf(manifest), gatesOf(manifest));
    if (untrue.length > 0)
      return { status: 'realigned', reasons: [`${untrue.join(' ')} no longer continue the day before`] };
    return (await this.publisher.canJoin(day, manifest, before, last)) ? joined() : undefined;
  }
}

/** Why a day must fail, as far as the presence of its files tells. */
function shortageIn(files: DayFiles, { centers, minCenters }: DaySettings): string | undefined {
  const absent = pathsOf(files).filter(({ kind, path }) => !isOptional(kind) && !existsSync(path));
  const present = files.centers.filter(({ name }) => !absent.some(({ center }) => center === name));
  const lacking = Object.keys(centers).filter(
    (name) => centers[name].required && !present.some((center) => center.name === name),
  );
  if (lacking.length > 0) return `the day lacks ${lacking.join(' and ')}, which the campaign requires`;
  const count = present.filter(({ orbit, role }) => orbit && role !== 'comparison').length;
  return count < minCenters
    ? `the files of ${count} of the centers are there, and minCenters is ${minCenters}`
    : undefined;
}
