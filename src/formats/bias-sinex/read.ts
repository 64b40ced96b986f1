import { getOrCreate } from '../../collections.js';
import { systemOf } from '../../gnss/satellites.js';
import { frequencyHz, isPhase } from '../../gnss/signals.js';
import { DAY_SECONDS, secondsFrom, secondsToGpsTime, type Day } from '../../gnss/time.js';
import { overlaps, type BiasProduct, type Discontinuity, type Interval, type Osb } from '../../products/bias.js';
import { antennaModelOf, type Contents } from '../contents.js';
import type { Scanner } from '../text/scanner.js';
import { parseInterval, parseTimeTag, walkBlocks } from '../text/sinex.js';
import { CLOCK_REFERENCE, DISCONTINUITIES, FOOTER, ONE_DATE, SOLUTION } from './layout.js';

/** Reads the satellite OSBs of Bias-SINEX 1.00 (Schaer 2016). Other records are counted and passed over. */
export function readBiasSinex(scanner: Scanner): Contents {
  scanner.next();
  const [, version, , , , startTag = '', , mode, count] = scanner.words();
  const day = parseTimeTag(startTag)?.day;
  // The 2015 draft calls itself 1.00 too, but has other columns, and a P where the mode stands.
  if (version !== '1.00' || !['A', 'R'].includes(mode))
    scanner.fail('malformed', 'this is not the final Bias-SINEX 1.00', 'Earlier versions and drafts are not read.');
  if (day === undefined) scanner.fail('malformed', `the start time "${startTag}" is unreadable`);

  const biases: BiasProduct = { day, records: [], clockReferences: new Map() };
  let shift = 0;
  let lines = 0;
  const seen = new Map<string, { intervals: Interval[]; reach: number }>();
  const isNew = (record: Osb): boolean => {
    const own = getOrCreate(seen, record.satellite + record.signal, () => ({ intervals: [], reach: -Infinity }));
    if (record.start < own.reach && own.intervals.some((earlier) => overlaps(earlier, record))) return false;
    own.reach = Math.max(own.reach, record.end);
    return own.intervals.push(record) > 0;
  };
  walkBlocks(scanner, FOOTER, (block) => {
    if (scanner.startsWith('*')) return;
    if (block === 'BIAS/SOLUTION') {
      lines++;
      const record = readSolution(scanner, day);
      if (typeof record === 'string') scanner.skip(record);
      else if (record && isNew(record)) biases.records.push(record);
      else if (record) scanner.skip('it overlaps an earlier one of its satellite and signal');
    } else if (block === DISCONTINUITIES) {
      const record = readDiscontinuity(scanner, day);
      if (record) (biases.discontinuities ??= []).push(record);
      else scanner.skip('unreadable day boundary discontinuity');
    } else if (block === 'BIAS/DESCRIPTION') {
      // Split on blanks, since some centers right-align their keywords.
      const [keyword, ...values] = scanner.words();
      // Bias-SINEX means UTC by GLONASS's letter.
      if (keyword === 'TIME_SYSTEM')
        shift = secondsToGpsTime(scanner.timeSystem(values[0] === 'R' ? 'UTC' : values.join(' ')), day) ?? NaN;
      if (keyword === 'APC_MODEL') biases.antennaModel = antennaModelOf(values.at(0));
      if (keyword === CLOCK_REFERENCE && values.length > 2)
        biases.clockReferences.set(values[0], [values[1], values[2]]);
    }
  });
  if (lines !== Number(count)) scanner.note(`${lines} solution records, but the header says ${Number(count)}`);
  // A day's bias is that day's in any time system.
  const moved = (seconds: number): number => (seconds % DAY_SECONDS === 0 ? seconds : seconds + shift);
  for (const record of biases.records) [record.start, record.end] = [moved(record.start), moved(record.end)];
  return { version, biases };
}

/** A record, or why it is unreadable, or nothing for one of another kind. */
function readSolution(scanner: Scanner, day: Day): Osb | string | undefined {
  const type = scanner.field(SOLUTION.type);
  if (!['OSB', 'DSB', 'ISB', 'DCB'].includes(type)) return 'not a bias record';
  if (scanner.field(SOLUTION.station) || /^[A-Z]$/.test(scanner.field(SOLUTION.prn))) {
    scanner.note('station or system record passed over');
    return undefined;
  }
  if (type !== 'OSB') {
    scanner.note(`${type} record passed over: only OSBs are read`, true);
    return undefined;
  }

  const satellite = scanner.satellite(SOLUTION.prn[0]);
  const signal = scanner.field(SOLUTION.signal);
  const interval = parseInterval(day, scanner.field(SOLUTION.start), scanner.field(SOLUTION.end));
  if (!satellite || !/^[CL]\d[A-Z]$/.test(signal) || !interval) return 'unreadable satellite, signal or interval';

  const unit = scanner.field(SOLUTION.unit).toLowerCase();
  const system = systemOf(satellite);
  // A GLONASS cycle depends on the channel, which the file does not give.
  const cycleSeconds = system && system !== 'R' && isPhase(signal) ? 1 / frequencyHz(system, signal) : NaN;
  const toSeconds = { ns: 1e-9, cyc: cycleSeconds }[unit] ?? NaN;
  if (Number.isNaN(toSeconds)) return 'a unit that cannot be converted for its signal';

  const value = scanner.number(SOLUTION.value);
  const sigma = scanner.number(SOLUTION.sigma);
  const slope = scanner.field(SOLUTION.slope) ? scanner.number(SOLUTION.slope) : 0;
  const spills = scanner.field([70, 70]) !== '' || scanner.field([92, 92]) !== '';
  if (Number.isNaN(value + slope) || spills) return 'unreadable value';
  if (slope !== 0 && interval.start === -Infinity && interval.end === Infinity) return 'a slope without an epoch';

  return {
    satellite,
    svn: svnOf(scanner),
    signal,
    ...interval,
    valueSeconds: value * toSeconds,
    sigmaSeconds: Number.isNaN(sigma) ? undefined : sigma * toSeconds,
    slope: slope === 0 ? undefined : slope * toSeconds,
  };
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
  };
}

const svnOf = (scanner: Scanner): string | undefined => /^[A-Z]\d{3}$/.exec(scanner.field(SOLUTION.svn))?.[0];
