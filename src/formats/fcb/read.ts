import { DAY_SECONDS, secondsFrom, type Day, type Epoch } from '../../gnss/time.js';
import type { LaneBias } from '../../products/bias.js';
import { samplingSeconds } from '../../products/timeline.js';
import type { Contents } from '../contents.js';
import type { Scanner } from '../text/scanner.js';

const USUAL_SAMPLING_SECONDS = 900;

/** Reads the fractional cycle biases of Wuhan's School of Geodesy and Geomatics: both lanes have our sign. */
export function readFcb(scanner: Scanner): Contents {
  scanner.next();
  const version = scanner.words()[0];
  const records: LaneBias[] = [];
  const starts: number[] = [];
  let day: Day | undefined;
  let start = NaN;
  let inHeader = true;

  const add = (lane: LaneBias['lane'], nameColumn: number, wordsBefore: number): void => {
    const satellite = scanner.satellite(nameColumn);
    scanner.cursor = scanner.start + nameColumn + 2;
    for (let i = 0; i < wordsBefore; i++) scanner.nextNumber();
    const cycles = scanner.nextNumber();
    // A sigma after the value shows that the value is whole.
    const whole = !Number.isNaN(cycles + scanner.nextNumber());
    if (satellite && whole && !Number.isNaN(start))
      records.push({ satellite, lane, cycles, start, end: start + DAY_SECONDS });
    else scanner.skip('unreadable satellite, epoch or value');
  };

  while (scanner.next()) {
    if (scanner.startsWith('*')) {
      scanner.cursor++;
      const epoch: Epoch | undefined = scanner.nextEpoch();
      day ??= epoch?.day;
      start = epoch && day !== undefined ? secondsFrom(day, epoch) : NaN;
      if (!epoch) scanner.skip('unreadable epoch');
      else if (!inHeader) starts.push(start);
    } else if (inHeader) {
      if (scanner.startsWith('WL ')) add('widelane', 5, 1);
      inHeader = !scanner.text().endsWith('END OF HEADER');
    } else if (scanner.startsWith('P')) add('narrowlane', 2, 0);
    else scanner.skip('not an FCB record');
  }
  if (day === undefined || starts.length === 0) scanner.cut('before its first narrowlane epoch');

  const sampling = samplingSeconds(starts) || USUAL_SAMPLING_SECONDS;
  // The format has no end mark, but its files cover whole days.
  if (start + sampling < DAY_SECONDS) scanner.cut('before the end of its day');
  for (const record of records) if (record.lane === 'narrowlane') record.end = record.start + sampling;
  return { version, lanes: { day, clock: 'code', records } };
}
