/** Whether a new combination may replace the published day. */
import { isEarlierIssue, type Issue } from '../../src/formats/issue.js';
import { isAmong, type Group } from '../../src/gnss/satellites.js';
import { groupBy, sumBy } from '../../src/math/collections.js';
import type { Role } from '../../src/products/center.js';
import { plural } from '../../src/results/findings.js';
import {
  clockHoursOf,
  fixableHoursOf,
  isFixable,
  type SatelliteSummary,
  type Summary,
} from '../../src/results/summary.js';
import { isOptional } from '../../stages/acquire/load.js';
import { FILE_KEYS, type DaySettings } from '../campaign/settings.js';
import type { DatedChange } from '../campaign/schema.js';
import { changedSettings, isTable, isUsed, roleOf } from './changes.js';
import type { Manifest } from './manifest.js';

/** The parts of a day that a revision may lose unasked. Any more is clearly worse, and not the scatter of decisions. */
const MAX_LOSS = { clocks: 0.05, fixable: 0.2, ofGroup: 0.5, continuous: 0.5 };
/** In a small group, one or two satellites may come and go. */
const MIN_GROUP_LOSS_HOURS = 60;

const CENTER_FILE_KEYS = ['product', 'orbit', 'clock', 'codeClock', 'bias', 'attitude', 'erp', 'antex', 'role'];

export interface Offer {
  summary: Pick<Summary, 'inputs' | 'groups' | 'clockIntervalSeconds'>;
  settings: DaySettings;
  /** Those that hold on the day. */
  changes: readonly DatedChange[];
  /** Absent before it is aligned. */
  continuous?: Manifest['continuous'];
}

/** Why the published day stays, if the new combination is clearly worse. */
export function refusalOf(offer: Offer, manifest: Manifest, published?: Summary): string | undefined {
  const losses = lostInputs(offer, manifest);
  if (published) losses.push(...lostHours(offer, published, manifest));
  if (losses.length === 0) losses.push(...lostContinuity(offer, manifest));
  if (losses.length === 0) return undefined;
  return `the published day stays, since the new combination is worse: ${losses.join(', and ')}. --replace publishes it all the same`;
}

/** A center or a file that the campaign no longer names is no loss in itself. */
function lostInputs({ summary, settings }: Offer, manifest: Manifest): string[] {
  const losses: string[] = [];
  const changed = changedSettings(manifest, settings).map(({ key }) => `${key}.`);
  for (const [center, before] of groupBy(manifest.inputs.filter(isUsed), (input) => input.center)) {
    const now = summary.inputs.filter((input) => input.center === center);
    const hadWeight = !manifest.inputs.some(
      (input) => center && input.center === center && !isUsed(input) && !isOptional(input.kind),
    );
    if (
      center &&
      (!hadWeight || !Object.hasOwn(settings.centers, center) || settings.centers[center].role === 'comparison')
    )
      continue;
    if (center && (now.length === 0 || now.some((input) => !isUsed(input) && !isOptional(input.kind)))) {
      losses.push(`it lacks ${center}`);
      continue;
    }
    const fileKeys = center ? CENTER_FILE_KEYS.map((key) => `centers.${center}.${key}`) : FILE_KEYS;
    if (fileKeys.some((key) => changed.some((other) => other.startsWith(`${key}.`)))) continue;
    const pairs: [Issue, Issue][] = [];
    for (const old of before) {
      const same = now.filter((input) => input.kind === old.kind && isUsed(input));
      const successor = same.find(({ file }) => file === old.file) ?? same.at(0);
      if (!successor) losses.push(`it lacks ${roleOf(old)}`);
      else if (isTable(old) || same.some((input) => input.sha256 === old.sha256)) continue;
      else if (manifest.superseded.includes(successor.sha256 ?? ''))
        losses.push(`${roleOf(old)} is one that had been replaced`);
      else if ((successor.samplingSeconds ?? 0) > (old.samplingSeconds ?? Infinity))
        losses.push(`${roleOf(old)} is coarser`);
      else if (successor.file === old.file) pairs.push([successor.issue ?? {}, old.issue ?? {}]);
    }
    if (isEarlierIssue(pairs)) losses.push(`${center ?? 'the campaign'}'s files are of an earlier issue`);
  }
  return losses;
}

/** The keys by which a campaign or a dated change gives something up. A center that is null is dropped. */
interface Withdrawals {
  exclude?: readonly string[] | null;
  centers?: Partial<Record<string, { exclude?: readonly string[] | null; role?: Role | null } | null>>;
}

type Measure = 'clocks' | 'fixable';
const ROLES_WITHOUT: Record<Measure, readonly Role[]> = {
  clocks: ['orbit-only', 'comparison'],
  fixable: ['float', 'orbit-only', 'comparison'],
};

/** A loss is asked for where the keys withdraw a satellite from every center that gave it its clock, or its integers. */
function lostHours({ summary, settings, changes }: Offer, published: Summary, { edition }: Manifest): string[] {
  const hoursOf = { clocks: clockHoursOf, fixable: fixableHoursOf };
  const hours = (measure: Measure, keys: readonly Withdrawals[], only?: Group): [number, number] => {
    const isAsked = ({ satellite, svn, centers }: SatelliteSummary, integers: readonly string[]): boolean => {
      const excludes = (names?: readonly string[] | null): boolean => isAmong(names ?? [], satellite, svn, edition.day);
      const isWithdrawn = (name: string): boolean =>
        keys.some(
          ({ exclude, centers: { [name]: center } = {} }) =>
            center === null ||
            excludes(exclude) ||
            excludes(center?.exclude) ||
            ROLES_WITHOUT[measure].includes(center?.role ?? 'integer'),
        );
      const sources = measure === 'fixable' && integers.length > 0 ? integers : centers;
      return sources.length > 0 && sources.every(isWithdrawn);
    };
    const asked = published.groups.flatMap(({ satellites, centers }) =>
      satellites.flatMap((row) => {
        const integers = centers.filter((center) =>
          center.satellites.some(({ satellite, role }) => satellite === row.satellite && role === 'integer'),
        );
        return isAsked(
          row,
          integers.map(({ center }) => center),
        )
          ? [row.satellite]
          : [];
      }),
    );
    const total = ({ groups, clockIntervalSeconds }: Offer['summary']): number =>
      sumBy(
        groups.flatMap(({ group, satellites }) => (only && group !== only ? [] : satellites)),
        (row) => (asked.includes(row.satellite) ? 0 : hoursOf[measure](row, clockIntervalSeconds)),
      );
    return [total(published), total(summary)];
  };

  // The campaign was checked with each change laid over it, so these keys have their types.
  const dated = changes as readonly Withdrawals[];
  const dropped = Object.fromEntries(published.inputs.map(({ center = '' }) => [center, null]));
  const undated = { exclude: settings.exclude, centers: { ...dropped, ...settings.centers } };
  const losses: string[] = [];
  // Without a dated change, the campaign may give up a few satellites, but no more of their clocks than of their integers.
  const clocks = [
    { limit: MAX_LOSS.clocks, pair: hours('clocks', [undated]) },
    { limit: MAX_LOSS.fixable, pair: hours('clocks', dated) },
  ].find(({ limit, pair: [before, after] }) => after < (1 - limit) * before)?.pair;
  if (clocks) losses.push(`it has ${Math.round((100 * clocks[1]) / clocks[0])} % of the clocks`);

  for (const group of [undefined, ...published.groups.map(({ group }) => group)]) {
    const [before, after] = hours('fixable', dated, group);
    const allowed = group ? Math.max(MAX_LOSS.ofGroup * before, MIN_GROUP_LOSS_HOURS) : MAX_LOSS.fixable * before;
    if (before - after <= allowed) continue;
    const [had, has] = [published, summary].map(
      ({ groups }) =>
        groups.flatMap((row) => (group && row.group !== group ? [] : row.satellites)).filter(isFixable).length,
    );
    const satellites = plural(has, `fixable ${group ? `${group} ` : ''}satellite`);
    const share = `${Math.round((100 * after) / before)} % of the fixable ${group ? `${group} ` : ''}hours`;
    return [...losses, `it has ${has < had ? `${satellites} for ${had}, and ` : ''}${share}`];
  }
  return losses;
}

/** Claims also go when an input is corrected, and rightly so. Only a setting is held to account for them. */
function lostContinuity({ summary, settings, continuous }: Offer, manifest: Manifest): string[] {
  if (!continuous || !settings.midnight.align) return [];
  if (!changedSettings(manifest, settings).some(({ key }) => key.endsWith('GateCycles'))) return [];
  const fixable = summary.groups.flatMap(({ satellites }) => satellites).filter(isFixable);
  const [before, after] = [manifest.continuous, continuous].map(
    (claims) => fixable.filter(({ satellite }) => satellite in claims).length,
  );
  return after < (1 - MAX_LOSS.continuous) * before
    ? [`it has ${plural(after, 'continuous satellite')} for ${before}`]
    : [];
}
