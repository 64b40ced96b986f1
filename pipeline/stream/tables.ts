/** The antenna model and the satellite metadata, by which a stream's positions are moved to another point. */

import type { ReferencePoint } from '../../src/products/stream.js';
import type { Report } from '../../src/results/findings.js';
import type { Notice } from '../../src/streams/ssr/notices.js';
import { type AntennaTables, PointMover } from '../../src/streams/ssr/reference-point.js';
import { readPart } from '../../stages/acquire/load.js';

export interface TableFiles {
  antex?: readonly string[];
  metadata?: string;
}

export const tablesOf = async ({ antex = [], metadata }: TableFiles, report: Report): Promise<AntennaTables> => ({
  antennas: await Promise.all(antex.map((file) => readPart(file, 'antennas', 'antennas', report))),
  metadata: metadata === undefined ? undefined : await readPart(metadata, 'metadata', 'satellite metadata', report),
});

export const moverFor = (from: ReferencePoint, to: ReferencePoint, tables: AntennaTables, notice: Notice): PointMover =>
  new PointMover(from, to, tables, (satellite) => {
    notice('antenna-missing', 'left out, for want of an ANTEX entry', { satellite });
  });
