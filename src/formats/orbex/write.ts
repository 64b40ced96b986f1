import { epochOfWallClock, fieldsOf, zeroPad, type Epoch } from '../../gnss/time.js';
import type { AttitudeProduct } from '../../products/attitude.js';
import { samplingSeconds } from '../../products/timeline.js';
import { LINE_FEED } from '../text/ascii.js';
import { fitted, linesToBytes, satelliteField, type Provenance } from '../text/columns.js';
import { fixed } from '../text/numbers.js';
import { joined, type Pieces, inPieces } from '../text/pieces.js';
import { writeFixed } from '../text/write-numbers.js';

function timeText(epoch: Epoch, decimals: number): string {
  const [year, ...rest] = fieldsOf(epoch);
  const seconds = rest[4].toFixed(decimals).padStart(decimals > 0 ? decimals + 3 : 2, '0');
  return [year, ...rest.slice(0, 4).map((field) => zeroPad(field, 2)), seconds].join(' ');
}

const FIELD = { width: 20, decimals: 16 };
const LINE_BYTES = 104;

/** ORBEX 0.09 with attitude records. */
export const writeOrbex = (attitude: AttitudeProduct, provenance: Provenance): Buffer =>
  joined(orbexPieces(attitude, provenance));

export function orbexPieces({ day, epochs, quaternions, frame = '' }: AttitudeProduct, provenance: Provenance): Pieces {
  const created = epochOfWallClock(provenance.created);
  const description = {
    DESCRIPTION: provenance.comments.at(0) ?? 'Satellite attitude',
    CREATED_BY: `${provenance.agency} ${provenance.program}`,
    CREATION_DATE: timeText({ ...created, seconds: Math.floor(created.seconds) }, 0),
    INPUT_DATA: 'ORBIT',
    CONTACT: provenance.contact ?? provenance.agency,
    TIME_SYSTEM: 'GPS',
    START_TIME: timeText({ day, seconds: epochs[0] }, 12),
    END_TIME: timeText({ day, seconds: epochs[epochs.length - 1] }, 12),
    EPOCH_INTERVAL: fixed(samplingSeconds(epochs), 9, 3),
    COORD_SYSTEM: frame,
    FRAME_TYPE: 'ECEF',
    LIST_OF_REC_TYPES: 'ATT',
  };
  const header = linesToBytes([
    '%=ORBEX  0.09',
    '%%',
    '+FILE/DESCRIPTION',
    ...Object.entries(description).map(([key, value]) => ` ${key.padEnd(20)}${fitted(value, 99)}`.trimEnd()),
    '-FILE/DESCRIPTION',
    ...provenance.comments.slice(1).map((comment) => `* ${fitted(comment, 118).trimEnd()}`),
    '+SATELLITE/ID_AND_DESCRIPTION',
    ...Array.from(quaternions.keys(), (satellite) => ` ${satellite}`),
    '-SATELLITE/ID_AND_DESCRIPTION',
    '+EPHEMERIS/DATA',
    '* Quaternions from the Earth-fixed to the body frame, scalar first',
  ]);
  const rows = Array.from(quaternions, ([satellite, series]) => ({
    start: Buffer.from(` ATT ${satelliteField(satellite)}${'4'.padStart(15)}`),
    series,
  }));
  const writeEpoch = (out: Buffer, at: number, t: number): number => {
    const present = rows.filter(({ series }) => !Number.isNaN(series[0][t]));
    at += out.write(`## ${timeText({ day, seconds: epochs[t] }, 12)} ${fixed(present.length, 3)}\n`, at);
    for (const { start, series } of present) {
      out.set(start, at);
      at = writeQuaternion(out, at + start.length, series, t);
    }
    return at;
  };
  const body = { epochCount: epochs.length, epochBytes: (rows.length + 1) * LINE_BYTES, writeEpoch };
  return inPieces(header, body, '-EPHEMERIS/DATA\n%END_ORBEX\n');
}

function writeQuaternion(out: Buffer, at: number, series: readonly Float64Array[], t: number): number {
  for (let i = 0; i < 4; i++, at += FIELD.width) writeFixed(out, at, series[i][t], FIELD.width, FIELD.decimals);
  out[at] = LINE_FEED;
  return at + 1;
}
