import { HELMERT_RADIUS_METERS, MICROARCSECONDS_PER_METER, type Helmert } from '../geometry/helmert.js';

/** A value times `scale`, rounded so that a summary stays readable; absent if it was not measured. */
export function figure(value: number | undefined, scale: number, decimals: number): number | undefined {
  return value !== undefined && Number.isFinite(value) ? Number((value * scale).toFixed(decimals)) + 0 : undefined;
}

export function helmertFigures(helmert: Helmert): {
  translationMm: number[];
  rotationMicroarcseconds: number[];
  scalePpb: number;
} {
  const part = (from: number, scale: number): number[] =>
    helmert.slice(from, from + 3).map((value) => figure(value, scale, 2) ?? 0);
  return {
    translationMm: part(0, 1e3),
    rotationMicroarcseconds: part(3, MICROARCSECONDS_PER_METER),
    scalePpb: figure(helmert[6], 1e9 / HELMERT_RADIUS_METERS, 3) ?? 0,
  };
}
