/** One day, from the centers' products to the combined ones, after Banville et al. (2020). docs/method.md has the equations, in this order. */
import { reportIn, type Finding, type Report } from '../../src/results/findings.js';
import { combineCodeBiases } from '../../stages/combine/code-biases.js';
import { combineCodeClocks } from '../../stages/combine/code-clocks.js';
import { combineEarthRotation } from '../../stages/combine/earth-rotation.js';
import { referToEnsemble } from '../../stages/combine/ensemble-time-scale.js';
import { fixExistingClock } from '../../stages/combine/existing-clock.js';
import { combineFurtherFrequencies } from '../../stages/combine/further-frequencies.js';
import { combinePhaseClocks } from '../../stages/combine/phase-clocks.js';
import { toReferenceCodes } from '../../stages/combine/reference-codes.js';
import { solvePhaseClocks } from '../../stages/combine/solve-clocks.js';
import { combineStationClocks } from '../../stages/combine/station-clocks.js';
import { chooseTimeScales } from '../../stages/combine/time-scale.js';
import { combineWidelanes } from '../../stages/combine/widelanes.js';
import { withTraits } from '../../stages/data/conventions.js';
import type { Evidence } from '../../stages/data/evidence.js';
import type { PreparedDay } from '../../stages/data/harmonized.js';
import type { MethodOptions } from '../../stages/data/options.js';
import type { Inputs } from '../../stages/data/setup.js';
import type { CombinedDay, GroupSolution, SolvedGroup } from '../../stages/data/solution.js';
import { assemble } from '../../stages/deliver/assemble.js';
import { boundariesOf } from '../../stages/deliver/boundaries.js';
import { withZeroMeanDcbs } from '../../stages/deliver/code-datum.js';
import { formOsbs } from '../../stages/deliver/form-osbs.js';
import { joinPredictions } from '../../stages/deliver/join-predictions.js';
import { withinValidity } from '../../stages/deliver/validity.js';
import { dropImprecise } from '../../stages/harmonize/drop-imprecise.js';
import { flagPredictions, predictedDays } from '../../stages/harmonize/predicted-day.js';
import { rotateFrames } from '../../stages/harmonize/rotate-frames.js';
import { setUp } from '../../stages/harmonize/set-up.js';
import { addComparisons, withoutComparisons } from '../../stages/summarize/comparison-centers.js';
import { explainFixability } from '../../stages/summarize/explain-fixability.js';
import { plotDataOf } from '../../stages/summarize/plot-data.js';
import { residualsOf } from '../../stages/summarize/residuals.js';
import { summarizePredictions } from '../../stages/summarize/summarize-predictions.js';
import { summarize } from '../../stages/summarize/summarize.js';
import { withEstimatedBiases } from './estimated-biases.js';
import { gatherEvidence } from './evidence.js';
import { harmonizeUnasked } from './harmonize.js';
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
  const day = prepare(contributing ?? inputs, options, known, report);
  const solved = solve(day, known, report);
  const decideAlone = (): GroupSolution[] => decide(day, solved, known, ignore);
  const evidence = yield* gatherEvidence(withTraits(inputs, day.conventions), day, decideAlone, known, report);
  const result = deliver(day, decide(day, solved, evidence, report), evidence, findings);
  return contributing ? addComparisons(result, measure(inputs, options, evidence)) : result;
}

/** Brings the centers to one frame, orbit, bias form, antenna model, grid and attitude. */
function prepare(given: Inputs, options: MethodOptions, evidence: Evidence, report: Report): PreparedDay {
  const inputs = flagPredictions({ ...given, centers: rotateFrames(given, report) }, options);
  const setup = setUp({ ...inputs, centers: dropImprecise(inputs.centers, inputs.day, report) }, options);
  return { inputs, ...harmonizeUnasked(setup, evidence, report) };
}

const ignore: Report = () => undefined;

/** The code biases, and what the centers' clocks show of their errors and faults. */
const solve = ({ groups, setup, harmonized }: PreparedDay, evidence: Evidence, reportOfDay: Report): SolvedGroup[] =>
  groups.map((given) => {
    const report = reportIn(given.group, reportOfDay);
    const codeBiases = combineCodeBiases(given, setup, report);
    const group = toReferenceCodes(given, codeBiases, report);
    return { ...group, codeBiases, clocks: solvePhaseClocks(group, harmonized, setup, evidence, report) };
  });

/** The whole cycles, lane by lane, and the intervals over which they hold. */
function decide(
  day: PreparedDay,
  solved: readonly SolvedGroup[],
  evidence: Evidence,
  reportOfDay: Report,
): GroupSolution[] {
  const { setup, harmonized } = day;
  return solved.map((group) => {
    const report = reportIn(group.group, reportOfDay);
    const widelanes = combineWidelanes(group, setup, evidence, report);
    const phaseClocks = combinePhaseClocks(group, widelanes, harmonized, setup, evidence, report);
    const codeClocks = combineCodeClocks(phaseClocks, setup, report);
    const furtherBands = combineFurtherFrequencies(group, widelanes, phaseClocks, setup, report);
    const solution = fixExistingClock({ ...group, widelanes, phaseClocks, codeClocks, furtherBands }, setup, report);
    explainFixability(solution, setup, report);

    return solution;
  });
}

/** Puts the groups on one time scale, and assembles the products and their summary. */
function deliver(
  { inputs, setup, harmonized, conventions, fractions }: PreparedDay,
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
  const osbs = formOsbs(setup.codeBiasDatum === 'satellites' ? withZeroMeanDcbs(groups) : groups, setup);
  const products = assemble(solution, withinValidity(osbs, groups), setup, report);

  const predictions = setup.ultraRapid
    ? predictedDays(inputs, setup).map((predicted) => predict(predicted, harmonized, products, report))
    : [];
  const predicted = predictions.at(-1);
  const { antennas, constellation } = harmonized;
  return {
    products: predicted ? joinPredictions(products, predictions, setup) : products,
    boundaries: { ...boundariesOf(antennas.centers, constellation, products, solution.ensemble?.members), fractions },
    summary: {
      ...summarize(solution, setup, evidence, findings),
      conventions: conventions.summaries.length > 0 ? [...conventions.summaries] : undefined,
      predicted: predicted && summarizePredictions(predicted, constellation),
    },
    plotData: () => plotDataOf(solution, setup),
    residuals: () => residualsOf(solution, setup),
  };
}

/** The same steps with the centers that are only compared, for their figures alone. */
function measure(inputs: Inputs, options: MethodOptions, evidence: Evidence): CombinedDay {
  const findings: Finding[] = [];
  const report: Report = (finding) => findings.push(finding);
  const day = prepare(inputs, options, evidence, report);
  return deliver(day, decide(day, solve(day, evidence, report), evidence, report), evidence, findings);
}
