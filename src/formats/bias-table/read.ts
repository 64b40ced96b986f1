import { FrequencyPair } from '../../gnss/combinations.js';
import { parseSatellite, systemOf, type System } from '../../gnss/satellites.js';
import { bandsOf, BASE_PAIRS, frequencyHz, isPhase, SPEED_OF_LIGHT } from '../../gnss/signals.js';
import { DAY_SECONDS, epochOf, secondsFrom, type Day, type Epoch } from '../../gnss/time.js';
import { groupBy } from '../../math/collections.js';
import { biasProductOf, type BiasRecord, type Interval, type LaneBias } from '../../products/bias.js';
import type { Contents } from '../contents.js';
import { parseNumber } from '../text/numbers.js';
import type { Scanner } from '../text/scanner.js';

const COLUMNS = ['satellite', 'quantity', 'start', 'end', 'value', 'unit'] as const;

/** U+2212, as the scanner gives its three bytes. */
const TYPESET_MINUS = Buffer.from('\u2212').toString('latin1');

const unquoted = (cell: string): string =>
  cell
    .trim()
    .replace(/^"(.*)"$/, '$1')
    .trim();

/** Three of the columns are enough, so that the error can name those that are missing. */
export function isTableHeader(line: string): boolean {
  const cells = line
    .toLowerCase()
    .split(/[,;\t]/)
    .map(unquoted);
  return !cells[0].startsWith('#') && COLUMNS.filter((name) => cells.includes(name)).length >= 3;
}

/** Each quantity as one of ours, with the sign that turns it into that. */
const LANES: Partial<Record<string, [LaneBias['lane'], number]>> = {
  W: ['widelane', 1],
  B: ['narrowlane', 1],
  C: ['code', 1],
  UPD_WL: ['widelane', 1],
  UPD_IF: ['narrowlane', -1],
  B_IF: ['code', -1],
  A4: ['widelane', -1],
};

type Row = Interval & { satellite: string; quantity: string; seconds: number };

/** Reads our own table, for the forms that have no public file format. docs/formats.md defines it. */
export function readBiasTable(scanner: Scanner): Contents {
  while (scanner.next() && !isTableHeader(scanner.text()));
  const separator = /[,;\t]/.exec(scanner.text())?.[0] ?? ',';
  const cells = (): string[] => scanner.text().replaceAll(TYPESET_MINUS, '-').split(separator).map(unquoted);
  const places = COLUMNS.map((name) => cells().findIndex((cell) => cell.toLowerCase() === name));
  const absent = COLUMNS.filter((name, i) => places[i] < 0 && name !== 'end');
  if (absent.length > 0)
    scanner.fail('malformed', `the table has no column ${absent.join(', ')}`, `Its columns are ${COLUMNS.join(', ')}.`);
  const width = cells().length;
  // A cut unit is unreadable, but a cut number or time can still be read.
  const hidesCut = ['start', 'end', 'value'].includes(cells()[width - 1].toLowerCase());

  const rows: Row[] = [];
  const starts = new Set<string>();
  let day: Day | undefined;
  while (scanner.next()) {
    const row = cells();
    if (row[0].startsWith('#') || row.every((cell) => !cell)) continue;
    const [name, given, from, to, value, unit] = places.map((place) => row[place] ?? '');
    const [satellite, quantity, start, end] = [
      parseSatellite(name),
      given.toUpperCase(),
      parseTime(from),
      parseTime(to),
    ];
    if (/^\d\d?\/\d/.test(from))
      scanner.fail('malformed', `the date ${from} is ambiguous`, 'Write it as 2024-01-31 12:00:00.');
    const system = satellite && systemOf(satellite);
    // Where cells are not separated by commas, a comma is a decimal point.
    const seconds = system ? parseNumber(value.replace(',', '.')) * secondsPer(unit, quantity, system) : NaN;
    day ??= start?.day;
    if (scanner.unterminated && hidesCut) scanner.note('the last line has no ending, and may be cut');
    if (!satellite || row.length > width) scanner.skip('unreadable satellite, or too many cells');
    else if (!start || day === undefined || (to && !end)) scanner.skip('a time is not written as 2024-01-31 12:00:00');
    else if (Number.isNaN(seconds)) scanner.skip('unreadable value, or an unknown quantity or unit');
    else if (end && secondsFrom(start.day, end) <= start.seconds) scanner.skip('it does not end after its start');
    else if (starts.size === starts.add([satellite, quantity, secondsFrom(day, start)].join()).size)
      scanner.skip('satellite, quantity and start repeated');
    else
      rows.push({
        satellite,
        quantity,
        seconds,
        start: secondsFrom(day, start),
        end: end ? secondsFrom(day, end) : NaN,
      });
  }
  if (day === undefined || rows.length === 0) {
    const causes = scanner.oddities.map(({ line, what }) => `; line ${line}, ${what}`).join('');
    scanner.fail(
      'malformed',
      `the table has no readable row${causes}`,
      'See the manual for its quantities, units and times.',
    );
  }

  // Without an end, a value holds until the next of its kind, and at most to the end of its day.
  for (const series of groupBy(rows, ({ satellite, quantity }) => satellite + quantity).values())
    series
      .sort((a, b) => a.start - b.start)
      .forEach((row, i) => {
        if (Number.isNaN(row.end))
          row.end = Math.min(
            series.at(i + 1)?.start ?? Infinity,
            DAY_SECONDS * (Math.floor(row.start / DAY_SECONDS) + 1),
          );
      });
  return productsOf(day, rows);
}

function parseTime(text: string): Epoch | undefined {
  const fields = /^(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[T ](\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?)?$/.exec(text);
  return fields ? epochOf(Array.from({ length: 6 }, (_, i) => Number(fields.at(i + 1) ?? 0))) : undefined;
}

const signalOf = (quantity: string): string | undefined => /^(?:SSR_)?([CL]\d[A-Z])$/.exec(quantity)?.[1];

function cycleSeconds(quantity: string, system: System): number {
  const [lane, signal] = [LANES[quantity]?.[0], signalOf(quantity)];
  if (system === 'R' || (signal && !isPhase(signal))) return NaN;
  const pair = FrequencyPair.of(system);
  return signal ? 1 / frequencyHz(system, signal) : lane === 'widelane' ? pair.widelaneSeconds : pair.narrowlaneSeconds;
}

/** With the sign that makes the value ours. State-space corrections are added to the observations. */
function secondsPer(unit: string, quantity: string, system: System): number {
  const sign = LANES[quantity]?.[1] ?? (signalOf(quantity) ? (quantity.startsWith('SSR_') ? -1 : 1) : NaN);
  const cycle = /^cyc(les?)?$/i.test(unit) ? cycleSeconds(quantity, system) : NaN;
  return sign * ({ ns: 1e-9, m: 1 / SPEED_OF_LIGHT }[unit.toLowerCase()] ?? cycle);
}

function productsOf(day: Day, rows: readonly Row[]): Contents {
  const osbs: BiasRecord[] = [];
  const records: LaneBias[] = [];
  for (const { satellite, quantity, seconds, start, end } of rows) {
    const [lane, signal, system] = [LANES[quantity]?.[0], signalOf(quantity), systemOf(satellite)];
    if (signal) osbs.push({ type: 'OSB', satellite, signal, start, end, valueSeconds: seconds });
    else if (lane && system)
      records.push({
        satellite,
        lane,
        start,
        end,
        cycles: seconds / cycleSeconds(quantity, system),
        bands: bandsOf(BASE_PAIRS[system].codes),
      });
  }
  const clock = records.some(({ lane }) => lane === 'narrowlane') ? 'code' : 'phase';
  return {
    biases: osbs.length > 0 ? biasProductOf(day, osbs) : undefined,
    lanes: records.length > 0 ? { day, clock, records } : undefined,
  };
}
