import { fieldsOf } from '../../gnss/time.js';
import { groupBy, mapValues } from '../../math/collections.js';
import type { Observations } from '../../products/observations.js';
import { calendarText, linesToBytes } from '../text/columns.js';
import { fixed } from '../text/numbers.js';

const line = (text: string, label: string): string => text.padEnd(60) + label;

/** RINEX 3.05 for the simulator's stations, which track at most 13 signals of a system and never lose lock. */
export function writeRinexObservations(observations: Observations): Buffer {
  const { day, epochs, signals, station, receiver = '', antenna, approximate = [], eccentricityMeters } = observations;
  const types = mapValues(
    groupBy(signals, ([satellite]) => satellite[0]),
    (ofSystem) => [...new Set(ofSystem.flatMap(([, tracked]) => [...tracked.keys()]))],
  );
  const meters = (values: readonly number[]): string => values.map((value) => fixed(value, 14, 4)).join('');
  const first = fieldsOf({ day, seconds: epochs[0] }).map((field, i) =>
    i < 5 ? fixed(field, 6) : fixed(field, 13, 7),
  );
  const header = [
    line('     3.05           OBSERVATION DATA    M', 'RINEX VERSION / TYPE'),
    line('SIMULATED DATA: not for positioning', 'COMMENT'),
    line(station, 'MARKER NAME'),
    line(' '.repeat(20) + receiver, 'REC # / TYPE / VERS'),
    line(' '.repeat(20) + antenna, 'ANT # / TYPE'),
    line(meters(approximate), 'APPROX POSITION XYZ'),
    line(meters(eccentricityMeters.toReversed()), 'ANTENNA: DELTA H/E/N'),
    ...Array.from(types, ([system, names]) =>
      line(`${system}${fixed(names.length, 5)} ${names.join(' ')}`, 'SYS / # / OBS TYPES'),
    ),
    line(`${first.join('')}     GPS`, 'TIME OF FIRST OBS'),
    line('', 'END OF HEADER'),
  ];
  const blocks = Array.from(epochs, (seconds, t) => {
    const rows = [...signals].flatMap(([satellite, tracked]) => {
      const values = (types.get(satellite[0]) ?? []).map((name) => tracked.get(name)?.values[t] ?? NaN);
      return values.every(Number.isNaN)
        ? []
        : satellite + values.map((value) => (Number.isNaN(value) ? '' : fixed(value, 14, 3)).padEnd(16)).join('');
    });
    return [`> ${calendarText({ day, seconds }, 7)}  0${fixed(rows.length, 3)}`, ...rows].join('\n');
  });
  return linesToBytes([...header, ...blocks]);
}
