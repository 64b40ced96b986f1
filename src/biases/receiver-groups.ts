import type { Satellite } from '../gnss/satellites.js';
import { isPhase } from '../gnss/signals.js';
import type { Day } from '../gnss/time.js';
import { groupBy, sortedUnique } from '../math/collections.js';
import type { GroupMember, Osb } from '../products/bias.js';
import type { CenterProducts } from '../products/center.js';
import type { Observations } from '../products/observations.js';
import { stationCodeOf } from '../products/station-names.js';
import { recordsOn } from '../products/timeline.js';

/** The group of a make of receivers: `@SEPT` for SEPT POLARX5. The IGS's names begin with the make. */
export function groupOfMake(receiver = ''): string | undefined {
  const make = /^[A-Z0-9_-]{1,8}/.exec(receiver.trim().toUpperCase())?.[0];
  return make && `@${make}`;
}

/**
 * The group whose biases hold for a station in a system: the one that lists the station with this receiver, or else
 * the only one with its type of receiver, or else the one named after its make.
 */
export function receiverGroupOf(
  members: readonly GroupMember[],
  { station, receiver = '' }: Pick<Observations, 'station' | 'receiver'>,
  system: string,
): string | undefined {
  const inSystem = members.filter((member) => system.startsWith(member.system));
  const ofType = inSystem.filter((member) => member.receiver === receiver.trim());
  const listed = ofType.filter(
    (member) => member.station && [station, stationCodeOf(station)].includes(member.station.toUpperCase()),
  );
  const ofMake = inSystem.filter(({ group }) => group === groupOfMake(receiver));
  const groups = sortedUnique(
    [listed, ofType, ofMake].find(({ length }) => length > 0)?.map(({ group }) => group) ?? [],
  );
  return groups.length === 1 ? groups[0] : undefined;
}

/** By group, a satellite's OSBs. They hold only with the phase biases of their own file. */
export function groupRecordsOf({ biases = [] }: CenterProducts, satellite: Satellite, day: Day): Map<string, Osb[]> {
  if (!biases.some(({ groupMembers }) => groupMembers)) return new Map();
  const source = biases.find((product) =>
    recordsOn(day, product).some((record) => record.satellite[0] === satellite[0] && isPhase(record.signal)),
  );
  const records = (source?.others ?? []).filter(
    (record) => record.satellite === satellite && record.type === 'OSB' && record.station?.startsWith('@'),
  );
  return groupBy(recordsOn(day, { day: source?.day ?? day, records }), ({ station = '' }) => station);
}
