/** Whether a published day is to be combined again. */
import { basename } from 'node:path';
import { settingText } from '../../src/report/revisions.js';
import type { SettingChange } from '../../src/results/explanation.js';
import { type InputSummary } from '../../src/results/summary.js';
import { sha256OfFile } from '../../src/storage/files.js';
import { isOptional, pathsOf, type DayFiles } from '../../stages/acquire/load.js';
import { MIN_FIXABLE_SHARE } from '../../stages/data/options.js';
import { keysOf } from '../campaign/dated-changes.js';
import type { DatedChange } from '../campaign/schema.js';
import { type DaySettings, isMapping, isSameSettings, settingChanges } from '../campaign/settings.js';
import type { Manifest } from './manifest.js';

type Input = Pick<InputSummary, 'center' | 'kind' | 'file' | 'sha256'>;

/** Tables are issued anew every few weeks, for reasons that have nothing to do with a past day. */
export const isTable = ({ center, kind }: Input): boolean => !center && (kind === 'metadata' || kind === 'antex');
export const isUsed = ({ error }: InputSummary): boolean => error === undefined;
export const roleOf = ({ center = 'the campaign', kind }: Input): string => `${center}'s ${kind} file`;

/** The inputs as they are now. One that cannot be read has no hash. */
export const currentInputs = (files: DayFiles): Promise<Input[]> =>
  Promise.all(
    pathsOf(files).map(async ({ center, kind, path }) => ({
      center,
      kind,
      file: basename(path),
      sha256: await sha256OfFile(path),
    })),
  );

/** A reason to combine a day again. */
export interface Occasion {
  text: string;
  /** Only a new file or a request may leave the day as it is, if the same products come out. */
  kind: 'new file' | 'request' | 'new center' | 'residuals' | 'other';
}

/** What is new in the inputs. Neither a file's place counts, nor one that has gone. */
export function newsIn(inputs: readonly Input[], { inputs: before }: Manifest): Occasion[] {
  const used = before.filter(isUsed);
  const fresh = inputs.filter((input) => {
    const same = before.filter((other) => roleOf(other) === roleOf(input));
    return (
      input.sha256 !== undefined &&
      !same.some((other) => other.sha256 === input.sha256 || (isTable(other) && isUsed(other)))
    );
  });
  // A center that was left out for one of its files has all of them new.
  const hadCenter = (center?: string): boolean =>
    !center ||
    (used.some((input) => input.center === center) &&
      before.every((input) => input.center !== center || isUsed(input) || isOptional(input.kind)));
  const causes = fresh.map((input): Occasion =>
    hadCenter(input.center)
      ? { kind: 'new file', text: `${roleOf(input)} is new` }
      : { kind: 'new center', text: `${input.center ?? ''} has come` },
  );
  return [...new Map(causes.map((cause) => [cause.text, cause])).values()];
}

/** A published day's settings, as this release would have read its campaign. */
function settingsOf({ settings: stored, edition }: Manifest, settings: DaySettings): Partial<DaySettings> {
  // A summary, which is all that the first release left, has the sampling filled in and no word on how strict maxWeight is.
  // A day from before there was a choice of the code biases' datum stays, whichever is chosen.
  const { strictMaxWeight, codeBiasDatum } = settings;
  const given: Partial<DaySettings> = { strictMaxWeight, codeBiasDatum, ...stored };
  // Releases before 0.3, which know no risk, filled in other defaults.
  if (!given.risk) {
    if (given.minFixableShare === 0.5 && settings.minFixableShare === MIN_FIXABLE_SHARE) delete given.minFixableShare;
    given.centers = Object.fromEntries(
      Object.entries(given.centers ?? {}).map(([name, center]) => {
        const isDefault =
          center.blockIirAxes === 'igs' &&
          Object.hasOwn(settings.centers, name) &&
          settings.centers[name].blockIirAxes === 'auto';
        return [name, isDefault ? { ...center, blockIirAxes: 'auto' } : center];
      }),
    );
  }
  const isFilledIn =
    settings.clockIntervalSeconds === undefined && given.clockIntervalSeconds === edition.clockIntervalSeconds;
  return isFilledIn ? { ...given, clockIntervalSeconds: undefined } : given;
}

export const hasSameSettings = (manifest: Manifest, settings: DaySettings): boolean =>
  isSameSettings(settingsOf(manifest, settings), settings);

export const changedSettings = (manifest: Manifest, settings: DaySettings): SettingChange[] =>
  settingChanges(settingsOf(manifest, settings), settings);

/** More would make the line too long; `explain` has them all. */
const MAX_NAMED_KEYS = 3;

/** With the keys, and the reasons of the dated changes that set them. */
export function campaignChangeText(manifest: Manifest, settings: DaySettings, changes: readonly DatedChange[]): string {
  const changed = changedSettings(manifest, settings);
  const keys = changed.slice(0, MAX_NAMED_KEYS).map(settingText);
  if (changed.length > keys.length) keys.push(`and ${changed.length - keys.length} more`);
  const reasons = changes
    .filter((change) => changed.some(({ key }) => sets(keysOf(change), key.split('.'))))
    .map(({ why }) => `"${why}"`);
  const details = [keys.join(', '), reasons.join(', ')].filter(Boolean).join(': ');
  return `the campaign has changed${details && ` (${details})`}`;
}

const sets = (keys: unknown, path: readonly string[]): boolean =>
  keys !== undefined && (path.length === 0 || !isMapping(keys) || sets(keys[path[0]], path.slice(1)));
