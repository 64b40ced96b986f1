import { FrequencyPair } from '../gnss/combinations.js';
import type { System } from '../gnss/satellites.js';
import { phaseOf, type Signal, type SignalPair } from '../gnss/signals.js';
import { osbAt, type LaneBias, type LaneProduct, type Osb } from '../products/bias.js';
import { joinSlices, referenceTime, slicesOf } from './slices.js';

/**
 * One satellite's lane biases as OSBs (Banville et al. 2020, equations 13 and 18). Code OSBs that the center has are
 * kept, moved by the lanes' C if there is one; without any, the two codes get C, and zero stands for no DCB.
 */
export function lanesToOsbs(
  system: System,
  codes: SignalPair,
  lanes: readonly LaneBias[],
  clock: LaneProduct['clock'],
  given: readonly Osb[],
): Osb[] {
  const pair = FrequencyPair.of(system);
  const { satellite } = lanes[0];
  const needsCode = lanes.some(({ lane }) => lane === 'code');
  const records: Osb[] = [];
  for (const slice of slicesOf<LaneBias | Osb>([...lanes, ...given])) {
    const { start, end } = slice;
    const cycles: Partial<Record<LaneBias['lane'], number>> = {};
    const values = new Map<Signal, number>();
    for (const record of slice.records)
      if ('lane' in record) cycles[record.lane] ??= record.cycles;
      else values.set(record.signal, osbAt(record, referenceTime(slice)));

    const { widelane, narrowlane = clock === 'phase' ? 0 : undefined, code } = cycles;
    if (needsCode && (widelane === undefined || narrowlane === undefined || code === undefined)) continue;
    if (widelane !== undefined && narrowlane !== undefined) setLanes(values, pair, codes, widelane, narrowlane, code);
    values.forEach((valueSeconds, signal) => records.push({ satellite, signal, start, end, valueSeconds }));
  }
  return joinSlices(records, ({ signal }) => signal);
}

function setLanes(
  values: Map<Signal, number>,
  pair: FrequencyPair,
  codes: SignalPair,
  widelane: number,
  narrowlane: number,
  code?: number,
): void {
  if (!values.has(codes[0]) || !values.has(codes[1])) values.clear();
  const biases = pair.toBase({
    code1: values.get(codes[0]) ?? 0,
    code2: values.get(codes[1]) ?? 0,
    phase1: 0,
    phase2: 0,
  });
  const base = {
    dcb: biases.dcb,
    code: code === undefined ? biases.code : code * pair.narrowlaneSeconds,
    phase: narrowlane * pair.narrowlaneSeconds,
    widelane: widelane * pair.widelaneSeconds,
  };
  const osbs = pair.toOsb(base);
  values.forEach((seconds, signal) => values.set(signal, seconds + base.code - biases.code));
  values
    .set(codes[0], osbs.code1)
    .set(codes[1], osbs.code2)
    .set(phaseOf(codes[0]), osbs.phase1)
    .set(phaseOf(codes[1]), osbs.phase2);
}
