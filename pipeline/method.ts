import { PhasecombError } from '../src/errors.js';
import { plural, type Finding, type Report } from '../src/findings.js';
import { FrequencyPair } from '../src/gnss/combinations.js';
import { GROUP_SYSTEMS, type Group } from '../src/gnss/satellites.js';
import { DAY_SECONDS, dayGrid, formatDay, type Day } from '../src/gnss/time.js';
import { blockIirAmong, type AntennaModel } from '../src/products/antenna.js';
import type { AttitudeProduct } from '../src/products/attitude.js';
import type { SatelliteMetadata } from '../src/products/bias.js';
import type { CenterProducts, CenterSatellite, Contribution } from '../src/products/center.js';
import type { ClockProduct } from '../src/products/clock.js';
import type { CombinedProducts, GroupSolution, TimeScale } from '../src/products/combined.js';
import type { OrbitProduct } from '../src/products/orbit.js';
import { samplingSeconds } from '../src/products/timeline.js';
import type { CombinationSummary } from '../src/report/summary.js';
import { adoptClocks } from '../stages/adopt.js';
import { reconcileAntennas } from '../stages/antennas.js';
import { assemble } from '../stages/assemble.js';
import { doubtTurns, reconcileAttitude } from '../stages/attitude.js';
import { combineCodeBiases, toReferenceCodes } from '../stages/code-biases.js';
import { combineCodeClocks } from '../stages/code-clocks.js';
import { boundariesOf, type DayBoundaries } from '../stages/continuity.js';
import { diagnose } from '../stages/diagnose.js';
import { combineExtraFrequencies } from '../stages/extra-frequencies.js';
import { combineOrbits } from '../stages/orbits.js';
import { combinePhaseClocks } from '../stages/phase-clocks.js';
import { reconcile } from '../stages/reconcile.js';
import { select } from '../stages/select.js';
import { summarize } from '../stages/summarize.js';
import { chooseTimeScales } from '../stages/time-scale.js';
import { toOsb } from '../stages/to-osb.js';
import { combineWidelanes } from '../stages/widelane.js';
import { namedCenters, type Options } from './schema.js';

export interface Inputs {
  day: Day;
  centers: readonly CenterProducts[];
  /** An outside orbit, in place of a combined one. */
  referenceOrbit?: OrbitProduct;
  /** An outside attitude, to which the clocks are brought. */
  referenceAttitude?: AttitudeProduct;
  /** An outside clock product, whose time scale the product takes by offset and drift. */
  referenceClock?: ClockProduct;
  /** The product's antenna model. A later one wins. */
  antennas?: readonly AntennaModel[];
  metadata?: SatelliteMetadata;
  /** Centers' satellites that lose their vote where there is no majority. */
  doubted?: readonly CenterSatellite[];
}

export interface Combination extends CombinedProducts {
  summary: CombinationSummary;
}

const FINEST_DEFAULT_SECONDS = 30;
const COARSEST_ORBIT_GRID_SECONDS = 300;

/** The method, from the centers' products to the combined ones. `earlier` findings go into the summary too. */
export function runMethod(
  inputs: Inputs,
  options: Options,
  earlier: readonly Finding[] = [],
): Combination & { boundaries: DayBoundaries } {
  const { day, metadata, antennas: models = [] } = inputs;
  const { clockCenter } = options;
  const centers = inputs.centers.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  requireCenters(centers, day, options);
  const findings = [...earlier];
  const report: Report = (finding) => findings.push(finding);
  const intervalSeconds = options.clockIntervalSeconds ?? defaultInterval(centers, clockCenter);
  const timeline = { day, epochs: dayGrid(intervalSeconds) };

  const constellation = select(centers, { day, exclude: options.exclude, metadata }, report);
  const orbits = combineOrbits(
    centers,
    constellation,
    {
      day,
      intervalSeconds: Math.min(options.orbitIntervalSeconds, COARSEST_ORBIT_GRID_SECONDS),
      maxShare: options.maxWeight,
      reference: inputs.referenceOrbit ?? options.orbitCenter ?? clockCenter,
    },
    report,
  );
  if (orbits.orbit.positions.size === 0)
    throw new PhasecombError('too-few-centers', `no satellite is left for ${formatDay(day)}`, {
      hint: 'Check the exclusions.',
    });

  const { vehicles } = constellation;
  const { centers: withOsbs, convention } = reconcileAntennas(
    centers.map((center) => ({ ...center, osbs: toOsb(center, { day, vehicles }, report) })),
    constellation,
    { day, models, offsetsInBiases: options.antennaOffsetsInBiases },
    report,
  );
  const contributions = reconcile(withOsbs, constellation, orbits, timeline, report);
  const blockIir = blockIirAmong(constellation, models, day);
  const attitudes = reconcileAttitude(
    contributions,
    centers,
    orbits.orbit,
    timeline,
    { reference: inputs.referenceAttitude ?? options.attitudeCenter, blockIir },
    report,
  );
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

function requireCenters(centers: readonly CenterProducts[], day: Day, options: Options): void {
  const { minCenters } = options;
  const count = centers.filter(({ role, orbit }) => orbit && role !== 'comparison').length;
  if (count < minCenters)
    throw new PhasecombError(
      'too-few-centers',
      `${formatDay(day)} has ${plural(count, 'usable center')}, and minCenters is ${minCenters}`,
    );
  for (const [key, name] of namedCenters(options))
    if (!centers.some((center) => center.name === name))
      throw new PhasecombError('too-few-centers', `${formatDay(day)} lacks ${name}, which ${key} names`);
}

function defaultInterval(centers: readonly CenterProducts[], clockCenter?: string): number {
  const samplings = centers
    .filter(({ name, role }) => (clockCenter ? name === clockCenter : role !== 'comparison' && role !== 'orbit-only'))
    .map(({ clock }) => (clock ? samplingSeconds(clock.epochs) : NaN))
    .filter((seconds) => seconds > 0);
  const finest = Math.max(FINEST_DEFAULT_SECONDS, Math.min(...samplings));
  return Number.isInteger(finest) && DAY_SECONDS % finest === 0 ? finest : FINEST_DEFAULT_SECONDS;
}
