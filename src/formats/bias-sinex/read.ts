import { type Day, DAY_SECONDS, secondsFrom, secondsToGpsTime } from '../../gnss/time.js';
import { getOrCreate } from '../../math/collections.js';
import { Covered } from '../../math/covered.js';
import { type BiasProduct, biasProductOf, type BiasRecord, type Discontinuity } from '../../products/bias.js';
import { antennaModelOf, type Contents } from '../contents.js';
import type { Scanner } from '../text/scanner.js';
import { parseTimeTag, walkBlocks } from '../text/sinex.js';
import { type DraftFields, modernized } from './draft.js';
import {
  CLOCK_REFERENCE,
  DISCONTINUITIES,
  FOOTER,
  ONE_DATE,
  RECEIVER_REFERENCE,
  RECEIVERS,
  SOLUTION,
} from './layout.js';
import { readGroupMember } from './receivers.js';
import { readBiasRecord, seriesKey, svnOf } from './record.js';

const VERSIONS = ['0.01', '1.00'];

/** Reads Bias-SINEX 1.00 (Schaer 2016), its draft of 2015, version 0.01, and their hybrids. */
export function readBiasSinex(scanner: Scanner): Contents {
  scanner.next();
  // Split on blanks, since years of two and of four digits both occur.
  const [, version, , , , startTag = '', , mode, count] = scanner.words();
  const day = parseTimeTag(startTag)?.day;
  if (!VERSIONS.includes(version))
    scanner.fail(
      'malformed',
      `Bias-SINEX version ${version} is unknown`,
      `Versions ${VERSIONS.join(' and ')} are read.`,
    );
  if (day === undefined) scanner.fail('malformed', `the start time "${startTag}" is unreadable`);

  const header: Header = {
    clockReferences: new Map(),
    shift: 0,
    draft: { absolute: mode === 'A', epochs: false, groups: [] },
  };
  const records: BiasRecord[] = [];
  const isNew = overlapFilter();
  let lines = 0;
  walkBlocks(scanner, FOOTER, (block) => {
    if (block === 'BIAS/DESCRIPTION') readKeyword(scanner, header, day);
    else if (scanner.startsWith('*')) return;
    else if (block === 'BIAS/SOLUTION') {
      lines++;
      const record = readBiasRecord(scanner, day, header.draft.absolute);
      if (typeof record === 'string') scanner.skip(record);
      else if (header.draft.epochs || isNew(record)) records.push(record);
      else scanner.skip('it overlaps an earlier one of its satellite and signal');
    } else if (block === RECEIVERS) {
      (header.receiverLines ??= []).push(scanner.text());
      const member = readGroupMember(scanner, day);
      if (typeof member === 'string') scanner.skip(member);
      else if (member) (header.groupMembers ??= []).push(member);
    } else if (block === DISCONTINUITIES) {
      const record = readDiscontinuity(scanner, day);
      if (record) (header.discontinuities ??= []).push(record);
      else scanner.skip('unreadable day boundary discontinuity');
    }
  });
  if (lines !== Number(count) && Number(count) !== 0)
    scanner.note(`${lines} solution records, but the header says ${Number(count)}`);

  const { shift, draft, ...description } = header;
  // A day's bias is that day's in any time system.
  const moved = (seconds: number): number => (seconds % DAY_SECONDS === 0 ? seconds : seconds + shift);
  for (const record of records) [record.start, record.end] = [moved(record.start), moved(record.end)];
  // The draft calls itself 1.00 too, but has a P where the mode stands.
  if (mode !== 'P') return { version, biases: { ...biasProductOf(day, records), ...description } };
  const modern = modernized(records, description.clockReferences, draft);
  return {
    version: version === '1.00' ? '1.00 draft' : version,
    biases: { ...biasProductOf(day, modern.records), ...description, clockReferences: modern.clockReferences },
  };
}

type Header = Omit<BiasProduct, 'day' | 'records' | 'others'> & { shift: number; draft: DraftFields };

function readKeyword(scanner: Scanner, header: Header, day: Day): void {
  // Split on blanks, since some centers right-align their keywords. The draft's keywords are two words.
  const [keyword, ...values] = scanner
    .text()
    .trim()
    .replace(/^([A-Z]+) (?=[A-Z]{4})/, '$1_')
    .split(/\s+/);
  const [first = '', second = '', third = ''] = values;
  // Bias-SINEX means UTC by GLONASS's letter.
  if (keyword === 'TIME_SYSTEM')
    header.shift = secondsToGpsTime(scanner.timeSystem(first === 'R' ? 'UTC' : first), day) ?? NaN;
  if (keyword === 'APC_MODEL') {
    header.antennaModel = antennaModelOf(first);
    header.antennaOffsets ??= /^[^N]/i.test(first);
  }
  // The older keyword stands in a comment at some centers.
  if (/^\*?SATELLITE_ANTENNA_PCC_APPLIED_TO_MW_LC$/.test(keyword)) header.antennaOffsets = first === 'YES';
  if ([CLOCK_REFERENCE, 'REFERENCE_OBSERVABLES'].includes(keyword) && third)
    header.clockReferences.set(first, [second, third]);
  if ([RECEIVER_REFERENCE, 'REFERENCE_SYSTEM'].includes(keyword)) header.receiverReference = first;
  if (keyword === 'BIAS_MODE') header.draft.absolute = ['ABSOLUTE', 'OBSERVABLE'].includes(first);
  if (keyword === 'TIME_MODE') header.draft.epochs = first === 'EPOCHS';
  if (keyword === 'OBSERVABLE_GROUP') header.draft.groups.push({ system: first, signals: values.slice(2) });
}

/** Lets a record pass unless it overlaps one that has passed. */
function overlapFilter(): (record: BiasRecord) => boolean {
  const covered = new Map<string, Covered>();
  return (record) => getOrCreate(covered, seriesKey(record), () => new Covered()).add(record);
}

function readDiscontinuity(scanner: Scanner, day: Day): Discontinuity | undefined {
  const columns = scanner.field(ONE_DATE.unit) === 'ns' ? ONE_DATE : SOLUTION;
  const satellite = scanner.satellite(SOLUTION.prn[0]);
  const midnight = parseTimeTag(scanner.field(columns.end));
  const valueSeconds = 1e-9 * scanner.number(columns.value);
  if (!satellite || !midnight || scanner.field(columns.unit) !== 'ns' || Number.isNaN(valueSeconds)) return undefined;
  return {
    satellite,
    svn: svnOf(scanner),
    signal: scanner.field(SOLUTION.signal),
    atSeconds: secondsFrom(day, midnight),
    valueSeconds,
    sigmaSeconds: 1e-9 * scanner.number(columns.sigma) || undefined,
  };
}
