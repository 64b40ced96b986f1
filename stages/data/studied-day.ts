/** What a study keeps of a day, once the products themselves are let go. */
import type { Edges } from '../../src/estimation/midnight/day-edge.js';
import type { Group, Satellite } from '../../src/gnss/satellites.js';
import type { Day } from '../../src/gnss/time.js';
import type { Comparison } from '../../src/results/comparison.js';

export interface StudiedCenter {
  center: string;
  /** What its files declare or show, by the name of each property. */
  habits: Partial<Record<string, string>>;
  edges: Edges;
  biases: {
    group: Group;
    satellite: Satellite;
    svn?: string;
    bands: string;
    widelaneCycles: number;
    dcbSeconds: number;
  }[];
}

export interface StudiedDay {
  day: Day;
  comparison: Comparison;
  centers: StudiedCenter[];
  blocks: ReadonlyMap<Satellite, string>;
}
