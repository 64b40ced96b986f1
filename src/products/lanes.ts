import { FrequencyPair } from '../gnss/combinations.js';
import type { System } from '../gnss/satellites.js';
import { phaseOf, type SignalPair } from '../gnss/signals.js';
import { osbAt, type LaneBias, type LaneProduct, type Osb } from './bias.js';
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
  const records = slicesOf<LaneBias | Osb>([...lanes, ...given]).flatMap((slice) => {
    const { start, end } = slice;
    const cyclesOf = (wanted: LaneBias['lane']): number | undefined =>
      slice.records.find((record): record is LaneBias => 'lane' in record && record.lane === wanted)?.cycles;
    const values = new Map(
      slice.records.flatMap((record) =>
        'signal' in record ? [[record.signal, osbAt(record, referenceTime(slice))]] : [],
      ),
    );
    const [widelane, narrowlane = clock === 'phase' ? 0 : undefined, code] = (
      ['widelane', 'narrowlane', 'code'] as const
    ).map(cyclesOf);

    if (widelane !== undefined && narrowlane !== undefined && (code !== undefined || !needsCode)) {
      if (!codes.every((signal) => values.has(signal))) values.clear();
      const [code1, code2] = codes.map((signal) => values.get(signal) ?? 0);
      const own = pair.toBase({ code1, code2, phase1: 0, phase2: 0 });
      const base = { ...own, widelane: widelane * pair.widelaneSeconds, phase: narrowlane * pair.narrowlaneSeconds };
      if (code !== undefined) base.code = code * pair.narrowlaneSeconds;
      const osbs = pair.toOsb(base);
      for (const [signal, seconds] of values) values.set(signal, seconds + base.code - own.code);
      values
        .set(codes[0], osbs.code1)
        .set(codes[1], osbs.code2)
        .set(phaseOf(codes[0]), osbs.phase1)
        .set(phaseOf(codes[1]), osbs.phase2);
    } else if (needsCode) values.clear();
    return Array.from(values, ([signal, valueSeconds]) => ({ satellite, signal, start, end, valueSeconds }));
  });
  return joinSlices(records, ({ signal }) => signal);
}
