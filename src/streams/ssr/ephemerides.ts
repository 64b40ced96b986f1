import type { Satellite } from '../../gnss/satellites.js';
import { DAY_SECONDS, type GpsSeconds, gpsSecondsOf, today, WEEK_SECONDS } from '../../gnss/time.js';
import { getOrCreate, maxBy } from '../../math/collections.js';
import { type Broadcast, type EphemerisMessage, type Sender, TIME_ORIGINS } from '../../products/stream.js';

/** Beyond this an ephemeris is not corrected any more, and its issue number may be another's. */
export const VALID_SECONDS = 4 * 3600;
export const GPS_WEEK_MODULUS = 1024;

/** The issue of data by which corrections name an ephemeris. IGS SSR has room for the last eight bits alone. */
export function issueOf({ system, elements }: Broadcast, format: Sender['format']): number {
  const issue = system === 'C' ? Math.floor(elements.toe / 720) % 240 : elements.issue;
  return format === 'igs' ? issue % 256 : issue;
}

/** The instant nearest to `near` that is so many seconds into a week. */
export const inWeekOf = (near: GpsSeconds, secondsOfWeek: number): GpsSeconds =>
  secondsOfWeek + WEEK_SECONDS * Math.round((near - secondsOfWeek) / WEEK_SECONDS);

/** `near` settles GPS's week, which repeats every twenty years. */
export function placed(message: EphemerisMessage, near: GpsSeconds): Broadcast {
  const { system, elements } = message;
  const { week, seconds } = TIME_ORIGINS[system];
  let toe = (week + elements.week) * WEEK_SECONDS + seconds + elements.toe;
  const era = GPS_WEEK_MODULUS * WEEK_SECONDS;
  if (system === 'G') toe += era * Math.round((near - toe) / era);
  // Some senders give the week of transmission, which is still the old one for a week's first ephemeris.
  if (elements.toe < VALID_SECONDS && Math.abs(toe + WEEK_SECONDS - near) < VALID_SECONDS) toe += WEEK_SECONDS;
  return { ...message, toe, toc: inWeekOf(toe, elements.toc + seconds) };
}

/** Where nothing tells the time, GPS's week number is taken to be of the last twenty years. */
export const placedRecently = (message: EphemerisMessage): Broadcast =>
  placed(message, gpsSecondsOf(today()) - 510 * WEEK_SECONDS);

/**
 * A recording's ephemerides, each with the week of its toe. A week's first ones may have the week of transmission, which shows
 * beside the last ephemeris before them that leaves no doubt, or else the first in the recording or among the `others`.
 */
export function withWeekOfToe(
  messages: readonly EphemerisMessage[],
  others: readonly EphemerisMessage[],
): EphemerisMessage[] {
  const isSure = ({ elements }: EphemerisMessage): boolean => elements.toe >= VALID_SECONDS;
  let sure = messages.find(isSure) ?? others.find(isSure);
  return messages.map((message) => {
    if (isSure(message)) return (sure = message);
    const ageSeconds = sure ? placedRecently(sure).toe - placedRecently(message).toe : 0;
    if (Math.abs(ageSeconds - WEEK_SECONDS) > DAY_SECONDS) return message;
    const week = (message.elements.week + 1) % (message.system === 'G' ? GPS_WEEK_MODULUS : Infinity);
    return { ...message, elements: { ...message.elements, week } };
  });
}

/** The ephemerides of all streams. Superseded ones are kept, since each center changes over in its own time. */
export class Ephemerides {
  private readonly bySatellite = new Map<Satellite, Broadcast[]>();

  get isEmpty(): boolean {
    return this.bySatellite.size === 0;
  }

  add(message: EphemerisMessage, near: GpsSeconds): void {
    if (message.isFnav) return;
    const broadcast = placed(message, near);
    const broadcasts = getOrCreate(this.bySatellite, message.satellite, () => []);
    const known = broadcasts.findIndex(
      ({ toe, elements }) => toe === broadcast.toe && elements.issue === message.elements.issue,
    );
    if (known < 0) broadcasts.push(broadcast);
    else if (broadcasts[known].elements.health !== message.elements.health) broadcasts[known] = broadcast;
  }

  find(satellite: Satellite, issue: number, format: Sender['format'], time: GpsSeconds): Broadcast | undefined {
    // Some senders count BeiDou's time on through the weeks, which adds 120 in every other one.
    const modulus = satellite.startsWith('C') ? 120 : Infinity;
    const named = (this.bySatellite.get(satellite) ?? []).filter(
      (broadcast) =>
        Math.abs(time - broadcast.toe) <= VALID_SECONDS && (issueOf(broadcast, format) - issue) % modulus === 0,
    );
    return maxBy(named, ({ toe }) => -Math.abs(time - toe));
  }

  forgetBefore(time: GpsSeconds): void {
    for (const [satellite, broadcasts] of this.bySatellite)
      if (broadcasts.some(({ toe }) => toe < time - VALID_SECONDS))
        this.bySatellite.set(
          satellite,
          broadcasts.filter(({ toe }) => toe >= time - VALID_SECONDS),
        );
  }
}
