/** What goes to a station's thread, and what comes back. All of it is plain data. */
import type { Group, Satellite } from '../../src/gnss/satellites.js';
import type { Signal, SignalPair } from '../../src/gnss/signals.js';
import type { Day } from '../../src/gnss/time.js';
import type { Vector } from '../../src/math/vector.js';
import type { Antenna } from '../../src/products/antenna.js';
import type { GroupMember, Osb } from '../../src/products/bias.js';
import type { CenterProducts, CenterSatellite } from '../../src/products/center.js';
import type { Coordinates } from '../../src/products/coordinates.js';
import type { NetworkArc, Observations, OceanLoading } from '../../src/products/observations.js';
import type { Ephemeris } from '../../src/stations/model/ephemeris.js';
import type { LaneArc } from '../../src/stations/model/lanes.js';
import type { Loads } from '../../src/stations/model/samples.js';
import type { SignalResidual } from '../../src/stations/network/signal-check.js';
import type { Solution } from '../../src/stations/static/fix-arcs.js';
import type { ArcFit } from '../../src/stations/static/paired.js';
import type { Run } from '../../src/stations/user-filter/convergence.js';
import type { Crossing } from '../../src/stations/user-filter/midnight.js';

/** A product as its user would hold it. */
export interface UserProduct {
  name: string;
  /** Absent without orbits and clocks. */
  ephemeris?: Ephemeris;
  /** At the clocks' own rate, if the convergence is asked for. */
  fineEphemeris?: Ephemeris;
  /** The phase signals on which each satellite continues the day before. */
  continuous: Map<Satellite, Signal[]>;
  osbs: Map<Satellite, Map<Signal, Osb[]>>;
  /** By group of receivers, the biases that take the place of `osbs`. */
  groupOsbs: Map<string, UserProduct['osbs']>;
  groupMembers: GroupMember[];
  /** By system letter, the codes that its clocks refer to. */
  references: Map<string, SignalPair>;
  /** The code biases among them that are another product's. */
  lent: Map<Satellite, Signal[]>;
  antennas: Map<Satellite, Antenna>;
  /** Its own models' receiver antennas. */
  receivers: Antenna[];
  /** Whether antenna offsets are applied in its biases. */
  appliesOffsets: boolean;
  wobble?: Loads['wobble'];
}

export interface Network {
  day: Day;
  products: UserProduct[];
  groups: Map<Satellite, Group>;
  receivers: Antenna[];
  coordinates?: Coordinates;
  /** By station code, why its coordinates may not hold on the day. */
  coordinateDoubts?: Map<string, string>;
  oceanLoading?: Map<string, OceanLoading>;
  kinematic: boolean;
  /** The day after, for the products whose names it has. */
  next?: UserProduct[];
  /** `estimate` asks for the float arcs, in place of fixing them. `test` asks for the residuals too, and takes no step in them for a slip. */
  purpose: 'validate' | 'estimate' | 'test';
}

/** One product at one station. */
export interface StationOutcome {
  station: string;
  receiver?: string;
  reference?: Vector;
  lanes: (LaneArc & { residual: number })[];
  solution?: Solution;
  /** Against the combination, if that is among the products. */
  paired?: ArcFit[];
  arcs?: NetworkArc[];
  passes?: Pick<StationFit, 'satellite' | 'residuals'>[];
  convergence?: { runs: Run[]; residuals: SignalResidual[]; crossing?: Crossing };
}

export interface Stations {
  /** Files, which are read one at a time on each thread, or their observations. */
  observations: readonly (string | Observations)[];
  /** Reference positions, by the stations' four-character codes or long names. */
  coordinates?: Coordinates;
  /** By station code, why its coordinates may not hold on the day. */
  coordinateDoubts?: Map<string, string>;
  oceanLoading?: Map<string, OceanLoading>;
  kinematic?: boolean;
  /** Run the filter too, and measure how soon it converges. */
  convergence?: boolean;
  /** With `convergence`, the same products of the day after, to go over midnight with. */
  nextDay?: readonly CenterProducts[];
  /** Stations at once; by default one per core for files. */
  jobs?: number;
  onStation?: (done: number, count: number) => void;
  /** Stops the work between two stations; the promise is then rejected with its reason. */
  signal?: AbortSignal;
}

/** One center's satellite over one pass at one station, in a float solution. */
export interface StationFit extends CenterSatellite {
  readonly station: string;
  /** By second of the day, the phase residual in parts of its sigma. */
  readonly residuals: ReadonlyMap<number, number>;
}
