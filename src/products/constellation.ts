import type { Group, Satellite } from '../gnss/satellites.js';

/** The satellites of a day. */
export interface Constellation {
  groups: Map<Group, Satellite[]>;
  vehicles: Map<Satellite, string>;
  /** By center, the satellites that it may contribute. */
  admitted: Map<string, Set<Satellite>>;
}
