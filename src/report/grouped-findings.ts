import { groupBy, sortedUnique } from '../math/collections.js';
import type { Finding } from '../results/findings.js';
import { findingText } from './text.js';

/** Findings that name no satellite are about different files or stations, and two of those are still told in full. */
const MIN_ALIKE = 3;

/** A message without its files, stations and figures. */
const patternOf = (message: string): string => message.replace(/\S*\d\S*/g, '#');

/** A line for each kind of finding, such as `12 Galileo satellites (E01 E02 …): not fixable, because …`. */
export function groupedLines(findings: readonly Finding[]): string[] {
  const kinds = groupBy(findings, ({ reason, center, group, satellite, message }) =>
    JSON.stringify([reason, center, satellite ? [] : [group, patternOf(message)]]),
  );
  return [...kinds.values()].flatMap((alike) => {
    const [first] = alike;
    const satellites = sortedUnique(alike.flatMap(({ satellite }) => satellite ?? []));
    if (satellites.length < 2)
      return alike.length < MIN_ALIKE
        ? alike.map(findingText)
        : `${findingText(first)} (and ${alike.length - 1} more of this kind)`;
    const group = alike.every((finding) => finding.group === first.group) ? first.group : undefined;
    const subject = [first.center && `${first.center},`, satellites.length, group, 'satellites'].filter(Boolean);
    const example = alike.every(({ message }) => message === first.message) ? '' : `, such as ${first.satellite ?? ''}`;
    return `${subject.join(' ')} (${satellites.join(' ')})${example}: ${first.message}`;
  });
}
