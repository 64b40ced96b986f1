import { PhasecombError } from '../src/errors.js';
import { plural, type Finding, type Report } from '../src/findings.js';
import { FrequencyPair } from '../src/gnss/combinations.js';
import { GROUP_SYSTEMS, type Group } from '../src/gnss/satellites.js';
import { DAY_SECONDS, dayGrid } from '../src/gnss/time.js';
import type { CenterProducts, Contribution } from '../src/products/center.js';
import type { CombinedProducts, GroupSolution, TimeScale } from '../src/products/combined.js';
import { samplingSeconds } from '../src/products/timeline.js';
import type { Details } from '../src/report/details.js';
import type { CombinationSummary } from '../src/report/summary.js';
import { adoptClocks } from '../stages/adopt.js';
import { assemble } from '../stages/assemble.js';
import { combineCodeBiases, toReferenceCodes } from '../stages/code-biases.js';
import { combineCodeClocks } from '../stages/code-clocks.js';
import { boundariesOf, type DayBoundaries } from '../stages/continuity.js';
import { detailsOf } from '../stages/details.js';
import { diagnose, doubtTurns } from '../stages/diagnose.js';
import { combineExtraFrequencies } from '../stages/extra-frequencies.js';
import { combinePhaseClocks } from '../stages/phase-clocks.js';
import { summarize } from '../stages/summarize.js';
import { chooseTimeScales } from '../stages/time-scale.js';
import { combineWidelanes } from '../stages/widelane.js';
import { prepare, type Inputs } from './prepare.js';
import { namedCenters, type Options } from './schema.js';

export interface Combination extends CombinedProducts {
  summary: CombinationSummary;
}

const FINEST_DEFAULT_SECONDS = 30;

/** The method, from the centers' products to the combined ones. `earlier` findings go into the summary too. */
export function runMethod(
  inputs: Inputs,
  options: Options,
  earlier: readonly Finding[] = [],
): Combination & { boundaries: DayBoundaries; details: () => Details } {
  const { day } = inputs;
  const { clockCenter } = options;
  const centers = inputs.centers.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  requireCenters(centers, options);
  const findings = [...earlier];
  const report: Report = (finding) => findings.push(finding);
  const intervalSeconds = options.clockIntervalSeconds ?? defaultInterval(centers, clockCenter);
  const timeline = { day, epochs: dayGrid(intervalSeconds) };

  const { constellation, orbits, withOsbs, convention, contributions, blockIir, attitudes } = prepare(
    { ...inputs, centers },
    options,
    timeline,
    report,
  );
  const { vehicles } = constellation;
  for (const own of contributions)
    own.doubted = inputs.doubted?.some(({ center, satellite }) => center === own.center && satellite === own.satellite);
  const solved = [...constellation.groups]
    .map(
      ([group, satellites]) =>
        [group, contributions.filter(({ satellite }) => satellites.includes(satellite))] as const,
    )
    .filter(([, own]) => own.some(({ votes }) => votes))
    .map(([group, own]) =>
      combineGroup(group, own, intervalSeconds, options, (finding) => {
        report({ group, ...finding });
      }),
    );
  for (const solution of solved) {
    doubtTurns(solution, attitudes, timeline, report);
    diagnose(solution, convention, blockIir, report);
  }
  const withClocks = solved.filter(({ phaseClocks }) => phaseClocks.satellites.size > 0);
  const groups = clockCenter
    ? solved.map((own) => adoptClocks(own, clockCenter, options.narrowlaneGateCycles, report))
    : solved;
  const timeScales = clockCenter
    ? new Map<Group, TimeScale>()
    : chooseTimeScales(withClocks, timeline, inputs.referenceClock ?? options.timeCenter, report);

  const products = assemble(
    { convention, vehicles, orbit: orbits.orbit, timeline, groups, timeScales },
    options,
    report,
  );
  const { attitude, turns } = attitudes;
  const antennaOffsetsInBiases = convention.applied;
  return {
    ...products,
    attitude,
    details: () => detailsOf(groups, timeScales, intervalSeconds),
    boundaries: boundariesOf(withOsbs, products, constellation),
    summary: summarize({
      centers,
      constellation,
      orbits,
      groups,
      timeScales,
      turns,
      antennaOffsetsInBiases,
      intervalSeconds,
      findings,
    }),
  };
}

function combineGroup(
  group: Group,
  contributions: Contribution[],
  intervalSeconds: number,
  options: Options,
  report: Report,
): GroupSolution {
  const { maxWeight: maxShare, widelaneGateCycles, narrowlaneGateCycles, codeCenter } = options;
  const system = GROUP_SYSTEMS[group];
  const pair = FrequencyPair.of(system);

  const codeBiases = combineCodeBiases(contributions, system, maxShare, report);
  toReferenceCodes(contributions, system, codeBiases, report);
  const widelanes = combineWidelanes(contributions, { gateCycles: widelaneGateCycles, maxShare }, report);
  const phaseClocks = combinePhaseClocks(
    contributions,
    widelanes,
    { pair, intervalSeconds, gateCycles: narrowlaneGateCycles, maxShare },
    report,
  );
  const codeClocks = combineCodeClocks(phaseClocks, { reference: codeCenter, maxShare }, report);
  const gates = { gateCycles: narrowlaneGateCycles, extraWidelaneGateCycles: widelaneGateCycles };
  const furtherBands = combineExtraFrequencies(
    widelanes,
    phaseClocks,
    { system, intervalSeconds, maxShare, ...gates },
    report,
  );
  return { group, contributions, codeBiases, widelanes, phaseClocks, codeClocks, furtherBands };
}

function requireCenters(centers: readonly CenterProducts[], options: Options): void {
  const { minCenters } = options;
  const count = centers.filter(({ role, orbit }) => orbit && role !== 'comparison').length;
  if (count < minCenters)
    throw new PhasecombError(
      'too-few-centers',
      `the day has ${plural(count, 'usable center')}, and minCenters is ${minCenters}`,
    );
  for (const key of ['orbitCenter', 'codeCenter', 'timeCenter'] as const)
    if (options.clockCenter && options[key])
      throw new PhasecombError('usage', `${key} and clockCenter are both set`, { hint: 'Keep one of them.' });
  for (const [key, name] of namedCenters(options))
    if (!centers.some((center) => center.name === name))
      throw new PhasecombError('too-few-centers', `the day lacks ${name}, which ${key} names`);
  const adopted = centers.find(({ name }) => name === options.clockCenter);
  if (adopted && (!adopted.orbit || !adopted.clock || adopted.role === 'orbit-only'))
    throw new PhasecombError('usage', `clockCenter names ${adopted.name}, which contributes no clocks`);
}

function defaultInterval(centers: readonly CenterProducts[], clockCenter?: string): number {
  const samplings = centers
    .filter(({ name, role }) => (clockCenter ? name === clockCenter : role !== 'comparison' && role !== 'orbit-only'))
    .map(({ clock }) => (clock ? samplingSeconds(clock.epochs) : NaN))
    .filter((seconds) => seconds > 0);
  const finest = Math.max(FINEST_DEFAULT_SECONDS, Math.min(...samplings));
  return Number.isInteger(finest) && DAY_SECONDS % finest === 0 ? finest : FINEST_DEFAULT_SECONDS;
}
