import { DAY_SECONDS, leapSeconds } from '../../gnss/time.js';
import { chunks, sortedUnique } from '../../math/collections.js';
import type { LaneProduct } from '../../products/bias.js';
import type { ClockProduct } from '../../products/clock.js';
import { BLANK, LINE_FEED, ZERO } from '../text/ascii.js';
import { calendarText, fitted, linesToBytes, widthOf, type Provenance } from '../text/columns.js';
import { EXPONENTIAL_WIDTH, fixed, viewOf, writeExponential } from '../text/numbers.js';
import { LABELS, LAYOUTS, type ClockVersion } from './layout.js';

export interface ClockWriteOptions {
  version?: ClockVersion;
  /** Widelane biases of a phase clock, for the header, as CNES/CLS gives them. */
  lanes?: LaneProduct;
}

export function writeRinexClock(clock: ClockProduct, provenance: Provenance, options: ClockWriteOptions = {}): Buffer {
  const { version = '3.00', lanes } = options;
  const header = linesToBytes(headerLines(clock, provenance, version, lanes));
  const nameWidth = widthOf(LAYOUTS[version].name);
  const rows = [...clock.clockSeconds].map(([satellite, values]) => ({
    name: Buffer.from(`AS ${fitted(satellite, nameWidth)} `),
    values,
    sigmas: clock.sigmaSeconds?.get(satellite),
  }));

  const bytes = Buffer.alloc(header.length + rows.length * clock.epochs.length * (nameWidth + 76), BLANK);
  let at = header.copy(bytes);
  clock.epochs.forEach((seconds, index) => {
    at = writeEpoch(bytes, at, rows, index, Buffer.from(calendarText({ day: clock.day, seconds }, 6)));
  });
  return bytes.subarray(0, at);
}

interface Row {
  name: Buffer;
  values: Float64Array;
  sigmas?: Float64Array;
}

/** Returns where the next epoch begins. */
function writeEpoch(bytes: Buffer, at: number, rows: readonly Row[], index: number, epoch: Buffer): number {
  const view = viewOf(bytes);
  for (const { name, values, sigmas } of rows) {
    if (Number.isNaN(values[index])) continue;
    const sigma = sigmas ? sigmas[index] : NaN;
    bytes.set(name, at);
    bytes.set(epoch, (at += name.length));
    bytes[(at += epoch.length + 2)] = ZERO + (Number.isNaN(sigma) ? 1 : 2);
    writeExponential(view, (at += 4), values[index]);
    if (!Number.isNaN(sigma)) writeExponential(view, (at += EXPONENTIAL_WIDTH + 1), sigma);
    at += EXPONENTIAL_WIDTH;
    bytes[at++] = LINE_FEED;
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
  const { antennaModel } = clock;

  return [
    line(cells(wide ? version : version.padStart(9), 'C', systems.length > 1 ? 'M' : systems[0]), LABELS.version),
    line(cells(provenance.program, provenance.agency, `${created} UTC`), 'PGM / RUN BY / DATE'),
    ...provenance.comments.map((comment) => line(comment, LABELS.comment)),
    line('   GPS', LABELS.timeSystem),
    line(fixed(leapSeconds(clock.day), 6), wide ? 'LEAP SECONDS GNSS' : 'LEAP SECONDS'),
    // PRIDE PPP-AR takes the name of its ANTEX file from columns 21 to 34, which in 3.04 would cut the extension.
    ...(antennaModel ? systems : []).map((system) => {
      const program = fitted(`${system.padEnd(wide ? 3 : 2)}${provenance.program}`, layout.antennaModel[0] - 2);
      return line(`${program} ${antennaModel ?? ''}${wide ? '' : '.atx'}`, LABELS.antennaModel);
    }),
    line('     1    AS', '# / TYPES OF DATA'),
    line(`${fitted(provenance.agency, 3)}  ${provenance.program}`, 'ANALYSIS CENTER'),
    line(`     0    ${clock.frame ?? ''}`, '# OF SOLN STA / TRF'),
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
