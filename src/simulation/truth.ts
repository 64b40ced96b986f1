import { EARTH_GM, EARTH_RATE, turnWithEarth } from '../geometry/kepler.js';
import { type Group, GROUP_SYSTEMS, type Satellite, type System } from '../gnss/satellites.js';
import { BASE_PAIRS, phaseOf, type Signal } from '../gnss/signals.js';
import { type Day, DAY_SECONDS, dayGrid, zeroPad } from '../gnss/time.js';
import { missing } from '../math/series.js';
import type { Vector } from '../math/vector.js';
import { type Positions, positionsFrom } from '../products/orbit.js';
import type { Elements } from '../products/stream.js';
import { Random } from './random.js';

interface Design {
  firstPrn: number;
  count: number;
  planes: number;
  axisKm: number;
  inclinationDegrees: number;
  eccentricity: number;
  /** The clock's random walk over 30 s. */
  walkPs: number;
  otherCodes: Signal[];
}

const DESIGNS: Record<Group, Design> = {
  GPS: {
    firstPrn: 1,
    count: 32,
    planes: 6,
    axisKm: 26_560,
    inclinationDegrees: 55,
    eccentricity: 0.01,
    walkPs: 12,
    otherCodes: ['C1C', 'C2L'],
  },
  Galileo: {
    firstPrn: 1,
    count: 24,
    planes: 3,
    axisKm: 29_600,
    inclinationDegrees: 56,
    eccentricity: 0.0003,
    walkPs: 4,
    otherCodes: ['C1X', 'C5X'],
  },
  'BDS-2': {
    firstPrn: 1,
    count: 16,
    planes: 3,
    axisKm: 42_164,
    inclinationDegrees: 55,
    eccentricity: 0.005,
    walkPs: 15,
    otherCodes: [],
  },
  'BDS-3': {
    firstPrn: 19,
    count: 30,
    planes: 3,
    axisKm: 27_906,
    inclinationDegrees: 55,
    eccentricity: 0.0005,
    walkPs: 5,
    otherCodes: [],
  },
  QZSS: {
    firstPrn: 1,
    count: 4,
    planes: 4,
    axisKm: 42_164,
    inclinationDegrees: 41,
    eccentricity: 0.075,
    walkPs: 8,
    otherCodes: [],
  },
  GLONASS: {
    firstPrn: 1,
    count: 24,
    planes: 3,
    axisKm: 25_508,
    inclinationDegrees: 65,
    eccentricity: 0.001,
    walkPs: 40,
    otherCodes: ['C1C'],
  },
};

const FURTHER_CODES: Partial<Record<Group, Signal[]>> = {
  GPS: ['C5Q'],
  Galileo: ['C6C', 'C7Q', 'C8Q'],
  'BDS-2': ['C7I'],
  'BDS-3': ['C1P', 'C5P', 'C7D'],
  QZSS: ['C5Q'],
};

export const ORBIT_INTERVAL_SECONDS = 300;
/** Times are counted from here, so that one seed gives one history through all days. */
const ORIGIN: Day = 60_310;

/** A satellite as it really is. A signal's observation is range − clock + bias. */
export interface TrueSatellite {
  satellite: Satellite;
  system: System;
  svn: string;
  /** Every five minutes, 24:00 included. */
  positions: Positions;
  /** Radians per second along the orbit. */
  motion: number;
  /** The same orbit as broadcast elements, for a time of ephemeris in seconds since the origin. `node` is Earth-fixed at that time. */
  elementsAt: (
    time: number,
  ) => Pick<
    Elements,
    'rootA' | 'eccentricity' | 'meanAnomaly' | 'perigee' | 'node' | 'nodeRate' | 'inclination' | 'crc'
  >;
  clockSeconds: Float64Array;
  biasSeconds: Map<Signal, number>;
  /** What the Sun's warmth adds to GPS's L5 phase bias, at a second of the day. */
  l5Variation?: (seconds: number) => number;
}

export interface World {
  seed: number;
  groups: readonly Group[];
  /** Fewer satellites than the groups really have. */
  satellitesPerGroup?: number;
  /** The further frequencies too. */
  allSignals?: boolean;
}

export interface Truth {
  day: Day;
  /** Of the clocks. */
  epochs: Float64Array;
  satellites: TrueSatellite[];
}

export const secondsSinceOrigin = (day: Day, seconds: number): number => (day - ORIGIN) * DAY_SECONDS + seconds;

export function simulateTruth(
  { seed, groups, satellitesPerGroup: limit = Infinity, allSignals }: World,
  day: Day,
  intervalSeconds: number,
): Truth {
  const epochs = dayGrid(intervalSeconds);
  const satellites = groups.flatMap((group) => {
    const design = DESIGNS[group];
    const system = GROUP_SYSTEMS[group];
    const { codes, phases } = BASE_PAIRS[system];
    const further = (allSignals ? (FURTHER_CODES[group] ?? []) : []).flatMap((code) => [code, phaseOf(code)]);
    const signals = [...codes, ...design.otherCodes, ...(phases[0].length > 0 ? codes.map(phaseOf) : []), ...further];
    return Array.from({ length: Math.min(design.count, limit) }, (_, slot): TrueSatellite => {
      const prn = design.firstPrn + slot;
      const satellite = system + zeroPad(prn, 2);
      const random = new Random(seed, satellite);
      return {
        satellite,
        system,
        svn: `${system}9${zeroPad(prn, 2)}`,
        ...orbitOf(design, slot, day, random),
        clockSeconds: clockOf(design, day, epochs, random, new Random(seed, satellite, day)),
        biasSeconds: new Map(signals.map((signal) => [signal, random.normal(2e-9)])),
        l5Variation:
          allSignals && group === 'GPS' && slot % 2 === 0
            ? (seconds) => 0.2e-9 * Math.sin(slot + secondsSinceOrigin(day, seconds) / 6900)
            : undefined,
      };
    });
  });
  return { day, epochs, satellites };
}

const [NODE_RATE, BULGE_METERS] = [-8e-9, 280];

/** A Keplerian orbit whose node drifts, with a twice-per-revolution term the size of the Earth's oblateness. */
function orbitOf(
  design: Design,
  slot: number,
  day: Day,
  random: Random,
): Pick<TrueSatellite, 'positions' | 'motion' | 'elementsAt'> {
  const axis = 1000 * design.axisKm;
  const motion = Math.sqrt(EARTH_GM / axis ** 3);
  const eccentricity = design.eccentricity * (0.5 + random.uniform());
  const inclination = (Math.PI / 180) * (design.inclinationDegrees + random.normal(1));
  const [perigee, firstAnomaly] = [random.angle(), random.angle()];
  const epochs = dayGrid(ORBIT_INTERVAL_SECONDS);
  const nodeAt = (time: number): number => (2 * Math.PI * (slot % design.planes)) / design.planes + NODE_RATE * time;
  const positions = positionsFrom(() => missing(epochs.length));

  epochs.forEach((seconds, t) => {
    const time = secondsSinceOrigin(day, seconds);
    const mean = (firstAnomaly + motion * time) % (2 * Math.PI);
    let eccentric = mean;
    for (let i = 0; i < 6; i++)
      eccentric -= (eccentric - eccentricity * Math.sin(eccentric) - mean) / (1 - eccentricity * Math.cos(eccentric));
    const latitude =
      perigee + Math.atan2(Math.sqrt(1 - eccentricity ** 2) * Math.sin(eccentric), Math.cos(eccentric) - eccentricity);
    const radius = axis * (1 - eccentricity * Math.cos(eccentric)) + BULGE_METERS * Math.cos(2 * latitude);
    const node = nodeAt(time);
    const [along, across] = [radius * Math.cos(latitude), radius * Math.sin(latitude)];
    const inertial: Vector = [
      along * Math.cos(node) - across * Math.cos(inclination) * Math.sin(node),
      along * Math.sin(node) + across * Math.cos(inclination) * Math.cos(node),
      across * Math.sin(inclination),
    ];
    turnWithEarth(inertial, -time).forEach((meters, i) => (positions[i][t] = meters));
  });
  const elementsAt: TrueSatellite['elementsAt'] = (time) => ({
    eccentricity,
    perigee,
    inclination,
    rootA: Math.sqrt(axis),
    nodeRate: NODE_RATE,
    crc: BULGE_METERS,
    meanAnomaly: firstAnomaly + motion * time,
    node: nodeAt(time) - EARTH_RATE * time,
  });
  return { positions, motion, elementsAt };
}

/** Offset, drift and a random walk. The walk is tied to zero at both midnights, so that the days join. */
function clockOf({ walkPs }: Design, day: Day, epochs: Float64Array, lifetime: Random, daily: Random): Float64Array {
  const [offset, drift] = [lifetime.normal(3e-4), lifetime.normal(3e-12)];
  const sigma = 1e-12 * walkPs * Math.sqrt(epochs[1] / 30);
  let sum = 0;
  const walk = epochs.map((_, t) => (sum += t === 0 ? 0 : daily.normal(sigma)));
  return epochs.map(
    (seconds, t) => offset + drift * secondsSinceOrigin(day, seconds) + walk[t] - (sum * seconds) / DAY_SECONDS,
  );
}
