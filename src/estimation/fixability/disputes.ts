/** What was in dispute and what decided it, as the summary tells it. */

import { DAY_SECONDS } from '../../gnss/time.js';
import { sortedUnique } from '../../math/collections.js';
import { figure } from '../../results/figure.js';
import type { Dispute, EvidenceSource, LogOdds } from '../../results/summary.js';
import type { DecidedSatellite } from './decide.js';
import type { Choice } from './fractions.js';

const rounded = (logOdds: LogOdds, factor = 1): LogOdds =>
  Object.fromEntries(
    Object.entries(logOdds).flatMap(([source, term]) =>
      Math.abs(term) < 0.05 ? [] : [[source, figure(term, factor, 1)]],
    ),
  );

export function fractionDisputes(
  kind: 'widelane' | 'narrowlane',
  { candidates: [best, ...others], settled }: Choice,
  startSeconds = 0,
  endSeconds = DAY_SECONDS,
): Dispute[] {
  return others.map((other) => {
    const sources = Object.keys(best.logOdds) as EvidenceSource[];
    const leads = sources.map(
      (source) => [source, (best.logOdds[source] ?? 0) - (other.logOdds[source] ?? 0)] as const,
    );
    const cycles = figure(Math.abs(other.cycles), 1, 3) ?? 0;
    return {
      kind,
      startSeconds,
      endSeconds,
      cycles,
      centers: best.centers,
      against: other.centers,
      logOdds: rounded(Object.fromEntries(leads)),
      settled,
    };
  });
}

/** A center's fault shows against each of the others, and is told once. Excursions count among its outliers. */
export function clockDisputes({ faults, choices }: DecidedSatellite, intervalSeconds: number): Dispute[] {
  const disputes = choices.flatMap((choice) =>
    fractionDisputes('narrowlane', choice, choice.first * intervalSeconds, choice.last * intervalSeconds),
  );
  for (const { kind, members, probability, dropped, first, last, cycles, logOdds } of faults) {
    if (kind === 'excursion' || dropped.length === 0 || !members.every(({ votes }) => votes)) continue;
    const [faulty, sound] = (probability > 0.5 ? members : members.toReversed()).map(({ center }) => center);
    const [startSeconds, endSeconds] = [first, last].map((t) =>
      Math.min(DAY_SECONDS, Math.max(0, t * intervalSeconds)),
    );
    const settled = dropped.length === 1;
    const same = disputes.find(
      (other) =>
        other.kind === kind &&
        other.against[0] === faulty &&
        other.settled === settled &&
        other.startSeconds < endSeconds &&
        other.endSeconds > startSeconds,
    );
    if (same) same.centers = sortedUnique([...same.centers, sound]);
    else
      disputes.push({
        kind,
        startSeconds,
        endSeconds,
        cycles: figure(cycles, 1, 3) ?? 0,
        centers: [sound],
        against: [faulty],
        logOdds: rounded(logOdds, probability > 0.5 ? 1 : -1),
        settled,
      });
  }
  return disputes;
}
