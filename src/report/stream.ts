import type { GroupStatus } from '../streams/combiner.js';
import { plural } from './findings.js';
import { numberColumn, shareColumn, table, textColumn } from './table.js';

export interface CenterStatus {
  center: string;
  /** `receiving`, `late` if the last epoch went without it, `silent` after a minute of that, or what has become of its connection. */
  state: string;
  /** From its last epoch to that epoch's arrival, by this machine's clock. */
  latencySeconds?: number;
  /** The epochs that it took part in. */
  epochs: number;
  /** What a caster sent that could not be used, with counts. */
  skipped?: Record<string, number>;
}

export interface StreamStatus {
  schemaVersion: 1;
  /** The last one, in GPS time. */
  epoch?: string;
  epochs: number;
  clients?: number;
  upload?: string;
  centers: CenterStatus[];
  groups: GroupStatus[];
}

export const streamText = ({ epoch, epochs, upload, centers, groups }: StreamStatus): string[] => [
  `${plural(epochs, 'epoch')}${epoch ? `, up to ${epoch}` : ''}`,
  ...(upload ? [`The upload: ${upload}`] : []),
  ...table(centers, [
    textColumn('center'),
    textColumn('state'),
    numberColumn('latencySeconds', 'latency s', 0),
    numberColumn('epochs', 'epochs', 0),
  ]),
  ...groups.flatMap(({ group, satellites, integer, unchecked, centers: own }) => [
    '',
    `${group}: ${integer} of ${plural(satellites, 'satellite')} integer at the last epoch${unchecked > 0 ? `, ${unchecked} on one center's word` : ''}`,
    ...table(own, [
      textColumn('center'),
      numberColumn('satellites', 'sats', 0),
      numberColumn('fixed', 'fixed', 0),
      shareColumn('weight', 'clock %'),
    ]),
  ]),
];
