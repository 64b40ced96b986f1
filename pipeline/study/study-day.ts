import { PhasecombError } from '../../src/errors.js';
import { dayGrid, formatDay, type Day } from '../../src/gnss/time.js';
import type { Finding } from '../../src/results/findings.js';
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
}

/** Reads and compares one day of a study. A day that fails says why, and has no pairs. */
export async function studyDay({ day, files, options, corrections }: StudyTask): Promise<StudiedDay> {
  const findings: Finding[] = [];
  try {
    const loaded = await load({ ...files, stations: [], options: { stationClocks: false } }, day, (finding) =>
      findings.push(finding),
    );
    return compareCenters({ day, ...loaded }, options, corrections, findings);
  } catch (error) {
    if (!(error instanceof PhasecombError)) throw error;
    return failedDay(day, error.message, findings);
  }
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
): StudiedDay {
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
    })),
    referenceOrbit: undefined,
    orbitCenter: undefined,
    clockCenter: undefined,
    orbitIntervalSeconds: SAMPLING_SECONDS,
    clockIntervalSeconds: SAMPLING_SECONDS,
    timeline: { day, epochs: dayGrid(SAMPLING_SECONDS) },
  };
  const findings = [...earlier];
  const harmonized = harmonize(setup, (finding) => findings.push(finding));
  return {
    day,
    comparison: { schemaVersion: 1, day: formatDay(day), pairs: comparePairs(harmonized, setup), findings },
    centers: describeCenters(harmonized, setup),
    blocks: harmonized.constellation.blocks,
  };
}
