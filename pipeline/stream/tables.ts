/** The antenna model and the satellite metadata, by which a stream's positions are moved to another point. */

import { PhasecombError } from '../../src/errors.js';
import { needsVehicles } from '../../src/products/antenna.js';
import type { ReferencePoint } from '../../src/products/stream.js';
import type { Report } from '../../src/results/findings.js';
import type { Notice } from '../../src/streams/ssr/notices.js';
import { type AntennaTables, PointMover } from '../../src/streams/ssr/reference-point.js';
import { readPart } from '../../stages/acquire/load.js';

export interface TableFiles {
  antex?: readonly string[];
  metadata?: string;
}

export async function tablesOf({ antex = [], metadata }: TableFiles, report: Report): Promise<AntennaTables> {
  const antennas = await Promise.all(antex.map((file) => readPart(file, 'antennas', 'antennas', report)));
  if (metadata !== undefined)
    return { antennas, metadata: await readPart(metadata, 'metadata', 'satellite metadata', report) };
  if (antennas.some(needsVehicles))
    throw new PhasecombError('usage', 'ANTEX 2.0 names satellites by SVN, and a stream by PRN', {
      file: antex[antennas.findIndex(needsVehicles)],
      hint: 'Name igs_satellite_metadata.snx with --metadata, or under metadata in the campaign.',
    });
  return { antennas };
}

export const moverFor = (from: ReferencePoint, to: ReferencePoint, tables: AntennaTables, notice: Notice): PointMover =>
  new PointMover(from, to, tables, (satellite) => {
    notice('antenna-missing', 'left out, for want of an ANTEX entry', { satellite });
  });
