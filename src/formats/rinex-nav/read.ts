import { parseSatellite } from '../../gnss/satellites.js';
import { epochOf, fullYear } from '../../gnss/time.js';
import type { EphemerisMessage } from '../../products/stream.js';
import { type Oddity, Scanner } from '../text/scanner.js';
import { ephemerisOf, FEWEST_LINES, type NavigationRecord } from './record.js';

/** The version, the file's type, and the system. RINEX 2 has a type for each system. */
const FIRST_LINE = /^\s*(\d)(?:\.\d*)?\s+(N|[A-Z](?=.*NAV))(.*)RINEX VERSION \/ TYPE/i;
/** A satellite, which RINEX 2 gives no letter, and an epoch, whose seconds have a tenth there. */
const OPENING = /^\s*([A-Z]?) ?(\d{1,3})((?:\s+\d{1,4}){5}\s+\d\d?(?:\.\d)?)/i;
/** In RINEX 4: the kind of record, the satellite, and the message. */
const LABEL = /^> *(\w+) +(\w+) +(\w+)/;
/** The messages that corrections refer to, and F/NAV, which must be told from I/NAV. */
const MESSAGES = ['G LNAV', 'E INAV', 'E FNAV', 'C D1', 'C D2'];

export const isNavigation = (text: Buffer): boolean => FIRST_LINE.test(text.toString('latin1', 0, 200));

/** Reads a header from its first line, and gives the system of records that name none. */
function readHeader(scanner: Scanner): { version: number; system: string } {
  const [, version = '', type = '', rest = ''] = FIRST_LINE.exec(scanner.text().toUpperCase()) ?? [];
  if (!['2', '3', '4'].includes(version))
    scanner.fail('unknown-format', 'this is no navigation file of RINEX 2, 3 or 4', 'Convert it to one of those.');
  while (!/END OF HEADER/i.test(scanner.text())) if (!scanner.next()) scanner.cut('in its header');
  const ofType = new Map(Object.entries({ G: 'R', H: 'S', L: 'E' })).get(type) ?? type;
  return { version: Number(version), system: type === 'N' ? (/\s([A-Z])(:|\s|$)/.exec(rest)?.[1] ?? 'G') : ofType };
}

/** The records of GPS, Galileo and BeiDou. A record ends where the next begins, since systems and versions differ in its length. */
function* recordsIn(scanner: Scanner): Generator<NavigationRecord> {
  scanner.next();
  let header = readHeader(scanner);
  let record: NavigationRecord | undefined;
  let label: { satellite: string; message: string } | undefined;
  let isPassedOver = false;
  const passOver = (what: string): void => {
    scanner.note(`${what}, which are not used`);
    isPassedOver = true;
  };

  while (scanner.next()) {
    const text = scanner.text();
    const opening = OPENING.exec(text);
    if (!opening && /^\s*[-+.\d]/.test(text) && !/RINEX VERSION/i.test(text)) {
      if (record) record.lines.push(text);
      else if (!isPassedOver) scanner.skip('a line of numbers without a satellite and epoch');
      continue;
    }
    if (record) yield record;
    record = undefined;

    if (/RINEX VERSION/i.test(text)) {
      // Files that were joined may each begin with a byte-order mark.
      if (scanner.startsWith('\xef\xbb\xbf')) scanner.start += 3;
      [header, label, isPassedOver] = [readHeader(scanner), undefined, false];
    } else if (text.startsWith('>')) {
      const [, kind = '', satellite = '', message = ''] = LABEL.exec(text.toUpperCase()) ?? [];
      [label, isPassedOver] = [{ satellite, message }, false];
      if (!kind) scanner.skip('its first line is unreadable');
      else if (kind !== 'EPH') passOver(`${kind} records`);
      else if (!MESSAGES.includes(`${satellite[0]} ${message}`))
        passOver(`${message} ephemerides of system ${satellite[0]}`);
    } else if (label && isPassedOver) continue;
    else if (opening) {
      const system = opening[1].toUpperCase() || header.system;
      const satellite = parseSatellite(system + opening[2].padStart(2));
      const [year, ...rest] = opening[3].trim().split(/\s+/).map(Number);
      const epoch = epochOf([fullYear(year), ...rest]);
      isPassedOver = true;
      if (system !== 'G' && system !== 'E' && system !== 'C') passOver(`ephemerides of system ${system}`);
      else if (!satellite || !epoch) scanner.skip('its satellite or epoch is unreadable');
      else if (header.version === 4 && label?.satellite !== satellite) scanner.skip('no EPH line names its satellite');
      else
        record = {
          system,
          satellite,
          epoch,
          message: label?.message,
          line: scanner.line,
          indent: header.version === 2 && !opening[1] ? 3 : 4,
          lines: [' '.repeat(opening[0].length) + text.slice(opening[0].length)],
        };
      label = undefined;
    } else {
      scanner.note('a line that is no part of a record', true);
      isPassedOver = false;
    }
  }
  if (record && record.lines.length < FEWEST_LINES + Number(scanner.unterminated)) scanner.cut('in an ephemeris');
  if (record) yield record;
}

/** The GPS, Galileo and BeiDou ephemerides of a navigation file of RINEX 2, 3 or 4, or of several that were joined. */
export function readNavigation(text: Buffer, file: string): { ephemerides: EphemerisMessage[]; oddities: Oddity[] } {
  const scanner = new Scanner(text, file);
  const ephemerides: EphemerisMessage[] = [];
  for (const record of recordsIn(scanner)) {
    const ephemeris = ephemerisOf(record, (what) => {
      scanner.note(what, false, record.line);
    });
    if (typeof ephemeris === 'string') scanner.note(`ephemeris skipped: ${ephemeris}`, true, record.line);
    else if (ephemeris.isFnav) scanner.note('F/NAV ephemerides, which are not used', false, record.line);
    else ephemerides.push(ephemeris);
  }
  if (ephemerides.length === 0)
    scanner.note(
      'none of its ephemerides is of use: corrections refer to GPS LNAV, Galileo I/NAV and BeiDou D1 and D2',
      true,
      1,
    );
  return { ephemerides, oddities: scanner.oddities };
}
