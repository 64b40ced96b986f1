import { existsSync } from 'node:fs';
import { pathsOf } from '../../stages/acquire/load.js';
import type { Day } from '../../src/gnss/time.js';
import { readRecord, sha256 } from '../../src/storage/files.js';
import { replaceFile } from '../../src/storage/write.js';
import { keysOf } from '../campaign/dated-changes.js';
import type { DatedChange } from '../campaign/schema.js';
import { campaignChangeText, currentInputs, hasSameSettings, newsIn, type Occasion } from './changes.js';
import type { DraftTask } from './draft.js';
import { hasResiduals, type Manifest } from './manifest.js';
import { ProductFolder } from './product-folder.js';

/** That these inputs came out the same as the published day, or worse. It only saves combining them again. */
interface OutcomeNote {
  schemaVersion: 1;
  fingerprint: string;
  refusal?: string;
}

const fileOf = (folder: ProductFolder, day: Day): string => `${folder.draftFolderOf(day)}.verdict`;

export interface DayNeed {
  /** Empty if there is nothing to combine. */
  why: Occasion[];
  /** Of the inputs, the settings and the published revision. */
  fingerprint?: string;
  /** Why the same inputs were turned down before. */
  refusal?: string;
  /** Whether an input is there but could not be read, so that the next run may find it new. */
  hasUnreadInput?: boolean;
}

/** Why a published day is to be combined again. A new release alone is no reason. */
export async function needFor(
  {
    day,
    files,
    settings,
    report,
    residuals,
    changes,
  }: Pick<DraftTask, 'day' | 'files' | 'settings' | 'report' | 'residuals'> & { changes: readonly DatedChange[] },
  manifest: Manifest,
  folder: ProductFolder,
  isRequested: boolean,
): Promise<DayNeed> {
  const inputs = await currentInputs(files);
  const damaged = await folder.damagedIn(day, manifest);
  const others = [
    ...(hasSameSettings(manifest, settings) ? [] : [campaignChangeText(manifest, settings, changes)]),
    ...damaged.map((name) => `${name} was missing or changed`),
    ...(report && !manifest.files.some(({ name }) => name.endsWith('.html')) ? ['the report is added'] : []),
  ];
  const why = [...newsIn(inputs, manifest), ...others.map((text): Occasion => ({ kind: 'other', text }))];
  if (residuals && !hasResiduals(manifest)) why.push({ kind: 'residuals', text: 'the residuals are asked for' });
  const fingerprint = sha256(JSON.stringify([inputs, settings, manifest.revision, why, ...changes.map(keysOf)]));
  if (isRequested)
    return { why: why.length > 0 ? why : [{ kind: 'request', text: 'combined again on request' }], fingerprint };
  const note = await readRecord<OutcomeNote>(fileOf(folder, day), 1);
  const hasUnreadInput = pathsOf(files).some(({ path }, i) => inputs[i].sha256 === undefined && existsSync(path));
  return note?.fingerprint === fingerprint
    ? { why: [], refusal: note.refusal, hasUnreadInput }
    : { why, fingerprint, hasUnreadInput };
}

export async function rememberOutcome(
  folder: ProductFolder,
  day: Day,
  { fingerprint }: DayNeed,
  refusal?: string,
): Promise<void> {
  if (fingerprint)
    await replaceFile(
      fileOf(folder, day),
      JSON.stringify({ schemaVersion: 1, fingerprint, refusal } satisfies OutcomeNote),
    );
}
