/** A draft is a day as it comes out of the combination, before midnight is aligned. Drafts do not depend on each other. */
import { basename, join } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import type { Day } from '../../src/gnss/time.js';
import type { Finding } from '../../src/report/findings.js';
import { SUMMARY_VERSION, type Summary } from '../../src/report/summary.js';
import { readRecord, sha256, sha256OfFile } from '../../src/storage/files.js';
import { recover, swapIn } from '../../src/storage/folder-swap.js';
import { load, pathsOf, type DayFiles } from '../../stages/acquire/load.js';
import type { DayBoundaries } from '../../stages/deliver/continuity.js';
import { productFiles, type Edition, type Part } from '../../stages/deliver/emit.js';
import type { DaySettings } from '../campaign/schema.js';
import { runMethod } from '../method.js';
import { PROGRAM } from '../program.js';
import { openQuestionsOf, type Earlier, type OpenQuestions } from './day-before.js';

/** Plain data, so that it can go to a thread or to another machine. */
export interface DraftTask {
  program: string;
  day: Day;
  files: DayFiles;
  settings: DaySettings;
  folder: string;
  created: string;
  /** Whether the draft must hold what a report needs. */
  report: boolean;
  /** For a second try: what the first left open, and what the day before says on that. */
  revote?: { open: OpenQuestions; earlier?: Earlier };
}

export interface DraftFailure {
  error: Pick<PhasecombError, 'code' | 'problem' | 'details'>;
  findings: Finding[];
}

export type Executor = (task: DraftTask) => Promise<DraftFailure | undefined>;

export interface Draft {
  schemaVersion: 1;
  /** Of the inputs, the options and the program. */
  fingerprint: string;
  open?: OpenQuestions;
  earlier?: Earlier;
  edition: Edition;
  /** Each is stored under its part's name, so that no search for products finds it. */
  files: { part: Part | 'summary' | 'details'; name: string; sha256: string }[];
  boundaries: DayBoundaries;
}

const RECORD = 'record';

export async function readDraft(folder: string): Promise<Draft | undefined> {
  await recover(folder);
  return readRecord<Draft>(join(folder, RECORD), 1);
}

/** Where an input lies does not count, nor why one is missing. */
const fingerprintOf = ({ program, settings, files }: DraftTask, hashes: readonly (string | undefined)[]): string =>
  sha256(
    JSON.stringify([
      program,
      settings,
      pathsOf(files).map(({ center, path }, i) => [center, basename(path), hashes[i]]),
    ]),
  );

export async function isIntact(draft: Draft, folder: string): Promise<boolean> {
  const hashes = await Promise.all(draft.files.map(({ part }) => sha256OfFile(join(folder, part))));
  return draft.files.every((file, i) => file.sha256 === hashes[i]);
}

export const hasPlotData = ({ files }: Draft): boolean => files.some(({ part }) => part === 'details');

/** Whether the task would only make this draft again. */
export async function isCurrent(draft: Draft, task: DraftTask): Promise<boolean> {
  const hashes = await Promise.all(pathsOf(task.files).map(({ path }) => sha256OfFile(path)));
  return (
    (!task.report || hasPlotData(draft)) &&
    draft.fingerprint === fingerprintOf(task, hashes) &&
    isIntact(draft, task.folder)
  );
}

export const makeDraft: Executor = async (task) => {
  const findings: Finding[] = [];
  try {
    if (task.program !== PROGRAM)
      throw new PhasecombError('queue', `the worker is ${PROGRAM}, and the run is ${task.program}`, {
        hint: 'Install one version on all machines.',
      });
    await writeDraft(task, findings);
    return undefined;
  } catch (error) {
    if (!(error instanceof PhasecombError)) throw error;
    return { error: { code: error.code, problem: error.problem, details: error.details }, findings };
  }
};

async function writeDraft(task: DraftTask, findings: Finding[]): Promise<void> {
  const { program, day, settings, created, revote } = task;
  const { inputs, ...loaded } = await load(task.files, day, (finding) => findings.push(finding));
  const {
    summary: outcome,
    boundaries,
    plotData,
    products,
  } = runMethod({ day, ...loaded, ...revote?.earlier }, settings, findings);

  const { clockIntervalSeconds } = outcome;
  const { datum, orbitIntervalSeconds } = settings;
  const edition: Edition = {
    day,
    program,
    created,
    datum,
    clockIntervalSeconds,
    orbitIntervalSeconds,
    ...settings.output,
  };
  const summary: Summary = {
    schemaVersion: SUMMARY_VERSION,
    program,
    created,
    products: [],
    options: { ...settings, clockIntervalSeconds },
    inputs,
    ...outcome,
  };
  const files = [
    ...(await productFiles(products, edition)),
    { part: 'summary' as const, name: '', bytes: JSON.stringify(summary) },
    ...(task.report ? [{ part: 'details' as const, name: '', bytes: JSON.stringify(plotData()) }] : []),
  ];
  const draft: Draft = {
    schemaVersion: 1,
    fingerprint: fingerprintOf(
      task,
      inputs.map((input) => input.sha256),
    ),
    open: revote?.open ?? openQuestionsOf(outcome),
    earlier: revote?.earlier,
    edition,
    files: files.map(({ part, name, bytes }) => ({ part, name, sha256: sha256(bytes) })),
    boundaries,
  };
  await swapIn(task.folder, [
    ...files.map(({ part, bytes }) => ({ name: part, bytes })),
    { name: RECORD, bytes: JSON.stringify(draft) },
  ]);
}
