/** One ephemeris from its copies in recordings and navigation files. */

import { broadcastClock, broadcastPosition } from '../../geometry/broadcast.js';
import { SPEED_OF_LIGHT } from '../../gnss/signals.js';
import { plus } from '../../math/vector.js';
import { getOrCreate } from '../../math/collections.js';
import type { Broadcast, EphemerisMessage } from '../../products/stream.js';
import { type Finding, type Report, reportTogether } from '../../results/findings.js';
import { GPS_WEEK_MODULUS, issueOf, placedRecently } from './ephemerides.js';

/** More than a file's rounding, and less than the last bit of a broadcast clock. */
const SAME_METERS = 0.01;

interface Version {
  message: EphemerisMessage;
  copies: number;
  /** It came in a message, under a checksum. */
  isReceived: boolean;
}

function agree(a: Broadcast, b: Broadcast): boolean {
  return [a.toe, a.toe + 3600].every(
    (time) =>
      Math.hypot(...plus(broadcastPosition(a, time), broadcastPosition(b, time), -1)) < SAME_METERS &&
      Math.abs(broadcastClock(a, time) - broadcastClock(b, time)) * SPEED_OF_LIGHT < SAME_METERS,
  );
}

/** Corrections name an ephemeris by its issue alone, so of copies that differ only one can be theirs. */
export class EphemerisCopies {
  private readonly versions = new Map<string, Version[]>();

  add(message: EphemerisMessage, isReceived = false): void {
    if (message.isFnav) return;
    const broadcast = placedRecently(message);
    const { week, toe } = message.elements;
    const key = [message.satellite, week % GPS_WEEK_MODULUS, toe, issueOf(broadcast, 'rtcm')].join();
    const versions = getOrCreate(this.versions, key, () => []);
    const same = versions.find((version) => agree(placedRecently(version.message), broadcast));
    if (!same) versions.push({ message, copies: 1, isReceived });
    else {
      same.copies++;
      // The last has the newest health.
      if (isReceived || !same.isReceived) Object.assign(same, { message, isReceived });
    }
  }

  /** Of copies that differ, a received one counts before a file's, and then the only one that is repeated. Else none does. */
  agreed(report: Report): EphemerisMessage[] {
    const findings: Finding[] = [];
    const agreed = [...this.versions.values()].flatMap((versions) => {
      const received = versions.filter(({ isReceived }) => isReceived);
      const candidates = received.length > 0 ? received : versions;
      const best = candidates.length > 1 ? candidates.filter(({ copies }) => copies > 1) : candidates;
      if (versions.length > 1)
        findings.push({
          reason: 'records-skipped',
          satellite: versions[0].message.satellite,
          message: `copies of one ephemeris differ in orbit or clock. ${
            best.length === 1
              ? 'The one that a recording has, or that is repeated, is used'
              : 'None is used, since nothing tells which is right. Add a recording or another navigation file that has it'
          }`,
        });
      return best.length === 1 ? best[0].message : [];
    });
    reportTogether(findings, report);
    return agreed;
  }
}
