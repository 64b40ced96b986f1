import type { System } from '../gnss/satellites.js';
import { bandOf, isKnownSignal, isPhase, type Signal, type SignalPair } from '../gnss/signals.js';
import { median } from '../math/statistics.js';
import type { Osb } from '../products/bias.js';
import { WHOLE_DAY } from '../products/timeline.js';

type BySignal = Map<Signal, Osb[]>;

/**
 * Completes a satellite's code biases as a user would: a code that the product lacks differs from one that it has on that
 * band as it does at a lender. Returns the signals that were lent.
 */
export function lendCodes(
  system: System,
  borrower: BySignal,
  lenders: readonly ReadonlyMap<Signal, readonly Osb[]>[],
  reference: SignalPair,
): Signal[] {
  const valueAt = (lender: (typeof lenders)[number], signal: Signal): number =>
    median(lender.get(signal)?.map(({ valueSeconds }) => valueSeconds) ?? []);
  const codesOn = (band: string): Signal[] => [...borrower.keys()].filter((signal) => signal.startsWith(`C${band}`));
  const satellite = [...borrower.values()].at(0)?.[0].satellite ?? '';
  // A product without code biases means none on the codes that its clocks refer to.
  if (reference.every((code) => codesOn(bandOf(code)).length === 0))
    for (const signal of reference) borrower.set(signal, [{ satellite, signal, ...WHOLE_DAY, valueSeconds: 0 }]);
  const lent: Signal[] = [];
  for (const lender of lenders)
    for (const signal of lender.keys()) {
      const anchor = codesOn(bandOf(signal)).find((code) => lender.has(code));
      if (isPhase(signal) || borrower.has(signal) || !anchor || !isKnownSignal(system, signal)) continue;
      const difference = valueAt(lender, signal) - valueAt(lender, anchor);
      borrower.set(
        signal,
        (borrower.get(anchor) ?? []).map((record) => ({
          ...record,
          signal,
          valueSeconds: record.valueSeconds + difference,
        })),
      );
      lent.push(signal);
    }
  return lent;
}
