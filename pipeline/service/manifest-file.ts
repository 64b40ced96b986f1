import { deflateSync, inflateSync } from 'node:zlib';
import type { DayEdge, SatelliteEdge } from '../../src/estimation/midnight/day-edge.js';
import { recordText } from '../../src/formats/record-text.js';
import { parseRecord } from '../../src/storage/files.js';
import { type Manifest, MANIFEST_VERSION } from './manifest.js';

/**
 * A manifest as it is stored. Its edges are nearly all of it and of use to no person, so they come last, as one string:
 * JSON, deflated, in Base64. The rest can be read without unpacking them. Version 1 has them as plain JSON.
 */

type ManifestEdges = Manifest['edges'];
type StoredManifest = Omit<Manifest, 'edges'> & { edges: string | ManifestEdges };

/** The radii are whole hundredths of a millimeter, and so smooth that their sixth differences have a few digits. */
const RADII = { perMeter: 1e5, differences: 6 };

export function manifestText({ edges, ...head }: Manifest): string {
  const compact = mapEdges({ ...edges, centers: mapCenters(edges.centers, rounded) }, withRadii(differenced));
  const packed = deflateSync(JSON.stringify(compact)).toString('base64');
  return recordText({ ...head, schemaVersion: MANIFEST_VERSION, edges: packed });
}

/** Undefined if it is damaged. */
export function parseManifest(text: string, file: string): Manifest | undefined {
  const stored = parseRecord<StoredManifest>(text, file, MANIFEST_VERSION, 1);
  if (!stored) return undefined;
  if (typeof stored.edges !== 'string') return { ...stored, edges: stored.edges };
  let unpacked: Buffer;
  try {
    unpacked = inflateSync(Buffer.from(stored.edges, 'base64'));
  } catch {
    return undefined;
  }
  // The checksum has shown them to be whole. To parse them takes far longer, and few callers need them.
  let edges: ManifestEdges | undefined;
  return {
    ...stored,
    get edges() {
      return (edges ??= mapEdges(JSON.parse(unpacked.toString()) as ManifestEdges, withRadii(summed)));
    },
  };
}

type Change = (edge: SatelliteEdge) => SatelliteEdge;

const mapSatellites = (edge: DayEdge, change: Change): DayEdge =>
  Object.fromEntries(Object.entries(edge).map(([satellite, value]) => [satellite, value && change(value)]));

const mapCenters = (centers: ManifestEdges['centers'], change: Change): ManifestEdges['centers'] =>
  Object.fromEntries(Object.entries(centers).map(([center, edge]) => [center, edge && mapSatellites(edge, change)]));

const mapEdges = ({ combined, centers, before, ...rest }: ManifestEdges, change: Change): ManifestEdges => ({
  ...rest,
  combined: { opening: mapSatellites(combined.opening, change), closing: mapSatellites(combined.closing, change) },
  centers: mapCenters(centers, change),
  before: before && mapSatellites(before, change),
});

/**
 * A center's edge, to 0.01 ps and 0.00001 cycle. The combination's stay exact, so that a day that is aligned later gets
 * the same biases as one that is aligned at once.
 */
function rounded({ clock, phase, ...edge }: SatelliteEdge): SatelliteEdge {
  const to = (decimals: number, value: number): number =>
    Number.isFinite(value) ? Number(value.toFixed(decimals)) : value;
  return {
    ...edge,
    clock: { at: clock.at, seconds: to(14, clock.seconds), rate: to(17, clock.rate), walk: to(16, clock.walk) },
    phase: phase && { widelaneCycles: to(5, phase.widelaneCycles), seconds: to(14, phase.seconds) },
  };
}

const withRadii =
  (change: (values: readonly number[]) => number[]): Change =>
  (edge) => ({ ...edge, radii: { at: edge.radii.at, meters: change(edge.radii.meters) } });

function differenced(meters: readonly number[]): number[] {
  const values = meters.map((value) => Math.round(value * RADII.perMeter));
  for (let order = 1; order <= RADII.differences; order++)
    for (let i = values.length - 1; i >= order; i--) values[i] -= values[i - 1];
  return values;
}

function summed(differences: readonly number[]): number[] {
  const values = [...differences];
  for (let order = RADII.differences; order >= 1; order--)
    for (let i = order; i < values.length; i++) values[i] += values[i - 1];
  return values.map((value) => value / RADII.perMeter);
}
