/** Whether a published day is to be combined again, and whether what comes out may replace it. */
import { basename } from 'node:path';
import { isEarlierIssue, type Issue } from '../../src/formats/issue.js';
import { groupBy, sumBy } from '../../src/math/collections.js';
import { isFixable, type InputSummary, type Summary } from '../../src/results/summary.js';
import { sha256OfFile } from '../../src/storage/files.js';
import { isOptional, pathsOf, type DayFiles } from '../../stages/acquire/load.js';
import { MIN_FIXABLE_SHARE } from '../../stages/data/options.js';
import { isSameSettings, type DaySettings } from '../campaign/settings.js';
import type { Manifest } from './manifest.js';

type Input = Pick<InputSummary, 'center' | 'kind' | 'file' | 'sha256'>;

/** With the same centers and options, a day that loses more than these parts of its clocks or fixable satellites is worse. */
const MAX_LOSS = { clocks: 0.05, fixable: 0.2 };

/** Tables are issued anew every few weeks, for reasons that have nothing to do with a past day. */
const isTable = ({ center, kind }: Input): boolean => !center && (kind === 'metadata' || kind === 'antex');
const isUsed = ({ error }: InputSummary): boolean => error === undefined;
const roleOf = ({ center = 'the campaign', kind }: Input): string => `${center}'s ${kind} file`;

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
  kind: 'new file' | 'request' | 'new center' | 'other';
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

export function hasSameSettings({ settings: stored, edition }: Manifest, settings: DaySettings): boolean {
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
  const filled = { ...settings, clockIntervalSeconds: edition.clockIntervalSeconds };
  return (
    isSameSettings(given, settings) || (settings.clockIntervalSeconds === undefined && isSameSettings(given, filled))
  );
}

/** How a new combination falls short of the published one. What the campaign no longer asks for is no loss. */
export function lossesIn(
  fresh: Summary,
  published: Summary | undefined,
  manifest: Manifest,
  settings: DaySettings,
): string[] {
  const losses: string[] = [];
  const isSame = hasSameSettings(manifest, settings);
  for (const [center, before] of groupBy(manifest.inputs.filter(isUsed), (input) => input.center)) {
    const now = fresh.inputs.filter((input) => input.center === center);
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
    const pairs: [Issue, Issue][] = [];
    for (const old of isSame ? before : []) {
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

  const hasMoreCenters = newsIn(fresh.inputs, manifest).some(({ kind }) => kind === 'new center');
  if (losses.length > 0 || !published || !isSame || hasMoreCenters) return losses;
  const [before, after] = [published, fresh].map(({ groups, clockIntervalSeconds }) => {
    const satellites = groups.flatMap((group) => group.satellites);
    return {
      clocks: clockIntervalSeconds * sumBy(satellites, ({ clockEpochs }) => clockEpochs),
      fixable: satellites.filter(isFixable).length,
    };
  });
  if (after.clocks < (1 - MAX_LOSS.clocks) * before.clocks)
    losses.push(`it has ${Math.round((100 * after.clocks) / before.clocks)} % of the clocks`);
  if (after.fixable < (1 - MAX_LOSS.fixable) * before.fixable)
    losses.push(`it has ${after.fixable} fixable satellites for ${before.fixable}`);
  return losses;
}
