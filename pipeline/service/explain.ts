/** Answers from a published day alone, with no campaign and no inputs. It changes nothing. */
import { join } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import { longNameStem } from '../../src/formats/long-name.js';
import { parseSatellite } from '../../src/gnss/satellites.js';
import { formatDay, type Day } from '../../src/gnss/time.js';
import type { Explanation, RevisionExplanation } from '../../src/results/explanation.js';
import { isFixable, SUMMARY_VERSION, type Summary } from '../../src/results/summary.js';
import { namesIn, readRecord, readText } from '../../src/storage/files.js';
import { readFileOf } from '../../stages/acquire/load.js';
import { explainSatellite } from '../../stages/summarize/explain-satellite.js';
import {
  inputChanges,
  satelliteChanges,
  valueChanges,
  type RevisionState,
  type RevisionValues,
} from '../../stages/summarize/revision-differences.js';
import { settingChanges } from '../campaign/settings.js';
import { parseManifest } from './manifest-file.js';
import type { Manifest } from './manifest.js';
import { ProductFolder } from './product-folder.js';

export interface ExplainOptions {
  /** Without one, the day's revisions are explained. */
  satellite?: string;
  /** Where the day has several product lines, the first field of this one's file names. */
  prefix?: string;
  /** Where it has several ultra-rapid products, the hour at which this one begins. */
  hour?: number;
}

/** Why a satellite is fixable or not on a published day, or what each of the day's revisions changed. */
export async function explain(out: string, date: Day, options: ExplainOptions = {}): Promise<Explanation> {
  const satellite = options.satellite && parseSatellite(options.satellite.replace(/^([a-z])(\d)$/i, '$1 $2'));
  if (options.satellite !== undefined && !satellite)
    throw new PhasecombError('usage', `"${options.satellite}" is not a satellite`, { hint: 'Write it as G14.' });
  const { folder, day } = await productIn(out, date, options);
  const summary = await folder.summaryOf(day);
  const manifest = await folder.manifestOf(day);
  if (!manifest) throw new PhasecombError('unreadable-file', 'the day has just left the folder', { file: out });
  return {
    schemaVersion: 1,
    day: summary.day,
    prefix: folder.prefix,
    revision: manifest.revision,
    datedChanges: manifest.datedChanges ?? [],
    open: summary.groups
      .flatMap(({ satellites }) => satellites)
      .filter((row) => !isFixable(row) || (row as Partial<typeof row>).withheld?.length)
      .map(({ satellite, status, cause }) => ({ satellite, status, cause })),
    ...(satellite
      ? { satellite: explainSatellite(satellite, summary, manifest.settings, satellite in manifest.continuous) }
      : { revisions: await revisionsOf(folder, day, manifest, summary) }),
  };
}

async function productIn(
  out: string,
  date: Day,
  { prefix, hour }: ExplainOptions,
): Promise<{ folder: ProductFolder; day: Day }> {
  const file = join(out, formatDay(Math.floor(date)));
  const all = (await namesIn(file)).flatMap((name) => {
    const match = /^(\w{10})_\d{7}(\d\d)00_0([12])D_01D_SUM\.json$/.exec(name);
    return match ? [{ prefix: match[1], hour: Number(match[2]), ultraRapid: match[3] === '2' }] : [];
  });
  if (all.length === 0)
    throw new PhasecombError('unreadable-file', 'no day is published here', { file, hint: 'Check --out and --day.' });
  const wantedHour = hour ?? (date % 1 ? 24 * (date % 1) : undefined);
  const found = all.filter(
    (line) => line.prefix === (prefix ?? line.prefix) && line.hour === (wantedHour ?? line.hour),
  );
  if (found.length !== 1) {
    const choices = all.map((line) => `--prefix ${line.prefix}${line.ultraRapid ? ` --hour ${line.hour}` : ''}`);
    throw new PhasecombError('usage', `the day has ${found.length > 0 ? 'several products' : 'no such product'}`, {
      file,
      hint: `Choose ${choices.join(', or ')}.`,
    });
  }
  const [line] = found;
  return {
    folder: new ProductFolder(out, { output: line, ultraRapid: line.ultraRapid }),
    day: Math.floor(date) + line.hour / 24,
  };
}

interface StoredRevision extends RevisionState {
  manifest: Manifest;
  pathOf: (name: string) => string;
}

async function revisionsOf(
  folder: ProductFolder,
  day: Day,
  current: Manifest,
  summary: Summary,
): Promise<RevisionExplanation[]> {
  const stored = new Map<number, StoredRevision>();
  const add = (
    manifest: Manifest | undefined,
    summary: Summary | undefined,
    pathOf: StoredRevision['pathOf'],
  ): void => {
    if (manifest && summary)
      stored.set(manifest.revision, { manifest, summary, pathOf, continuous: Object.keys(manifest.continuous) });
  };
  const stem = longNameStem(folder.lineDay(day));
  for (const kept of await folder.revisionsOf(day)) {
    const pathOf = (name: string): string => join(kept.folder, name.replace(stem, ''));
    add(
      parseManifest(await readText(pathOf('01D_REV.manifest')), pathOf('01D_REV.manifest')),
      await readRecord<Summary>(pathOf('01D_SUM.json'), SUMMARY_VERSION),
      pathOf,
    );
  }
  add(current, summary, (name) => join(folder.folderOf(day), name));

  const notes = [...current.earlier, current];
  const revisions: RevisionExplanation[] = [];
  for (const [i, { revision, created, program, change, datedChanges = [] }] of notes.entries()) {
    const [before, after] = [stored.get(i > 0 ? notes[i - 1].revision : revision - 1), stored.get(revision)];
    revisions.push({
      revision,
      created,
      program,
      change,
      datedChanges,
      differences: before && after && (await differences(before, after)),
    });
  }
  return revisions;
}

async function differences(before: StoredRevision, after: StoredRevision): Promise<RevisionExplanation['differences']> {
  const values: RevisionValues[] = [{}, {}];
  const unread: string[] = [];
  for (const part of ['orbit', 'clock', 'biases'] as const) {
    const [old, fresh] = [before, after].map(({ manifest }) => manifest.files.find((file) => file.part === part));
    if (!old || !fresh || old.sha256 === fresh.sha256) continue;
    try {
      for (const [i, path] of [before.pathOf(old.name), after.pathOf(fresh.name)].entries())
        Object.assign(values[i], { [part]: (await readFileOf(path))[part] });
    } catch (error) {
      if (!(error instanceof PhasecombError)) throw error;
      unread.push(`${part}: ${error.problem}`);
    }
  }
  return {
    settings: settingChanges(before.manifest.settings, after.manifest.settings),
    inputs: inputChanges(before.manifest.inputs, after.manifest.inputs),
    satellites: satelliteChanges(before, after),
    values: valueChanges(values[0], values[1]),
    unread,
  };
}
