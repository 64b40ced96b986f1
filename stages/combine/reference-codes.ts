import { ionosphereFreeWeights } from '../../src/biases/relative.js';
import { FrequencyPair } from '../../src/gnss/combinations.js';
import { GROUP_SYSTEMS, type System } from '../../src/gnss/satellites.js';
import { BASE_PAIRS } from '../../src/gnss/signals.js';
import { groupBy } from '../../src/math/collections.js';
import { addConstant } from '../../src/math/series.js';
import type { Report } from '../../src/results/findings.js';
import type { Contribution, GroupContributions } from '../data/contribution.js';
import type { CodeBiases } from '../data/solution.js';

type Given = Contribution<'one attitude'>;

/** Brings the contributions whose C and W are of other codes to the reference codes, by the combined code biases. */
export function toReferenceCodes(
  { group, pair, contributions }: GroupContributions<'one attitude'>,
  { others }: CodeBiases,
  report: Report,
): GroupContributions {
  const system = GROUP_SYSTEMS[group];
  const base = BASE_PAIRS[system].codes;
  const isForeign = ({ codes }: Given): boolean => codes.join() !== base.join();
  const biasesOf = ({ codes, satellite }: Given): number[] =>
    codes.map((code) => (base.includes(code) ? 0 : (others.get(code)?.constants.get(satellite)?.value ?? NaN)));

  for (const foreign of groupBy(
    contributions.filter(isForeign),
    ({ center, codes }) => center + codes.join(),
  ).values()) {
    const { center, codes } = foreign[0];
    const lacking = foreign.filter((one) => biasesOf(one).some(Number.isNaN)).map(({ satellite }) => satellite);
    const but = `, but for ${lacking.join(' ')}, which no center gives the difference for and which stay float`;
    const message = `brought from ${codes.join('/')} to ${base.join('/')}${lacking.length > 0 ? but : ''}`;
    report({ reason: 'substitute-signals', center, message });
  }
  return {
    group,
    pair,
    contributions: contributions.map((contribution) => ({
      ...(isForeign(contribution) ? moved(contribution, system, biasesOf(contribution)) : contribution),
      on: 'reference codes',
    })),
  };
}

function moved(contribution: Given, system: System, [first, second]: readonly number[]): Given {
  const { codes, codeClockSeconds: clock, phase } = contribution;
  const { f1, f2 } = FrequencyPair.of(system);
  const [alpha, beta] = ionosphereFreeWeights(system, codes);
  const excess = alpha * first + beta * second;
  if (Number.isNaN(excess)) return { ...contribution, tiedToCode: false, phase: undefined };
  return {
    ...contribution,
    codeClockSeconds: clock && addConstant(clock.slice(), excess),
    phase: phase && {
      ...phase,
      meanSeconds: phase.meanSeconds + excess,
      widelaneCycles: phase.widelaneCycles + ((f1 - f2) * (f1 * first + f2 * second)) / (f1 + f2),
    },
  };
}
