import { chunks } from '../../math/collections.js';
import { fitted, linesToBytes, widthOf } from '../text/columns.js';
import type { Scanner } from '../text/scanner.js';
import { sourceColumns } from './header.js';
import { LABELS, LAYOUTS, type ClockVersion } from './layout.js';

const NAMED_LINES = [LABELS.station, 'ANALYSIS CLK REF', 'STATION NAME / NUM'];
const APPLIED_LINES = [LABELS.antennaModel, 'SYS / DCBS APPLIED'];

/** Writes a RINEX clock file in another version line by line, so that its stations, rates and comments stay. */
export function convertClockVersion(scanner: Scanner, version: ClockVersion): Buffer {
  scanner.next();
  const from = LAYOUTS[scanner.field(LAYOUTS['3.04'].label) === LABELS.version ? '3.04' : '3.00'];
  const to = LAYOUTS[version];
  const [wasWide, wide] = [from, to].map((layout) => layout === LAYOUTS['3.04']);
  const width = to.label[0] - 1;
  const line = (text: string, label: string): string => fitted(text, width) + label;
  const cells = (...texts: string[]): string => texts.map((text) => fitted(text, wide ? 21 : 20)).join('');
  const cell = (i: number): string => scanner.field(wasWide ? [21 * i + 1, 21 * i + 21] : [20 * i + 1, 20 * i + 20]);

  const longNames = new Map<string, string>();
  /** The rest of a line after a station's name, with the name in the new width. */
  const renamed = (text: string): string => {
    const name = text.slice(0, widthOf(from.name));
    const short = fitted(name, widthOf(to.name));
    if ((longNames.get(short) ?? name) !== name)
      scanner.fail(
        'malformed',
        `${longNames.get(short) ?? ''} and ${name} would both be ${short}`,
        'Keep this file in version 3.04.',
      );
    longNames.set(short, name);
    return short + text.slice(name.length);
  };

  const lines = [line(cells(wide ? version : version.padStart(9), 'C', cell(2) || 'M'), LABELS.version)];
  const satellites: string[] = [];
  while (scanner.next() && scanner.text().trim() !== LABELS.end) {
    const [text, label] = [
      scanner
        .text()
        .slice(0, from.label[0] - 1)
        .trimEnd(),
      scanner.field(from.label),
    ];
    if (label !== 'PRN LIST')
      lines.push(
        ...chunks(satellites.splice(0), to.satellitesPerLine).map((names) => line(names.join(' '), 'PRN LIST')),
      );
    if (label === 'PRN LIST') satellites.push(...(text.match(/[A-Z][ \d]\d/g) ?? []));
    else if (label === 'PGM / RUN BY / DATE') lines.push(line(cells(cell(0), cell(1), cell(2)), label));
    else if (NAMED_LINES.includes(label)) lines.push(line(renamed(text.padEnd(widthOf(from.name))), label));
    else if (APPLIED_LINES.includes(label)) {
      const source = sourceColumns(scanner, from);
      const program = fitted(
        text[0].padEnd(wide ? 3 : 2) + text.slice(1, source[0] - 1).trim(),
        to.antennaModel[0] - 2,
      );
      lines.push(line(`${program} ${scanner.field(source)}`, label));
    } else if (label.startsWith('LEAP SECONDS') && !wide) lines.push(line(text, 'LEAP SECONDS'));
    else lines.push(line(text, label), ...(text.length > width ? [line(text.slice(width), LABELS.comment)] : []));
  }
  lines.push(
    ...chunks(satellites, to.satellitesPerLine).map((names) => line(names.join(' '), 'PRN LIST')),
    line('', LABELS.end),
  );

  while (scanner.next()) {
    const text = scanner.text();
    lines.push(/^[A-Z]{2} /.test(text) ? text.slice(0, 3) + renamed(text.slice(3)) : text);
  }
  return linesToBytes(lines);
}
