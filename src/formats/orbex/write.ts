import { epochOfWallClock, fieldsOf, zeroPad, type Epoch } from '../../gnss/time.js';
import type { AttitudeProduct } from '../../products/attitude.js';
import { samplingSeconds } from '../../products/timeline.js';
import { fitted, linesToBytes, type Provenance } from '../text/columns.js';
import { fixed } from '../text/numbers.js';

function timeText(epoch: Epoch, decimals: number): string {
  const [year, ...rest] = fieldsOf(epoch);
  const seconds = rest[4].toFixed(decimals).padStart(decimals > 0 ? decimals + 3 : 2, '0');
  return [year, ...rest.slice(0, 4).map((field) => zeroPad(field, 2)), seconds].join(' ');
}

/** ORBEX 0.09 with attitude records. */
export function writeOrbex({ day, epochs, quaternions, frame = '' }: AttitudeProduct, provenance: Provenance): Buffer {
  const created = epochOfWallClock(provenance.created);
  const description = {
    DESCRIPTION: provenance.comments.at(0) ?? 'Satellite attitude',
    CREATED_BY: `${provenance.agency} ${provenance.program}`,
    CREATION_DATE: timeText({ ...created, seconds: Math.floor(created.seconds) }, 0),
    INPUT_DATA: 'ORBIT',
    CONTACT: provenance.agency,
    TIME_SYSTEM: 'GPS',
    START_TIME: timeText({ day, seconds: epochs[0] }, 12),
    END_TIME: timeText({ day, seconds: epochs[epochs.length - 1] }, 12),
    EPOCH_INTERVAL: fixed(samplingSeconds(epochs), 9, 3),
    COORD_SYSTEM: frame,
    FRAME_TYPE: 'ECEF',
    LIST_OF_REC_TYPES: 'ATT',
  };
  const epochBytes = (seconds: number, t: number): Buffer => {
    const records = [...quaternions]
      .filter(([, [scalar]]) => !Number.isNaN(scalar[t]))
      .map(
        ([satellite, series]) =>
          ` ATT ${satellite}${'4'.padStart(15)}${series.map((own) => fixed(own[t], 20, 16)).join('')}`,
      );
    return linesToBytes([`## ${timeText({ day, seconds }, 12)} ${fixed(records.length, 3)}`, ...records]);
  };
  return Buffer.concat([
    linesToBytes([
      '%=ORBEX  0.09',
      '%%',
      '+FILE/DESCRIPTION',
      ...Object.entries(description).map(([key, value]) => ` ${key.padEnd(20)}${fitted(value, 99)}`.trimEnd()),
      '-FILE/DESCRIPTION',
      '+SATELLITE/ID_AND_DESCRIPTION',
      ...Array.from(quaternions.keys(), (satellite) => ` ${satellite}`),
      '-SATELLITE/ID_AND_DESCRIPTION',
      '+EPHEMERIS/DATA',
      '* Quaternions from the Earth-fixed to the body frame, scalar first',
    ]),
    ...Array.from(epochs, epochBytes),
    linesToBytes(['-EPHEMERIS/DATA', '%END_ORBEX']),
  ]);
}
