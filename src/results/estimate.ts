import type { Group, Satellite } from '../gnss/satellites.js';

/** What the stations gave for one satellite. Sigmas are in cycles, and absent where it has no phase biases. */
export interface EstimatedSatellite {
  satellite: Satellite;
  group: Group;
  arcs: number;
  fixedArcs: number;
  /** Those that agree on its narrowlane. */
  stations: number;
  widelaneSigma?: number;
  narrowlaneSigma?: number;
  /** Whether its narrowlane bias is written in pieces, because the float clock drifts. */
  inPieces: boolean;
  furtherBands: string[];
  /** The makes of receiver that have a widelane bias of their own for it, such as `@SEPT`. */
  receiverGroups: string[];
}
