/** What the centers' products showed of their conventions. */
import { groupBy } from '../math/collections.js';
import { type ConventionSummary, evidenceText } from '../results/conventions.js';

export const conventionText = (convention: ConventionSummary): string =>
  `${convention.center} ${convention.corrected ? '' : 'perhaps '}${convention.does}. That is ${convention.corrected ? '' : 'not '}corrected.`;

export const conventionEvidence = (convention: ConventionSummary): string =>
  `The evidence: ${evidenceText(convention)}. The log odds are ${convention.logOdds}.`;

/** The lines of a campaign that would declare all that was corrected; none if no key could. */
export function pinningYaml(conventions: readonly ConventionSummary[]): string[] {
  const pinned = conventions.filter(({ corrected, yaml }) => corrected && yaml);
  const lines = [...groupBy(pinned, ({ center }) => center).values()].flatMap((ofCenter) => [
    ...new Set(ofCenter.flatMap(({ yaml = '' }) => yaml.trimEnd().split('\n').slice(1))),
  ]);
  return lines.length > 0 ? ['centers:', ...lines] : [];
}

export const PINNING_NOTE = 'With these lines in the campaign, the corrections hold on every day:';
