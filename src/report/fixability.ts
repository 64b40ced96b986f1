import { formatTimeOfDay } from '../gnss/time.js';
import type { IntervalSummary } from '../results/summary.js';

export const intervalText = ({ startSeconds, endSeconds, risk, detectableCycles }: IntervalSummary): string =>
  `From ${hourText(startSeconds)} to ${hourText(endSeconds)} the risk of an error beyond a quarter cycle is ${risk.toExponential(0)}, and ${
    detectableCycles === undefined
      ? 'no second center would have shown a step'
      : `a step of ${detectableCycles} cycle would have been seen`
  }.`;

export const hourText = (seconds: number): string => formatTimeOfDay(seconds).slice(0, 5);
