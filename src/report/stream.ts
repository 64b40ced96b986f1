import { plural } from '../results/findings.js';
import type { StreamStatus } from '../results/stream.js';
import { numberColumn, shareColumn, table, textColumn } from './table.js';

export const streamText = ({ epoch, epochs, upload, centers, groups }: StreamStatus): string[] => [
  `${plural(epochs, 'epoch')}${epoch ? `, up to ${epoch}` : ''}`,
  ...(upload ? [`The upload: ${upload}`] : []),
  ...table(centers, [
    textColumn('center'),
    textColumn('state'),
    numberColumn('latencySeconds', 'latency s', 0),
    numberColumn('epochs', 'epochs', 0),
  ]),
  ...groups.flatMap(({ group, satellites, integer, unchecked, centers: ofGroup }) => [
    '',
    `${group}: ${integer} of ${plural(satellites, 'satellite')} integer at the last epoch${unchecked > 0 ? `, ${unchecked} of them unchecked` : ''}`,
    ...table(ofGroup, [
      textColumn('center'),
      numberColumn('satellites', 'sats', 0),
      numberColumn('fixed', 'fixed', 0),
      shareColumn('weight', 'clock %'),
    ]),
  ]),
];
