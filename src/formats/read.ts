import { PhasecombError } from '../errors.js';
import { readBiasSinex } from './bias-sinex/read.js';
import type { Contents } from './contents.js';
import { readFcb } from './fcb/read.js';
import { readRinexClock } from './rinex-clock/read.js';
import { readSatelliteMetadata } from './satellite-metadata/read.js';
import { readSp3 } from './sp3/read.js';
import { decode, FETCH_AGAIN, type Compression } from './text/decode.js';
import { Scanner, type Oddity } from './text/scanner.js';
import { readWsb } from './wsb/read.js';

const FORMATS = [
  { name: 'RINEX clock', firstLine: /^ *\d\.\d+ +C.*RINEX VERSION \/ TYPE/i, read: readRinexClock },
  { name: 'SP3', firstLine: /^#[a-d][PV ]\d{4}/, read: readSp3 },
  { name: 'Bias-SINEX', firstLine: /^%=BIA/, read: readBiasSinex },
  { name: 'CNES/CLS widelane table', firstLine: /^# *Wide Lane/i, read: readWsb },
  { name: 'SGG FCB', firstLine: /^ *\d\.\d+ +FCB DATA/, read: readFcb },
  { name: 'satellite metadata SINEX', firstLine: /^%=SNX/, read: readSatelliteMetadata },
] as const;

export interface ProductFile extends Contents {
  format: (typeof FORMATS)[number]['name'];
  compression: Compression;
  oddities: Oddity[];
}

/** Reads a product of any supported format, recognized by its content. `file` names it in errors. */
export function readProduct(bytes: Uint8Array, file = 'input'): ProductFile {
  const { text, compression } = decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), file);
  const opening = new Scanner(text.subarray(0, 1024), file);
  if (!opening.next()) throw new PhasecombError('truncated', 'the file is empty', { file, hint: FETCH_AGAIN });
  const format = FORMATS.find(({ firstLine }) => firstLine.test(opening.text()));
  if (!format) {
    if (/^\s*</.test(opening.text())) opening.fail('unknown-format', 'this is a web page, perhaps a login form');
    const known = FORMATS.map(({ name }) => name).join(', ');
    return opening.fail('unknown-format', 'the first line is of no known format', `Known are: ${known}.`);
  }
  const scanner = new Scanner(text, file);
  return { ...format.read(scanner), format: format.name, compression, oddities: scanner.oddities };
}
