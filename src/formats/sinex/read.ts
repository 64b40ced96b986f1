import { dayOfGpsWeek } from '../../gnss/time.js';
import { keep } from '../../limits.js';
import type { Assignment } from '../../products/bias.js';
import type { Contents } from '../contents.js';
import type { Scanner } from '../text/scanner.js';
import { parseInterval, walkBlocks } from '../text/sinex.js';
import { SolutionReader } from './solutions.js';

const PRN = { svn: [2, 5], start: [7, 20], end: [22, 35], prn: [37, 39] } as const;
const IDENTIFIER = { svn: [2, 5], block: [24, 38] } as const;

/** Reads from SINEX which vehicle had which PRN and is of which block, and the stations' coordinates. */
export function readSinex(scanner: Scanner): Contents {
  scanner.next();
  const version = scanner.words()[1];
  const day = dayOfGpsWeek(0, 0);
  const records: Assignment[] = [];
  const blocks = new Map<string, string>();
  const reader = new SolutionReader(scanner, day);
  walkBlocks(scanner, '%ENDSNX', (block) => {
    if (scanner.startsWith('*')) return;
    if (block === 'SOLUTION/EPOCHS') reader.readSpan();
    if (block === 'SOLUTION/ESTIMATE') reader.readEstimate();
    if (block === 'SATELLITE/IDENTIFIER' && scanner.field(IDENTIFIER.block))
      blocks.set(scanner.field(IDENTIFIER.svn), scanner.field(IDENTIFIER.block));
    if (block !== 'SATELLITE/PRN') return;
    const svn = scanner.field(PRN.svn);
    const satellite = scanner.satellite(PRN.prn[0]);
    const interval = parseInterval(day, scanner.field(PRN.start), scanner.field(PRN.end));
    if (satellite && interval && /^[A-Z]\d{3}$/.test(svn)) keep(records, { satellite, svn, ...interval });
    else scanner.skip('unreadable vehicle, PRN or interval');
  });
  if (scanner.next() && scanner.startsWith('%=SNX'))
    scanner.note('a second SINEX file after the first is skipped', true);
  const solutions = reader.finish();
  const coordinates = new Map(solutions.map(({ site, position }) => [site, position]));
  if (records.length + coordinates.size === 0)
    scanner.fail(
      'wrong-kind',
      'this SINEX has no SATELLITE/PRN block and no coordinates',
      'Of SINEX, only those are read.',
    );
  return {
    version,
    metadata: records.length > 0 ? { day, records, ...(blocks.size > 0 && { blocks }) } : undefined,
    ...(solutions.length > 0 && { coordinates, solutions: { day, records: solutions } }),
  };
}
