import type { Columns } from '../text/columns.js';

export type ClockVersion = '3.00' | '3.04';

export interface Layout {
  label: Columns;
  antennaModel: Columns;
  name: Columns;
  /** In a line of the station list, after the name. The three coordinates follow, in millimeters. */
  identifier: Columns;
  satellitesPerLine: number;
}

/** Version 3.04 widened station names from four to nine characters, and the header with them. */
export const LAYOUTS: Record<ClockVersion, Layout> = {
  '3.00': { label: [61, 80], antennaModel: [21, 60], name: [4, 7], identifier: [6, 25], satellitesPerLine: 15 },
  '3.04': { label: [66, 85], antennaModel: [23, 65], name: [4, 12], identifier: [11, 30], satellitesPerLine: 16 },
};

export const LABELS = {
  version: 'RINEX VERSION / TYPE',
  timeSystem: 'TIME SYSTEM ID',
  antennaModel: 'SYS / PCVS APPLIED',
  comment: 'COMMENT',
  stationCount: '# OF SOLN STA / TRF',
  station: 'SOLN STA NAME / NUM',
  end: 'END OF HEADER',
} as const;
