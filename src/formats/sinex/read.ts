import { dayOfGpsWeek } from '../../gnss/time.js';
import { keep, limit } from '../../limits.js';
import { getOrCreate } from '../../math/collections.js';
import { vectorFrom } from '../../math/vector.js';
import type { Assignment } from '../../products/bias.js';
import type { Contents } from '../contents.js';
import type { Scanner } from '../text/scanner.js';
import { parseInterval, walkBlocks } from '../text/sinex.js';

const PRN = { svn: [2, 5], start: [7, 20], end: [22, 35], prn: [37, 39] } as const;
const ESTIMATE = { type: [8, 13], site: [15, 18], value: [48, 68] } as const;

/** Reads from SINEX which vehicle had which PRN, and the stations' coordinates. */
export function readSinex(scanner: Scanner): Contents {
  scanner.next();
  const version = scanner.words()[1];
  const day = dayOfGpsWeek(0, 0);
  const records: Assignment[] = [];
  const sites = new Map<string, number[]>();
  walkBlocks(scanner, '%ENDSNX', (block) => {
    if (scanner.startsWith('*')) return;
    if (block === 'SOLUTION/ESTIMATE') {
      const type = scanner.field(ESTIMATE.type);
      if (type === 'VELX') scanner.note('velocity passed over: the coordinates are taken as they are', true);
      const axis = ['STAX', 'STAY', 'STAZ'].indexOf(type);
      if (axis < 0) return;
      const position = getOrCreate(sites, scanner.field(ESTIMATE.site).toUpperCase(), () => [NaN, NaN, NaN]);
      limit('records', 3 * sites.size);
      if (!Number.isNaN(position[axis])) scanner.note('earlier solution of a station passed over');
      position[axis] = scanner.number(ESTIMATE.value);
      if (Number.isNaN(position[axis])) scanner.skip('unreadable coordinate');
    }
    if (block !== 'SATELLITE/PRN') return;
    const svn = scanner.field(PRN.svn);
    const satellite = scanner.satellite(PRN.prn[0]);
    const interval = parseInterval(day, scanner.field(PRN.start), scanner.field(PRN.end));
    if (satellite && interval && /^[A-Z]\d{3}$/.test(svn)) keep(records, { satellite, svn, ...interval });
    else scanner.skip('unreadable vehicle, PRN or interval');
  });
  const coordinates = new Map(
    [...sites].filter(([, xyz]) => xyz.every(Number.isFinite)).map(([site, xyz]) => [site, vectorFrom((i) => xyz[i])]),
  );
  for (let i = coordinates.size; i < sites.size; i++) scanner.note('station skipped: it lacks a coordinate', true);
  if (records.length + coordinates.size === 0)
    scanner.fail(
      'wrong-kind',
      'this SINEX has no SATELLITE/PRN block and no coordinates',
      'Of SINEX, only those are read.',
    );
  return {
    version,
    metadata: records.length > 0 ? { day, records } : undefined,
    coordinates: coordinates.size > 0 ? coordinates : undefined,
  };
}
