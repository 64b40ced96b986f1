import { PhasecombError } from '../errors.js';
import { LIMITS, tooLarge } from '../limits.js';
import { readAntex } from './antex/read.js';
import { readBiasSinex } from './bias-sinex/read.js';
import { isTableHeader, readBiasTable } from './bias-table/read.js';
import { BLQ_ROW, readBlq } from './blq/read.js';
import { readCodeDcb } from './code-dcb/read.js';
import type { Contents, ReadOptions } from './contents.js';
import { ELIMSAT_LINE, readElimsat } from './elimsat/read.js';
import { ERP_HEADING, readErp } from './erp/read.js';
import { readFcb } from './fcb/read.js';
import { FRAME_SUMMARY_TITLE, readFrameSummary } from './frame-summary/read.js';
import { readIonex } from './ionex/read.js';
import { readOrbex } from './orbex/read.js';
import { refuse } from './other-files.js';
import { readRinexClock } from './rinex-clock/read.js';
import { readRinexObservations } from './rinex-obs/read.js';
import { readSinex } from './sinex/read.js';
import { readSp3 } from './sp3/read.js';
import { LINE_FEED } from './text/ascii.js';
import { decode } from './text/decode.js';
import { Scanner, type Oddity } from './text/scanner.js';
import { FETCH_AGAIN, type Compression } from './text/unpack.js';
import { readWlpb } from './wlpb/read.js';
import { readWsb } from './wsb/read.js';

/** A dense format is limited by what it holds, and any other by its lines. */
const FORMATS = [
  {
    name: 'RINEX clock',
    firstLine: /^ *\d(\.\d*)? +C(?!OMPACT).*RINEX VERSION \/ TYPE/i,
    read: readRinexClock,
    dense: true,
  },
  { name: 'SP3', firstLine: /^#[a-d][PV ]\d{4}/, read: readSp3, dense: true },
  { name: 'Bias-SINEX', firstLine: /^%=BIA/, read: readBiasSinex },
  { name: 'CNES/CLS widelane table', firstLine: /^# *Wide Lane/i, read: readWsb },
  { name: 'SGG FCB', firstLine: /^ *\d\.\d+ *FCB DATA/, read: readFcb },
  { name: 'SINEX', firstLine: /^%=SNX/, read: readSinex, dense: true },
  {
    name: 'RINEX observation',
    firstLine: /^ *\d(\.\d*)? +(O.*RINEX VERSION \/ TYPE|COMPACT RINEX)/i,
    read: readRinexObservations,
    dense: true,
  },
  { name: 'IONEX', firstLine: /IONEX VERSION \/ TYPE$/, read: readIonex },

  { name: 'ORBEX', firstLine: /^%=ORBEX/, read: readOrbex, dense: true },
  { name: 'BLQ', firstLine: /^\$\$/, read: readBlq },
  { name: 'ANTEX', firstLine: /ANTEX VERSION( \/ SYST)?$/, read: readAntex },
  // These may have no title, and begin with comments.
  { name: 'CODE DCB', anyLine: /\bDCB SOLUTION\b|^DIFFERENTIAL \(..-..\) CODE BIASES/, read: readCodeDcb },
  { name: 'IGS SINEX summary', anyLine: FRAME_SUMMARY_TITLE, read: readFrameSummary },
  { name: 'BLQ', anyLine: BLQ_ROW, read: readBlq },
  { name: 'ERP', anyLine: ERP_HEADING, read: readErp },
  { name: 'JPL wlpb list', anyLine: /^\s*[A-Z]{3}\d+\s+\S+\s+WideCode_/, read: readWlpb },
  { name: 'bias table', anyLine: { test: isTableHeader }, read: readBiasTable },
  { name: 'CNES/CLS list of unfixed satellites', anyLine: ELIMSAT_LINE, read: readElimsat },
] as const;

const OPENING_BYTES = 8192;

export interface ProductFile extends Contents {
  format: (typeof FORMATS)[number]['name'];
  compression: Compression;
  oddities: Oddity[];
}

/** Reads a product of any supported format, recognized by its content. `file` names it in errors. */
export function readProduct(bytes: Uint8Array, file = 'input', options?: ReadOptions): ProductFile {
  const { text, compression } = decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), file);
  const format = formatOf(text, file);
  if (!('dense' in format)) limitLines(text, file);
  const scanner = new Scanner(text, file);
  try {
    return { ...format.read(scanner, options), format: format.name, compression, oddities: scanner.oddities };
  } catch (error) {
    // A limit is met where the file and the line are not known.
    if (error instanceof PhasecombError && !error.details.file)
      scanner.fail(error.code, error.problem, error.details.hint);
    throw error;
  }
}

/** The format of a file, without reading its records. */
export const formatNameOf = (bytes: Buffer, file: string): ProductFile['format'] =>
  formatOf(decode(bytes, file).text, file).name;

function formatOf(text: Buffer, file: string): (typeof FORMATS)[number] {
  const opening = new Scanner(text.subarray(0, OPENING_BYTES), file);
  if (!opening.next()) throw new PhasecombError('truncated', 'the file is empty', { file, hint: FETCH_AGAIN });
  const lines = opening.bytes.toString('latin1').split('\n');
  return (
    FORMATS.find((format) =>
      'firstLine' in format ? format.firstLine.test(opening.text()) : lines.some((line) => format.anyLine.test(line)),
    ) ?? refuse(opening, [...new Set(FORMATS.map(({ name }) => name))])
  );
}

/** Counting the lines first makes the refusal quick. */
function limitLines(text: Buffer, file: string): void {
  if (text.length <= LIMITS.lines) return;
  for (let count = 1, at = text.indexOf(LINE_FEED); at >= 0; count++, at = text.indexOf(LINE_FEED, at + 1))
    if (count > LIMITS.lines) throw tooLarge('lines', file);
}
