/** A draft is a day as it comes out of the combination, before midnight is aligned.  */
import { join } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import type { Pieces } from '../../src/formats/text/pieces.js';
import type { Day } from '../../src/gnss/time.js';
import { isResidualPart, residualFiles, type ResidualPart } from '../../src/report/residual-tables.js';
import type { Finding } from '../../src/results/findings.js';
import type { PlotData } from '../../src/results/plot-data.js';
import { type InputSummary, type Summary, SUMMARY_VERSION } from '../../src/results/summary.js';
import { readRecord } from '../../src/storage/files.js';
import { swapIn } from '../../src/storage/folder-swap.js';
import { load, type DayFiles } from '../../stages/acquire/load.js';
import type { Boundary, DayBoundaries } from '../../stages/data/boundaries.js';
import type { CombinedDay } from '../../stages/data/solution.js';
import { productFiles, type Edition, type Part } from '../../stages/deliver/emit.js';
import type { DaySettings } from '../campaign/settings.js';
import { combineOneDay } from '../daily/day.js';
import { evidenceOf } from '../daily/evidence.js';
import { onThreads } from '../daily/with-stations.js';
import { PROGRAM } from '../program.js';
import { hashed, type PublishedFile } from './manifest.js';

/** Plain data, so that it can go to a thread or to another machine. */
export interface DraftTask {
  program: string;
  day: Day;
  files: DayFiles;
  settings: DaySettings;
  folder: string;
  created: string;
  contact?: string;
  /** Whether the draft must hold what a report needs. */
  report: boolean;
  residuals?: boolean;
  /** Absent if the folder has none, or if the draft is made ahead of it. */
  dayBefore?: Boundary;
}

export interface DraftFailure {
  error: Pick<PhasecombError, 'code' | 'problem' | 'details'>;
  findings: Finding[];
}

export type Executor = (task: DraftTask) => Promise<DraftFailure | undefined>;

export interface Draft {
  schemaVersion: 2;

  edition: Edition;
  /** Each is stored under its part's name, so that no search for products finds it. */
  files: (PublishedFile & { part: Part | ResidualPart })[];
  boundaries: DayBoundaries;
  summary: Summary;
  plotData?: PlotData;
}

const RECORD = 'record';

export async function readDraft(folder: string): Promise<Draft> {
  const draft = await readRecord<Draft>(join(folder, RECORD), 2);
  if (draft) return draft;
  throw new PhasecombError('queue', "the worker's result is not in the output folder", {
    hint: 'Give all machines the folder under one path.',
  });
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

/** Reads and combines the day, in memory. */
export async function combineTask(
  task: Pick<DraftTask, 'day' | 'files' | 'settings' | 'dayBefore'>,
  findings: Finding[],
): Promise<CombinedDay & { inputs: InputSummary[] }> {
  const { day, settings } = task;
  const { inputs, stations, ...loaded } = await load(task.files, day, (finding) => findings.push(finding));
  const lacking = Object.keys(settings.centers).filter(
    (name) => settings.centers[name].required && !loaded.centers.some((center) => center.name === name),
  );
  if (lacking.length > 0)
    throw new PhasecombError('too-few-centers', `the day lacks ${lacking.join(' and ')}, which the campaign requires`);
  const evidence = { ...evidenceOf(task.dayBefore), stations };
  return { inputs, ...(await onThreads(combineOneDay({ day, ...loaded }, settings, evidence, findings))) };
}

async function writeDraft(task: DraftTask, findings: Finding[]): Promise<void> {
  const { program, day, settings, created } = task;
  const { summary: outcome, inputs, boundaries, plotData, residuals, products } = await combineTask(task, findings);

  const { clockIntervalSeconds } = outcome;
  const { datum, codeBiasDatum, orbitIntervalSeconds, ultraRapid } = settings;
  const edition: Edition = {
    day,
    program,
    created,
    datum,
    codeBiasDatum,
    clockIntervalSeconds,
    orbitIntervalSeconds,
    ultraRapid,
    contact: task.contact,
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
  const draft: Draft = {
    schemaVersion: 2,

    files: [],
    edition,
    boundaries,
    summary,
    plotData: task.report ? plotData() : undefined,
  };
  const tables = task.residuals ? residualFiles(residuals(), edition) : [];
  const files = [...(await productFiles(products, edition, summary.groups)), ...tables].map(
    ({ part, name, pieces }) => ({
      name: part,
      pieces: hashed(pieces, (hashes) => draft.files.push({ part, name, ...hashes }), !isResidualPart(part)),
    }),
  );
  // The record is made when its turn comes, and so has the products' hashes.
  function* record(): Pieces {
    yield Buffer.from(JSON.stringify(draft));
  }
  await swapIn(task.folder, [...files, { name: RECORD, pieces: record() }]);
}
