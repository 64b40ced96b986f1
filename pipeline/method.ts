/** The method's outline, after Banville et al. (2020). docs/method.md has the equations, in this order. */
import type { CombinedProducts } from '../src/products/combined.js';
import { reportIn, type Finding, type Report } from '../src/report/findings.js';
import { addComparisons, withoutComparisons } from '../stages/assess/comparison-centers.js';
import { diagnoseModels } from '../stages/assess/diagnose.js';
import { explainVerdicts } from '../stages/assess/explain-verdicts.js';
import { plotDataOf } from '../stages/assess/plot-data.js';
import { summarize } from '../stages/assess/summarize.js';
import { summarizePredictions } from '../stages/assess/summarize-predictions.js';
import { breakTies } from '../stages/combine/break-ties.js';
import { combineCodeBiases } from '../stages/combine/code-biases.js';
import { combineCodeClocks } from '../stages/combine/code-clocks.js';
import { combineEarthRotation } from '../stages/combine/earth-rotation.js';
import { referToEnsemble } from '../stages/combine/ensemble-time-scale.js';
import { fixExistingClock } from '../stages/combine/existing-clock.js';
import { combineFurtherFrequencies } from '../stages/combine/further-frequencies.js';
import { combinePhaseClocks } from '../stages/combine/phase-clocks.js';
import { combinePredictedClocks } from '../stages/combine/predicted-clocks.js';
import { toReferenceCodes } from '../stages/combine/reference-codes.js';
import { combineStationClocks } from '../stages/combine/station-clocks.js';
import { chooseTimeScales } from '../stages/combine/time-scale.js';
import { combineWidelanes } from '../stages/combine/widelanes.js';
import type { GroupContributions } from '../stages/data/contribution.js';
import type { Harmonized } from '../stages/data/harmonized.js';
import type { Inputs, MethodOptions, Setup } from '../stages/data/setup.js';
import type { GroupSolution, MethodResult, PredictedDay } from '../stages/data/solution.js';
import { assemble } from '../stages/deliver/assemble.js';
import { boundariesOf } from '../stages/deliver/boundaries.js';
import { formOsbs } from '../stages/deliver/form-osbs.js';
import { joinPredictions } from '../stages/deliver/join-predictions.js';
import { chooseSatellites } from '../stages/harmonize/choose-satellites.js';
import { combineOrbits } from '../stages/harmonize/combine-orbits.js';
import { convertToOsbs } from '../stages/harmonize/convert-to-osbs.js';
import { dropImprecise } from '../stages/harmonize/drop-imprecise.js';
import { flagPredictions, predictedDays } from '../stages/harmonize/predicted-day.js';
import { reduceClocks } from '../stages/harmonize/reduce-clocks.js';
import { rotateFrames } from '../stages/harmonize/rotate-frames.js';
import { setUp } from '../stages/harmonize/set-up.js';
import { splitIntoGroups } from '../stages/harmonize/split-groups.js';
import { unifyAntennas } from '../stages/harmonize/unify-antennas.js';
import { unifyAttitude } from '../stages/harmonize/unify-attitude.js';

/** From the centers' products to the combined ones. `earlier` findings go into the summary too. */
export function runMethod(inputs: Inputs, options: MethodOptions, earlier: readonly Finding[] = []): MethodResult {
  // A center that is only compared must not change a digit, so the product is made without it.
  const contributing = withoutComparisons(inputs, options);
  const result = combineCenters(contributing ?? inputs, options, earlier);
  return contributing ? addComparisons(result, combineCenters(inputs, options, [])) : result;
}

function combineCenters(given: Inputs, options: MethodOptions, earlier: readonly Finding[]): MethodResult {
  const findings = [...earlier];
  const report: Report = (finding) => findings.push(finding);

  const inputs = flagPredictions({ ...given, centers: rotateFrames(given, report) }, options);
  const setup = setUp({ ...inputs, centers: dropImprecise(inputs.centers, inputs.day, report) }, options);
  const harmonized = harmonize(setup, report);
  const combined = splitIntoGroups(harmonized, setup, report).map((own) =>
    combineGroup(own, harmonized, setup, report),
  );
  const groups = combined.map((own) => fixExistingClock(own, setup, report));
  for (const group of groups) explainVerdicts(group, setup, report);
  for (const group of groups) diagnoseModels(group, harmonized, report);
  const rotation = combineEarthRotation(harmonized.orbits, setup, report);
  const timeScales = chooseTimeScales(groups, setup, report);
  const receivers = combineStationClocks(groups, timeScales, setup, report);
  const solution = {
    ...harmonized,
    groups,
    rotation,
    ...referToEnsemble({ timeScales, receivers }, groups, setup, report),
  };
  const products = assemble(solution, formOsbs(groups, setup), setup, report);
  const predictions = options.ultraRapid
    ? predictedDays(inputs, setup).map((own) => predict(own, harmonized, products, report))
    : [];
  const predicted = predictions.at(-1);
  return {
    products: predicted ? joinPredictions(products, predictions, setup) : products,
    boundaries: boundariesOf(
      harmonized.antennas.centers,
      harmonized.constellation,
      products,
      solution.ensemble?.members,
    ),
    summary: {
      ...summarize(solution, setup, findings),
      predicted: predicted && summarizePredictions(predicted, harmonized.constellation),
    },
    plotData: () => plotDataOf(solution, setup),
  };
}

/** Predictions have errors of their own, and so get their own transformations and weights. */
function predict(
  setup: Setup,
  { constellation }: Harmonized,
  observed: CombinedProducts,
  report: Report,
): PredictedDay {
  const reportOwn: Report = (finding) => {
    report({ ...finding, message: `predictions: ${finding.message}` });
  };
  const orbits = combineOrbits(constellation, setup, reportOwn);
  const clocks = combinePredictedClocks(observed.clock, constellation, setup);
  return { orbits, clocks, rotation: combineEarthRotation(orbits, setup, reportOwn) };
}

/** Brings the centers to one orbit, bias form, antenna model, grid and attitude, to be combined or compared. */
export function harmonize(setup: Setup, report: Report): Harmonized {
  const constellation = chooseSatellites(setup, report);
  const orbits = combineOrbits(constellation, setup, report);
  const withOsbs = convertToOsbs(setup.centers, constellation, setup, report);
  const antennas = unifyAntennas(withOsbs, constellation, setup, report);
  const contributions = reduceClocks(antennas, constellation, orbits, setup, report);
  const attitudes = unifyAttitude(contributions, constellation, orbits, setup, report);
  return { constellation, orbits, antennas, attitudes };
}

type Given = GroupContributions<'one attitude'>;

/** Where a tie between centers can be broken, the group is combined again, and only that try's findings count. */
function combineGroup(given: Given, harmonized: Harmonized, setup: Setup, report: Report): GroupSolution {
  const findings: Finding[] = [];
  const reportOwn = reportIn(given.group, report);
  const first = runSteps(given, harmonized, setup, (finding) => findings.push(finding));
  const untied = breakTies(given, first, setup, reportOwn);
  if (untied) return runSteps(untied, harmonized, setup, reportOwn);
  findings.forEach(reportOwn);
  return first;
}

function runSteps(given: Given, harmonized: Harmonized, setup: Setup, report: Report): GroupSolution {
  const codeBiases = combineCodeBiases(given, setup, report);
  const group = toReferenceCodes(given, codeBiases, report);
  const widelanes = combineWidelanes(group, setup, report);
  const phaseClocks = combinePhaseClocks(group, widelanes, harmonized, setup, report);
  const codeClocks = combineCodeClocks(phaseClocks, setup, report);
  const furtherBands = combineFurtherFrequencies(group, widelanes, phaseClocks, setup, report);
  return { ...group, codeBiases, widelanes, phaseClocks, codeClocks, furtherBands };
}
