/** The block that assigns receivers to groups (Schaer 2016, section 4). */
import type { Day } from '../../gnss/time.js';
import { groupBy, sortedUnique } from '../../math/collections.js';
import type { GroupMember } from '../../products/bias.js';
import { fitted, placeFields } from '../text/columns.js';
import { Scanner } from '../text/scanner.js';
import { parseInterval, timeTag } from '../text/sinex.js';

const COLUMNS = {
  station: [2, 10],
  system: [12, 12],
  group: [14, 22],
  start: [24, 37],
  end: [39, 52],
  receiver: [54, 73],
} as const;
const RULER = '*STATION__ C GROUP____ DATA_START____ DATA_END______ RECEIVER_TYPE_______ RECEIVER_FIRMWARE___';

/** Undefined for a line that only names a station's receiver. */
export function readGroupMember(scanner: Scanner, day: Day): GroupMember | string | undefined {
  const group = scanner.field(COLUMNS.group);
  if (!group.startsWith('@')) return undefined;
  const interval = parseInterval(day, scanner.field(COLUMNS.start), scanner.field(COLUMNS.end));
  if (!interval) return 'unreadable interval of a receiver group';
  const [station, system, receiver] = [COLUMNS.station, COLUMNS.system, COLUMNS.receiver].map((columns) =>
    scanner.field(columns),
  );
  return { station, system, group, receiver, ...interval };
}

export const groupMemberLines = (day: Day, members: readonly GroupMember[]): string[] => [
  RULER,
  ...members.map(({ station, system, group, start, end, receiver }) =>
    placeFields([
      [COLUMNS.station, fitted(station, 9)],
      [COLUMNS.system, system],
      [COLUMNS.group, group],
      [COLUMNS.start, timeTag({ day, seconds: start })],
      [COLUMNS.end, timeTag({ day, seconds: end })],
      [COLUMNS.receiver, fitted(receiver, 20)],
    ]).trimEnd(),
  ),
  ...Array.from(
    groupBy(members, ({ system, group }) => `${system.padEnd(1)} ${group.padEnd(9)}`),
    ([name, inGroup]) =>
      fitted(`*LEGEND:   ${name} ${sortedUnique(inGroup.map(({ receiver }) => receiver)).join(', ')}`, 137).trimEnd(),
  ),
];
