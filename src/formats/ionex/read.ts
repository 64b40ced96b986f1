import { parseSatellite } from '../../gnss/satellites.js';
import { LEGACY_PAIRS, type SignalPair } from '../../gnss/signals.js';
import { secondsFrom, type Epoch } from '../../gnss/time.js';
import { biasProductOf, type BiasRecord } from '../../products/bias.js';
import type { Contents } from '../contents.js';
import type { Scanner } from '../text/scanner.js';

const LABEL = [61, 80] as const;
const SATELLITE = { bias: [7, 16], rms: [17, 26] } as const;
const STATION = { name: [7, 10], bias: [27, 36], rms: [37, 46] } as const;

/** The format means P1 − P2. For any other system, only a comment can name the codes. */
const USUAL: [string, SignalPair][] = [
  ['G', ['C1W', 'C2W']],
  ['R', ['C1P', 'C2P']],
];
const SYSTEM_NAMES: Partial<Record<string, string>> = { GPS: 'G', GLONASS: 'R', GALILEO: 'E', BEIDOU: 'C', QZSS: 'J' };
const REFERENCE = /^Reference observables for (\w+)[^:(]*(?:\((\w)\))?: *(C\d\w)-(C\d\w)/;

/** Reads the differential code biases in an IONEX header. They hold from its first map to its last. */
export function readIonex(scanner: Scanner): Contents {
  scanner.next();
  const version = scanner.words()[0];
  const references = new Map(USUAL);
  const stationReferences = new Map<string, SignalPair>();
  const records: BiasRecord[] = [];
  let [first, last]: (Epoch | undefined)[] = [];
  /** Set in a block whose title names another difference than P1 − P2. */
  let blockPair: string | undefined;
  const seen = new Set<string>();

  const add = (satellite: string | undefined, columns: typeof SATELLITE | typeof STATION, station?: string): void => {
    const pair =
      satellite &&
      (blockPair
        ? LEGACY_PAIRS[blockPair]?.[satellite[0]]
        : (stationReferences.get(`${station ?? ''} ${satellite}`) ?? references.get(satellite[0])));
    const [bias, rms] = [columns.bias, columns.rms].map((column) => 1e-9 * scanner.number(column));
    if (!satellite || Number.isNaN(bias) || !first || !last) scanner.skip('unreadable satellite, value or epoch');
    else if (!pair) scanner.skip(`no comment names the codes of system ${satellite[0]}`);
    else if (seen.size === seen.add([satellite, station, ...pair].join()).size)
      scanner.skip('satellite and codes repeated');
    else
      records.push({
        type: 'DSB',
        satellite,
        station,
        signal: pair[0],
        second: pair[1],
        start: first.seconds,
        end: secondsFrom(first.day, last),
        valueSeconds: bias,
        sigmaSeconds: rms || undefined,
      });
  };

  while (scanner.next() && scanner.field(LABEL) !== 'END OF HEADER') {
    const label = scanner.field(LABEL);
    if (label === 'EPOCH OF FIRST MAP') first = scanner.nextEpoch();
    if (label === 'EPOCH OF LAST MAP') last = scanner.nextEpoch();
    if (label === 'START OF AUX DATA') blockPair = /\b(?!P1-P2)[PC]\d\w?-[PC]\d\w?\b/.exec(scanner.text())?.[0];
    if (label === 'PRN / BIAS / RMS') add(parseSatellite(scanner.text().slice(3, 6)), SATELLITE);
    if (label === 'STATION / BIAS / RMS')
      add(scanner.field([4, 4]) || 'G', STATION, scanner.field(STATION.name).toUpperCase());
    const [, name = '', letter, one, other] = REFERENCE.exec(scanner.text()) ?? [];
    if (letter) stationReferences.set(`${name.toUpperCase()} ${letter}`, [one, other]);
    else if (name) references.set(SYSTEM_NAMES[name.toUpperCase()] ?? name, [one, other]);
  }
  // All biases are in the header, so they are whole if that is.
  if (scanner.field(LABEL) !== 'END OF HEADER') scanner.cut('in its header');
  if (!scanner.bytes.subarray(-200).includes('END OF FILE')) scanner.note('no END OF FILE line after the maps');
  if (!first || records.length === 0)
    scanner.fail('wrong-kind', 'this IONEX file has no code biases', 'Its maps are of no use here.');
  const clockReferences = new Map(
    [...references].filter(([system]) => records.some(({ satellite }) => satellite.startsWith(system))),
  );
  return { version, biases: { ...biasProductOf(first.day, records), clockReferences } };
}
