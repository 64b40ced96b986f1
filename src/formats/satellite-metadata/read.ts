import { dayOfGpsWeek } from '../../gnss/time.js';
import type { Assignment } from '../../products/bias.js';
import type { Contents } from '../contents.js';
import type { Scanner } from '../text/scanner.js';
import { parseInterval, walkBlocks } from '../text/sinex.js';

const PRN = { svn: [2, 5], start: [7, 20], end: [22, 35], prn: [37, 39] } as const;

/** Reads which vehicle had which PRN from the IGS satellite metadata SINEX. */
export function readSatelliteMetadata(scanner: Scanner): Contents {
  scanner.next();
  const version = scanner.words()[1];
  const day = dayOfGpsWeek(0, 0);
  const records: Assignment[] = [];
  walkBlocks(scanner, '%ENDSNX', (block) => {
    if (block !== 'SATELLITE/PRN' || scanner.startsWith('*')) return;
    const svn = scanner.field(PRN.svn);
    const satellite = scanner.satellite(PRN.prn[0]);
    const interval = parseInterval(day, scanner.field(PRN.start), scanner.field(PRN.end));
    if (satellite && interval && /^[A-Z]\d{3}$/.test(svn)) records.push({ satellite, svn, ...interval });
    else scanner.skip('unreadable vehicle, PRN or interval');
  });
  if (records.length === 0)
    scanner.fail('wrong-kind', 'this SINEX has no SATELLITE/PRN block', 'Of SINEX, only satellite metadata are read.');
  return { version, metadata: { day, records } };
}
