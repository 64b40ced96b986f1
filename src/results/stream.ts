import type { Group } from '../gnss/satellites.js';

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

export interface GroupStatus {
  group: Group;
  satellites: number;
  integer: number;
  /** Of the integer ones, those that no second center confirms. */
  unchecked: number;
  centers: { center: string; satellites: number; fixed: number; weight: number }[];
}
