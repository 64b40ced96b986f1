import { join } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import { dayGrid, formatDay, type Day } from '../../src/gnss/time.js';
import type { CenterProducts } from '../../src/products/center.js';
import { residualFiles } from '../../src/report/residual-tables.js';
import type { Finding } from '../../src/results/findings.js';
import type { Residuals } from '../../src/results/residuals.js';
import { replaceFile } from '../../src/storage/write.js';
import { load, type DayFiles } from '../../stages/acquire/load.js';
import type { MethodOptions } from '../../stages/data/options.js';
import type { Inputs, Setup } from '../../stages/data/setup.js';
import type { StudiedDay } from '../../stages/data/studied-day.js';
import { comparePairs } from '../../stages/study/compare-pairs.js';
import { describeCenters } from '../../stages/study/describe-centers.js';
import { harmonize } from '../daily/harmonize.js';

const SAMPLING_SECONDS = 300;

/** Plain data, so that it can go to a thread. */
export interface StudyTask {
  day: Day;
  files: DayFiles;
  options: MethodOptions;
  corrections: boolean;
  /** The folder for the days' residuals, if they are wanted. */
  residualsFolder?: string;
}

/** Reads and compares one day of a study. A day that fails says why, and has no pairs. */
export async function studyDay({ day, files, options, corrections, residualsFolder }: StudyTask): Promise<StudiedDay> {
  const findings: Finding[] = [];
  try {
    const loaded = await load({ ...files, stations: [], options: { stationClocks: false } }, day, (finding) =>
      findings.push(finding),
    );
    return await withResidualsWritten(
      compareCenters({ day, ...loaded }, options, corrections, findings),
      residualsFolder,
    );
  } catch (error) {
    if (!(error instanceof PhasecombError)) throw error;
    return failedDay(day, error.message, findings);
  }
}

type ComparedDay = StudiedDay & { residuals: () => Residuals };

/** What the names of a comparison's files begin with. */
const PREFIX = 'PAIRS';

/** Writes the day's residuals if there is a folder for them, and lets them go. */
export async function withResidualsWritten(
  { residuals, ...studied }: ComparedDay,
  folder?: string,
): Promise<StudiedDay> {
  if (folder === undefined) return studied;
  const { day, comparison } = studied;
  const residualPaths: string[] = [];
  for (const { name, pieces } of residualFiles(residuals(), { prefix: PREFIX, day })) {
    const path = join(folder, formatDay(Math.floor(day)), name);
    await replaceFile(path, pieces);
    residualPaths.push(path);
  }
  return { ...studied, comparison: { ...comparison, residualFiles: residualPaths } };
}

export const failedDay = (day: Day, error: string, findings: Finding[] = []): StudiedDay => ({
  day,
  comparison: { schemaVersion: 1, day: formatDay(day), pairs: [], findings, error },
  centers: [],
  blocks: new Map(),
});

/** The mean orbit that the clocks are brought to cancels in each difference. Without `corrections`, attitude and antennas are left in. */
export function compareCenters(
  given: Inputs,
  options: MethodOptions,
  corrections = true,
  earlier: readonly Finding[] = [],
): ComparedDay {
  const { day, metadata } = given;
  if (given.centers.length < 2)
    throw new PhasecombError(
      'too-few-centers',
      `a comparison needs two products, and ${formatDay(day)} has ${given.centers.length}`,
    );
  const bare = { attitude: undefined, antennas: [], zOffsetsMeters: undefined, blockIirAxes: undefined };
  const setup: Setup = {
    ...options,
    ...(corrections ? given : { day, metadata, attitudeCenter: undefined }),
    centers: given.centers.map((center) => ({
      ...center,
      ...(center.role === 'comparison' && { role: undefined }),
      ...(!corrections && bare),
      // Radial orbit differences of a few centimeters are a good part of a narrowlane cycle.
      ...(!center.orbit && { clock: undefined, codeClock: undefined }),
    })),
    referenceOrbit: undefined,
    orbitCenter: undefined,
    clockCenter: undefined,
    orbitIntervalSeconds: SAMPLING_SECONDS,
    clockIntervalSeconds: SAMPLING_SECONDS,
    timeline: { day, epochs: dayGrid(SAMPLING_SECONDS) },
  };
  const findings = [...earlier, ...given.centers.flatMap(lackOfOrbit)];
  const harmonized = harmonize(setup, (finding) => findings.push(finding));
  const pairs = comparePairs(harmonized, setup);
  return {
    day,
    comparison: { schemaVersion: 1, day: formatDay(day), pairs: pairs.map(({ comparison }) => comparison), findings },
    residuals: () => {
      const ofPairs = pairs.map(({ residuals }) => residuals());
      return {
        ...setup.timeline,
        clocks: ofPairs.flatMap(({ clocks }) => clocks),
        codeBiases: ofPairs.flatMap(({ codeBiases }) => codeBiases),
      };
    },
    centers: describeCenters(harmonized, setup),
    blocks: harmonized.constellation.blocks,
  };
}

function lackOfOrbit({ name: center, orbit, clock, biases = [], lanes = [] }: CenterProducts): Finding[] {
  if (orbit) return [];
  const compared =
    biases.length + lanes.length > 0 ? 'only its widelane and code biases are compared' : 'nothing of it is compared';
  const why = clock
    ? 'its clocks cannot be corrected for the radial orbit difference. Name the SP3 file that they were made with'
    : 'it has neither orbit nor clocks';
  return [{ reason: 'compared-in-part', center, message: `${compared}: ${why}` }];
}
