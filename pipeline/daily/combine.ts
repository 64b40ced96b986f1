import type { CombinedProducts } from '../../src/products/combined.js';
import type { Residuals } from '../../src/results/residuals.js';
import type { CombinationSummary } from '../../src/results/summary.js';
import type { Evidence } from '../../stages/data/evidence.js';
import type { Inputs } from '../../stages/data/setup.js';
import { parseOptions, type CombineOptions } from '../campaign/method-options.js';
import { combineOneDay } from './day.js';
import { onThisThread } from './with-stations.js';

/** A day's products in memory. */
export interface LibraryInputs extends Inputs {
  /** @deprecated Give it as the evidence's `jumpingAtMidnight`. */
  doubted?: Evidence['jumpingAtMidnight'];
  /** @deprecated Give it as the evidence's `stationTests`. */
  testimony?: Evidence['stationTests'];
  /** @deprecated Give it as the evidence's `clockSigmasPs`. */
  earlierSigmasPs?: Evidence['clockSigmasPs'];
  /** @deprecated Give it as the evidence's `timeScaleStep`. */
  timeScaleBefore?: Evidence['timeScaleStep'];
}

export interface Combination extends CombinedProducts {
  summary: CombinationSummary;
  /** Only with the option `residuals`. */
  residuals?: Residuals;
}

/** Combines one day in memory. The inputs are left unchanged. */
export function combine(
  given: LibraryInputs,
  { residuals: wantsResiduals, ...options }: CombineOptions & { residuals?: boolean } = {},
  evidence: Evidence = {},
): Combination {
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- Programs written for release 0.2 may pass them.
  const { doubted, testimony, earlierSigmasPs, timeScaleBefore, ...inputs } = given;
  const known = {
    jumpingAtMidnight: doubted,
    stationTests: testimony,
    clockSigmasPs: earlierSigmasPs,
    timeScaleStep: timeScaleBefore,
    ...evidence,
  };
  const { products, summary, residuals } = onThisThread(combineOneDay(inputs, parseOptions(options), known));
  return { ...products, summary, ...(wantsResiduals && { residuals: residuals() }) };
}
