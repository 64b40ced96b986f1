import { ionosphereFreeWeights } from '../../src/biases/relative.js';
import type { FrequencyPair } from '../../src/gnss/combinations.js';
import { GROUP_SYSTEMS, type System } from '../../src/gnss/satellites.js';
import { bandsOf, basePairsOf } from '../../src/gnss/signals.js';
import { groupBy } from '../../src/math/collections.js';
import { addConstant } from '../../src/math/series.js';
import { reportTogether, type Report } from '../../src/results/findings.js';
import type { Contribution, GroupContributions } from '../data/contribution.js';
import type { CodeBiases } from '../data/solution.js';

type Given = Contribution<'one attitude'>;

/** Brings the contributions whose C and W are of other codes to the reference codes, by the combined code biases. */
export function toReferenceCodes(
  given: GroupContributions<'one attitude'>,
  { others }: CodeBiases,
  report: Report,
): GroupContributions {
  const { group, pair, contributions } = given;
  const system = GROUP_SYSTEMS[group];
  const base = given.base.codes;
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
  const brought = contributions.map((one) => (isForeign(one) ? moved(one, system, pair, biasesOf(one)) : one));

  // A clock on another base pair is nanoseconds off. It can add to the shape of a satellite's clock, but cannot set its level.
  const otherBands = basePairsOf(group).flatMap((other) => (other === given.base ? [] : bandsOf(other.codes)));
  const withClocks = brought.filter(({ codeClockSeconds }) => codeClockSeconds);
  const leveled = new Set(
    withClocks.filter(({ votes, tiedToCode }) => votes && tiedToCode).map(({ satellite }) => satellite),
  );
  const unleveled = withClocks.filter(
    ({ codes, satellite }) => otherBands.includes(bandsOf(codes)) && !leveled.has(satellite),
  );
  reportTogether(
    unleveled.map(({ center, satellite, codes }) => ({
      reason: 'clock-unused',
      center,
      satellite,
      message: `clock not used: it refers to ${codes.join('/')}, and no center ties it to ${base.join('/')}`,
    })),
    report,
  );
  return {
    ...given,
    contributions: brought.map((one) => ({
      ...one,
      ...(unleveled.includes(one) && { codeClockSeconds: undefined }),
      on: 'reference codes',
    })),
  };
}

function moved(
  contribution: Given,
  system: System,
  { f1, f2 }: FrequencyPair,
  [first, second]: readonly number[],
): Given {
  const { codes, codeClockSeconds: clock, phase } = contribution;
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
