/** One day, from the centers' products to the combined ones, after Banville et al. (2020). docs/method.md has the equations, in this order. */
import { reportIn, type Finding, type Report } from '../../src/results/findings.js';
import { breakTies } from '../../stages/combine/break-ties.js';
import { combineCodeBiases } from '../../stages/combine/code-biases.js';
import { combineCodeClocks } from '../../stages/combine/code-clocks.js';
import { combineEarthRotation } from '../../stages/combine/earth-rotation.js';
import { referToEnsemble } from '../../stages/combine/ensemble-time-scale.js';
import { fixExistingClock } from '../../stages/combine/existing-clock.js';
import { combineFurtherFrequencies } from '../../stages/combine/further-frequencies.js';
import { combinePhaseClocks } from '../../stages/combine/phase-clocks.js';
import { toReferenceCodes } from '../../stages/combine/reference-codes.js';
import { combineStationClocks } from '../../stages/combine/station-clocks.js';
import { chooseTimeScales } from '../../stages/combine/time-scale.js';
import { combineWidelanes } from '../../stages/combine/widelanes.js';
import type { GroupContributions } from '../../stages/data/contribution.js';
import type { Evidence } from '../../stages/data/evidence.js';
import type { PreparedDay } from '../../stages/data/harmonized.js';
import type { MethodOptions } from '../../stages/data/options.js';
import type { Inputs } from '../../stages/data/setup.js';
import type { CombinedDay, GroupSolution, SolvedGroup } from '../../stages/data/solution.js';
import { assemble } from '../../stages/deliver/assemble.js';
import { boundariesOf } from '../../stages/deliver/boundaries.js';
import { formOsbs } from '../../stages/deliver/form-osbs.js';
import { joinPredictions } from '../../stages/deliver/join-predictions.js';
import { dropImprecise } from '../../stages/harmonize/drop-imprecise.js';
import { flagPredictions, predictedDays } from '../../stages/harmonize/predicted-day.js';
import { rotateFrames } from '../../stages/harmonize/rotate-frames.js';
import { setUp } from '../../stages/harmonize/set-up.js';
import { splitIntoGroups } from '../../stages/harmonize/split-groups.js';
import { addComparisons, withoutComparisons } from '../../stages/summarize/comparison-centers.js';
import { diagnoseModels } from '../../stages/summarize/diagnose.js';
import { explainFixability } from '../../stages/summarize/explain-fixability.js';
import { plotDataOf } from '../../stages/summarize/plot-data.js';
import { summarizePredictions } from '../../stages/summarize/summarize-predictions.js';
import { summarize } from '../../stages/summarize/summarize.js';
import { withEstimatedBiases } from './estimated-biases.js';
import { gatherEvidence } from './evidence.js';
import { harmonize } from './harmonize.js';
import { predict } from './predictions.js';
import type { WithStations } from './with-stations.js';

/** The command, the library, the batch and the workers all come here. `earlier` findings go into the summary too. */
export function* combineOneDay(
  given: Inputs,
  options: MethodOptions,
  known: Evidence,
  earlier: readonly Finding[] = [],
): WithStations<CombinedDay> {
  const findings = [...earlier];
  const report: Report = (finding) => findings.push(finding);
  const inputs = yield* withEstimatedBiases(given, known.stations, report);

  // A center that is only compared must not change a digit, so the product is made without it.
  const contributing = withoutComparisons(inputs, options);
  const day = prepare(contributing ?? inputs, options, report);
  const solved = solve(day, known);
  const evidence = yield* gatherEvidence(inputs, day, solved, known, report);
  const result = deliver(day, decide(day, solved, evidence, report), evidence, findings);
  return contributing ? addComparisons(result, measure(inputs, options, evidence)) : result;
}

/** Brings the centers to one frame, orbit, bias form, antenna model, grid and attitude. */
function prepare(given: Inputs, options: MethodOptions, report: Report): PreparedDay {
  const inputs = flagPredictions({ ...given, centers: rotateFrames(given, report) }, options);
  const setup = setUp({ ...inputs, centers: dropImprecise(inputs.centers, inputs.day, report) }, options);
  const harmonized = harmonize(setup, report);
  return { inputs, setup, harmonized, groups: splitIntoGroups(harmonized, setup, report) };
}

const solve = (day: PreparedDay, evidence: Evidence): SolvedGroup[] =>
  day.groups.map((given) => {
    const findings: Finding[] = [];
    return { given, findings, solution: solveGroup(given, day, evidence, (finding) => findings.push(finding)) };
  });

function solveGroup(
  given: GroupContributions<'one attitude'>,
  { setup, harmonized }: PreparedDay,
  evidence: Evidence,
  report: Report,
): GroupSolution {
  const codeBiases = combineCodeBiases(given, setup, report);
  const group = toReferenceCodes(given, codeBiases, report);
  const widelanes = combineWidelanes(group, setup, report);
  const phaseClocks = combinePhaseClocks(group, widelanes, harmonized, setup, evidence, report);
  const codeClocks = combineCodeClocks(phaseClocks, setup, report);
  const furtherBands = combineFurtherFrequencies(group, widelanes, phaseClocks, setup, report);
  return { ...group, codeBiases, widelanes, phaseClocks, codeClocks, furtherBands };
}

/** A group in which the evidence breaks a tie is solved without the losers' votes. */
function decide(day: PreparedDay, solved: readonly SolvedGroup[], evidence: Evidence, report: Report): GroupSolution[] {
  const decided = solved.map(({ given, solution, findings }) => {
    const reportInGroup = reportIn(given.group, report);
    const untied = breakTies(given, solution, day.setup, evidence, reportInGroup);
    if (untied) return solveGroup(untied, day, evidence, reportInGroup);
    findings.forEach(reportInGroup);
    return solution;
  });
  const groups = decided.map((group) => fixExistingClock(group, day.setup, report));
  for (const group of groups) explainFixability(group, day.setup, report);
  for (const group of groups) diagnoseModels(group, day.harmonized, report);
  return groups;
}

/** Puts the groups on one time scale, and assembles the products and their summary. */
function deliver(
  { inputs, setup, harmonized }: PreparedDay,
  groups: readonly GroupSolution[],
  evidence: Evidence,
  findings: Finding[],
): CombinedDay {
  const report: Report = (finding) => findings.push(finding);
  const rotation = combineEarthRotation(harmonized.orbits, setup, report);
  const timeScales = chooseTimeScales(groups, setup, report);
  const receivers = combineStationClocks(groups, timeScales, setup, report);
  const clocks = referToEnsemble({ timeScales, receivers }, groups, setup, evidence, report);
  const solution = { ...harmonized, ...clocks, groups, rotation };
  const products = assemble(solution, formOsbs(groups, setup), setup, report);

  const predictions = setup.ultraRapid
    ? predictedDays(inputs, setup).map((predicted) => predict(predicted, harmonized, products, report))
    : [];
  const predicted = predictions.at(-1);
  const { antennas, constellation } = harmonized;
  return {
    products: predicted ? joinPredictions(products, predictions, setup) : products,
    boundaries: boundariesOf(antennas.centers, constellation, products, solution.ensemble?.members),
    summary: {
      ...summarize(solution, setup, evidence, findings),
      predicted: predicted && summarizePredictions(predicted, constellation),
    },
    plotData: () => plotDataOf(solution, setup),
  };
}

/** The same steps with the centers that are only compared, for their figures alone. */
function measure(inputs: Inputs, options: MethodOptions, evidence: Evidence): CombinedDay {
  const findings: Finding[] = [];
  const report: Report = (finding) => findings.push(finding);
  const day = prepare(inputs, options, report);
  return deliver(day, decide(day, solve(day, evidence), evidence, report), evidence, findings);
}
