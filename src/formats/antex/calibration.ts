/** The calibrations that an antenna has in ANTEX 2.0. Each is of phase, code or gain, with its own validity and grid. */

import { mapValues } from '../../math/collections.js';
import type { Vector } from '../../math/vector.js';
import type { Antenna } from '../../products/antenna.js';
import type { Interval } from '../../products/bias.js';
import type { Scanner } from '../text/scanner.js';
import { LABEL, offsetMetersIn, validitySecondsIn } from './fields.js';

interface Pattern {
  offsetMeters: Vector;
  /** The mean over the azimuths, at the angles that have a value. */
  points: { degrees: number; meters: number }[];
}

export interface Calibration extends Interval {
  grid: { first: number; last: number; step: number };
  /** By system letter and band. Empty for code and gain. */
  patterns: Map<string, Pattern>;
}

const VALUE_WIDTH = 8;

/** Reads up to `END OF CALIB`. Undefined if a phase calibration is not whole. */
export function readCalibration(scanner: Scanner): Calibration | undefined {
  const calibration: Calibration = {
    start: -Infinity,
    end: Infinity,
    grid: { first: NaN, last: NaN, step: NaN },
    patterns: new Map(),
  };
  let [kind, announced, count, isWhole] = ['', NaN, 0, true];
  while (scanner.next()) {
    const label = scanner.field(LABEL);
    if (label === 'END OF CALIB') {
      if (kind === 'CODE' || kind === 'GAIN') return calibration;
      // A record that several bands share may count once, or for each.
      if (announced !== count && announced !== calibration.patterns.size)
        scanner.note('an antenna has not as many frequencies as announced');
      return isWhole && count > 0 && calibration.start <= calibration.end ? calibration : undefined;
    }
    if (/^(START OF CALIB|(START|END) OF ANTENNA)$/.test(label))
      scanner.fail('malformed', 'the calibration before this line has no end');
    if (label === 'TYPE / # OF FREQS') [kind, announced] = [scanner.field([1, 10]), scanner.number([11, 16])];
    else if (kind === 'CODE' || kind === 'GAIN') continue;
    else if (label === 'VALID FROM') calibration.start = validitySecondsIn(scanner);
    else if (label === 'VALID UNTIL') calibration.end = validitySecondsIn(scanner);
    else if (label === 'ZEN1 / ZEN2 / DZEN' && count === 0)
      calibration.grid = {
        first: scanner.number([3, 8]),
        last: scanner.number([9, 14]),
        step: scanner.number([15, 20]),
      };
    else if (label === 'START OF PHASE' && kind === 'PHASE') {
      const bands = scanner.field([1, 60]).split(/\s+/);
      const pattern = readPattern(scanner, calibration.grid);
      count++;
      for (const band of bands)
        if (pattern && /^[A-Z]\d\d$/.test(band))
          calibration.patterns.set(`${band[0]}${Number(band.slice(1))}`, pattern);
        else isWhole = false;
    } else if (!/^(COMMENT|DAZI|METH \/ BY \/ # \/ DATE)$/.test(label))
      scanner.note('unknown line in an antenna skipped', true);
  }
  return scanner.cut('in the middle of an antenna');
}

/** A row for each azimuth, of which 360° repeats 0°. A blank value is one that was not calibrated. */
function readPattern(scanner: Scanner, { first, last, step }: Calibration['grid']): Pattern | undefined {
  let isWhole = first >= 0 && first <= last && last <= 180 && step >= 0.1;
  const columns = Array.from({ length: isWhole ? Math.round((last - first) / step) + 1 : 0 }, (_, i) => ({
    degrees: first + i * step,
    sum: 0,
    count: 0,
  }));
  let offsetMeters: Vector = [NaN, NaN, NaN];
  while (scanner.next()) {
    const label = scanner.field(LABEL);
    if (label === 'END OF PHASE') {
      const points = columns.flatMap(({ degrees, sum, count }) =>
        count > 0 ? { degrees, meters: sum / count / 1000 } : [],
      );
      if (!isWhole || points.length === 0 || offsetMeters.some(Number.isNaN)) return undefined;
      if (points.length < columns.length) scanner.note('blank variations taken from the neighboring angles');
      return { offsetMeters, points };
    }
    if (/^(START|END) OF/.test(label)) scanner.fail('malformed', 'the phase pattern before this line has no end');
    if (label === 'X / Y / Z') offsetMeters = offsetMetersIn(scanner);
    else if (label !== 'COMMENT') {
      const azimuth = scanner.number([1, VALUE_WIDTH]);
      isWhole &&= azimuth >= 0 && azimuth <= 360;
      for (const [i, column] of (azimuth < 360 ? columns : []).entries()) {
        const place = [VALUE_WIDTH * (i + 1) + 1, VALUE_WIDTH * (i + 2)] as const;
        const millimeters = scanner.number(place);
        if (Number.isNaN(millimeters)) isWhole &&= scanner.field(place) === '';
        else [column.sum, column.count] = [column.sum + millimeters, column.count + 1];
      }
    }
  }
  return scanner.cut('in the middle of an antenna');
}

/** One entry for each span in which the same calibrations hold, with all their bands on one grid. */
export function mergeCalibrations(
  calibrations: readonly Calibration[],
): Pick<Antenna, 'start' | 'end' | 'angles' | 'frequencies'>[] {
  const bounds = [...new Set(calibrations.flatMap(({ start, end }) => [start, end]))].sort((a, b) => a - b);
  return bounds.slice(1).flatMap((end, i) => {
    const start = bounds[i];
    const valid = calibrations.filter((calibration) => calibration.start <= start && end <= calibration.end);
    // One validity ends just before midnight, and the next begins at it.
    if (valid.length === 0 || end - start <= 1) return [];
    const firstDegrees = Math.min(...valid.map(({ grid }) => grid.first));
    const stepDegrees = Math.min(...valid.map(({ grid }) => grid.step));
    const length = Math.round((Math.max(...valid.map(({ grid }) => grid.last)) - firstDegrees) / stepDegrees) + 1;
    const frequencies = mapValues(new Map(valid.flatMap(({ patterns }) => [...patterns])), (pattern) => ({
      offsetMeters: pattern.offsetMeters,
      variationMeters: Array.from({ length }, (_, k) => variationAt(pattern, firstDegrees + k * stepDegrees)),
    }));
    return { start, end, angles: { firstDegrees, stepDegrees }, frequencies };
  });
}

/** Linear between the points, and constant beyond them. */
function variationAt({ points }: Pattern, degrees: number): number {
  const before = points.findLast((point) => point.degrees <= degrees) ?? points[0];
  const after = points.find((point) => point.degrees >= degrees) ?? before;
  if (after === before) return before.meters;
  const share = (degrees - before.degrees) / (after.degrees - before.degrees);
  return before.meters + share * (after.meters - before.meters);
}
