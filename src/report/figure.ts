/** A value times `scale`, rounded so that a summary stays readable; absent if it was not measured. */
export function figure(value: number | undefined, scale: number, decimals: number): number | undefined {
  return value !== undefined && Number.isFinite(value) ? Number((value * scale).toFixed(decimals)) + 0 : undefined;
}
