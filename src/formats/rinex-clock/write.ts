import { PhasecombError } from '../../errors.js';
import { DAY_SECONDS, leapSeconds } from '../../gnss/time.js';
import { chunks, sortedUnique } from '../../math/collections.js';
import { isAscending, matchEpochs } from '../../math/series.js';
import type { LaneProduct } from '../../products/bias.js';
import type { ClockProduct, ListedStation } from '../../products/clock.js';
import { epochsFrom } from '../../products/timeline.js';
import { LINE_FEED, ZERO } from '../text/ascii.js';
import { calendarText, commentsWithContact, fitted, linesToBytes, type Provenance, widthOf } from '../text/columns.js';
import { EXPONENTIAL_WIDTH, fixed, viewOf } from '../text/numbers.js';
import { joined, type Pieces, inPieces } from '../text/pieces.js';
import { writeExponential } from '../text/write-numbers.js';
import { LABELS, LAYOUTS, type ClockVersion } from './layout.js';

export interface ClockWriteOptions {
  version?: ClockVersion;
  /** Widelane biases of a phase clock, for the header, as CNES/CLS gives them. */
  lanes?: LaneProduct;
}

export const writeRinexClock = (clock: ClockProduct, provenance: Provenance, options: ClockWriteOptions = {}): Buffer =>
  joined(clockPieces(clock, provenance, options));

export function clockPieces(clock: ClockProduct, provenance: Provenance, options: ClockWriteOptions): Pieces {
  const { version = '3.00', lanes } = options;
  const header = linesToBytes(headerLines(clock, provenance, version, lanes));
  const nameWidth = widthOf(LAYOUTS[version].name);
  const names = [...(clock.stations?.clockSeconds.keys() ?? [])].map((name) => name.slice(0, nameWidth));
  const twice = names.find((name, i) => names.indexOf(name) < i);
  if (twice) throw new PhasecombError('usage', `two stations would both be ${twice}`, { hint: 'Write version 3.04.' });
  const kinds = [...(clock.stations ? [['AR', clock.stations] as const] : []), ['AS', clock] as const];
  const epochs = clock.stations
    ? Float64Array.from(new Set([...clock.epochs, ...epochsFrom(clock.day, clock.stations)])).sort()
    : clock.epochs;
  const rows = kinds.flatMap(([type, clocks]) => {
    if (!isAscending(clocks.epochs))
      throw new PhasecombError('usage', "the clocks' epochs do not ascend", { hint: 'Sort them, and give each once.' });
    const indices = matchEpochs(epochsFrom(clock.day, clocks), epochs);
    return Array.from(clocks.clockSeconds, ([name, values]): Row => {
      return {
        name: wordsOf(`${type} ${fitted(name, nameWidth)} `),
        indices,
        values,
        sigmas: clocks.sigmaSeconds?.get(name),
      };
    });
  });
  return inPieces(header, {
    epochCount: epochs.length,
    epochBytes: rows.length * (nameWidth + 76),
    writeEpoch: (out, at, t) =>
      writeRecords(out, at, rows, t, wordsOf(calendarText({ day: clock.day, seconds: epochs[t] }, 6))),
  });
}

/** A short text, four bytes at a time and filled up with blanks: `Buffer.set` takes longer to call than this to copy. */
interface Words {
  length: number;
  words: number[];
}

function wordsOf(text: string): Words {
  const padded = Buffer.from(`${text}   `, 'latin1');
  const words = [];
  for (let at = 0; at < text.length; at += 4) words.push(padded.readInt32LE(at));
  return { length: text.length, words };
}

function copyWords(view: DataView, at: number, { length, words }: Words): number {
  for (let i = 0; i < words.length; i++) view.setInt32(at + 4 * i, words[i], true);
  return at + length;
}

interface Row {
  name: Words;
  /** For each epoch of the file, its place in the values. */
  indices: Int32Array;
  values: Float64Array;
  sigmas?: Float64Array;
}

function writeRecords(out: Buffer, at: number, rows: readonly Row[], t: number, epoch: Words): number {
  const view = viewOf(out);
  for (let r = 0; r < rows.length; r++) {
    const { name, indices, values, sigmas } = rows[r];
    if (indices[t] < 0 || Number.isNaN(values[indices[t]])) continue;
    const sigma = sigmas ? sigmas[indices[t]] : NaN;
    at = copyWords(view, at, name);
    at = copyWords(view, at, epoch);
    out[at + 2] = ZERO + (Number.isNaN(sigma) ? 1 : 2);
    writeExponential(view, (at += 6), values[indices[t]]);
    if (!Number.isNaN(sigma)) writeExponential(view, (at += EXPONENTIAL_WIDTH + 1), sigma);
    at += EXPONENTIAL_WIDTH;
    out[at++] = LINE_FEED;
  }
  return at;
}

function headerLines(
  clock: ClockProduct,
  provenance: Provenance,
  version: ClockVersion,
  lanes?: LaneProduct,
): string[] {
  const layout = LAYOUTS[version];
  const wide = version === '3.04';
  const line = (text: string, label: string): string => fitted(text, layout.label[0] - 1) + label;
  const cells = (...texts: string[]): string => texts.map((text) => fitted(text, wide ? 21 : 20)).join('');
  const satellites = [...clock.clockSeconds.keys()];
  const systems = sortedUnique(satellites.map((satellite) => satellite[0]));
  const created = provenance.created.toISOString().slice(0, 19).replace(/[-:]/g, '').replace('T', ' ');
  const { antennaModel, stations } = clock;
  const sites = [...(stations?.sites ?? [])].filter(([name]) => stations?.clockSeconds.has(name));
  const siteText = ([name, { identifier, meters }]: [string, ListedStation]): string =>
    `${fitted(name, widthOf(layout.name))} ${fitted(identifier, widthOf(layout.identifier))}${meters.map((coordinate) => fixed(Math.round(1000 * coordinate), 11)).join(' ')}`;

  return [
    line(cells(wide ? version : version.padStart(9), 'C', systems.length > 1 ? 'M' : systems[0]), LABELS.version),
    line(cells(provenance.program, provenance.agency, `${created} UTC`), 'PGM / RUN BY / DATE'),
    ...commentsWithContact(provenance).map((comment) => line(comment, LABELS.comment)),
    line('   GPS', LABELS.timeSystem),
    line(fixed(leapSeconds(clock.day), 6), wide ? 'LEAP SECONDS GNSS' : 'LEAP SECONDS'),
    // PRIDE PPP-AR takes the name of its ANTEX file from columns 21 to 34, which in 3.04 would cut the extension.
    ...(antennaModel ? systems : []).map((system) => {
      const program = fitted(`${system.padEnd(wide ? 3 : 2)}${provenance.program}`, layout.antennaModel[0] - 2);
      return line(`${program} ${antennaModel ?? ''}${wide ? '' : '.atx'}`, LABELS.antennaModel);
    }),
    line(stations ? '     2    AR    AS' : '     1    AS', '# / TYPES OF DATA'),
    line(`${fitted(provenance.agency, 3)}  ${provenance.program}`, 'ANALYSIS CENTER'),
    // The time scale is a combination's, and no single clock's.
    ...(stations ? [line(fixed(0, 6), '# OF CLK REF')] : []),
    line(`${fixed(sites.length, 6)}    ${clock.frame ?? ''}`, LABELS.stationCount),
    ...sites.map((site) => line(siteText(site), LABELS.station)),
    line(fixed(satellites.length, 6), '# OF SOLN SATS'),
    ...chunks(satellites, layout.satellitesPerLine).map((names) => line(names.join(' '), 'PRN LIST')),
    ...(lanes ? widelaneLines(lanes) : []).map((text) => line(text, LABELS.comment)),
    line('', LABELS.end),
  ];
}

function widelaneLines({ day, records }: LaneProduct): string[] {
  return records.map(({ satellite, cycles, start, bands = '' }) => {
    const noon = calendarText({ day, seconds: start + DAY_SECONDS / 2 }, 6);
    return `WL ${satellite} ${noon}  1${fixed(-cycles, 16, 6)}  ${bands.replace(/\d/g, '0$&')}`;
  });
}
