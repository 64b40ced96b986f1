/** Which of a folder's antenna models and satellite metadata files are used. */

import { basename } from 'node:path';
import { antennaModelOf } from '../../src/formats/contents.js';
import { maxBy, mostCommon } from '../../src/math/collections.js';
import { igsFamilyOf } from '../../src/products/antenna.js';
import type { SurveyedFile } from '../../stages/acquire/survey.js';
import { withoutPacking, type Pairing } from './pairing.js';

type PassOver = (file: SurveyedFile, why: string) => void;

const modelOf = (file: SurveyedFile): string => antennaModelOf(withoutPacking(file)) ?? file.antennaModel ?? '';
const familyOf = (file: SurveyedFile): string | undefined => igsFamilyOf(withoutPacking(file)) ?? file.antennaModel;
const isWholeModel = (file: SurveyedFile): boolean => /^igs\w\d(_\d{4})?$/.test(modelOf(file));

/** The ANTEX files of the model that the clocks declare. Later ones win. */
export function antexAmong(
  files: readonly SurveyedFile[],
  pairings: readonly Pairing[],
  passOver: PassOver,
): SurveyedFile[] {
  const declared = pairings.flatMap(({ orbit, clock }) => clock?.antennaModel ?? orbit?.antennaModel ?? []);
  const family = mostCommon(declared.map((model) => model.split('_')[0]));
  const all = files.filter(({ kind }) => kind === 'antex');
  const fitting = all.filter((file) => !family || (familyOf(file) ?? family) === family);
  const chosen = fitting.length > 1 ? bestModel(fitting, declared) : fitting;
  const used = chosen.map(({ path }) => basename(path)).join(' and ');
  for (const file of all)
    if (!fitting.includes(file)) passOver(file, `the clocks are made with ${family ?? ''}`);
    else if (!chosen.includes(file))
      passOver(
        file,
        `${used ? `the antenna model is ${used}` : 'it is one of several antenna models'}; a campaign can name it under antex`,
      );
  return chosen;
}

/** A whole model, or else all parts of one. Nothing, if the names do not tell which model is meant. */
function bestModel(files: readonly SurveyedFile[], declared: readonly string[]): SurveyedFile[] {
  const named = files.filter(familyOf);
  if (new Set(named.map(familyOf)).size !== 1) return [];
  const votes = (file: SurveyedFile): number => declared.filter((model) => model === modelOf(file)).length;
  // A name without a week is that of the current release.
  const week = (file: SurveyedFile): number => Number(modelOf(file).split('_').at(1) ?? 9999);
  const whole = named
    .filter(isWholeModel)
    .sort((a, b) => votes(b) - votes(a) || week(b) - week(a) || Number(a.needsVehicles) - Number(b.needsVehicles));
  // ANTEX 2.0 comes as one file of satellites and one of receivers.
  const satellites = whole.find(({ hasSatellites }) => hasSatellites);
  const receivers = satellites?.needsVehicles ? whole.find(({ hasSatellites }) => !hasSatellites) : undefined;
  return satellites ? [receivers ?? [], satellites].flat() : named;
}

/** The metadata file with the latest assignment of a PRN, since each issue holds all earlier ones. */
export function metadataAmong(files: readonly SurveyedFile[], passOver: PassOver): SurveyedFile | undefined {
  const all = files.filter(({ kind }) => kind === 'metadata');
  const latest = maxBy(all, ({ lastAssignmentSeconds = 0 }) => lastAssignmentSeconds);
  for (const file of all) if (latest && file !== latest) passOver(file, `it is no newer than ${latest.path}`);
  return latest;
}
