import { PhasecombError } from '../src/errors.js';
import { plural, type Finding, type Report } from '../src/findings.js';
import { FrequencyPair } from '../src/gnss/combinations.js';
import { GROUP_SYSTEMS, type Group } from '../src/gnss/satellites.js';
import { DAY_SECONDS, dayGrid, formatDay, type Day } from '../src/gnss/time.js';
import type { SatelliteMetadata } from '../src/products/bias.js';
import type { CenterProducts, CenterSatellite, Contribution } from '../src/products/center.js';
import type { CombinedProducts, GroupSolution } from '../src/products/combined.js';
import type { OrbitProduct } from '../src/products/orbit.js';
import { samplingSeconds } from '../src/products/timeline.js';
import type { CombinationSummary } from '../src/report/summary.js';
import { assemble } from '../stages/assemble.js';
import { combineCodeBiases, toReferenceCodes } from '../stages/code-biases.js';
import { combineCodeClocks } from '../stages/code-clocks.js';
import { boundariesOf, type DayBoundaries } from '../stages/continuity.js';
import { combineExtraFrequencies } from '../stages/extra-frequencies.js';
import { combineOrbits } from '../stages/orbits.js';
import { combinePhaseClocks } from '../stages/phase-clocks.js';
import { reconcile } from '../stages/reconcile.js';
import { select } from '../stages/select.js';
import { summarize } from '../stages/summarize.js';
import { chooseTimeScales } from '../stages/time-scale.js';
import { toOsb } from '../stages/to-osb.js';
import { combineWidelanes } from '../stages/widelane.js';
import type { Options } from './schema.js';

export interface Inputs {
  day: Day;
  centers: readonly CenterProducts[];
  /** An outside orbit, in place of a combined one. */
  referenceOrbit?: OrbitProduct;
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
  const { day, metadata } = inputs;
  const centers = inputs.centers.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  requireCenters(centers, day, options);
  const findings = [...earlier];
  const report: Report = (finding) => findings.push(finding);
  const intervalSeconds = options.clockIntervalSeconds ?? defaultInterval(centers);
  const timeline = { day, epochs: dayGrid(intervalSeconds) };

  const constellation = select(centers, { day, exclude: options.exclude, metadata }, report);
  const orbits = combineOrbits(
    centers,
    constellation,
    {
      day,
      intervalSeconds: Math.min(options.orbitIntervalSeconds, COARSEST_ORBIT_GRID_SECONDS),
      maxShare: options.maxWeight,
      reference: inputs.referenceOrbit ?? options.orbitCenter,
    },
    report,
  );
  if (orbits.orbit.positions.size === 0)
    throw new PhasecombError('too-few-centers', `no satellite is left for ${formatDay(day)}`, {
      hint: 'Check the exclusions.',
    });

  const withOsbs = centers.map((center) => ({
    ...center,
    osbs: toOsb(center, { day, vehicles: constellation.vehicles }, report),
  }));
  const contributions = reconcile(withOsbs, constellation, orbits, timeline, report);
  for (const own of contributions)
    own.doubted = inputs.doubted?.some(({ center, satellite }) => center === own.center && satellite === own.satellite);
  const groups = [...constellation.groups]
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
  const timeScales = chooseTimeScales(
    groups.filter(({ phaseClocks }) => phaseClocks.satellites.size > 0),
    intervalSeconds,
    report,
  );

  const { vehicles } = constellation;
  const products = assemble({ centers, vehicles, orbit: orbits.orbit, timeline, groups, timeScales }, options, report);
  return {
    ...products,
    boundaries: boundariesOf(withOsbs, products, constellation),
    summary: summarize({ centers, constellation, orbits, groups, timeScales, intervalSeconds, findings }),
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

function requireCenters(
  centers: readonly CenterProducts[],
  day: Day,
  { minCenters, orbitCenter, codeCenter }: Options,
): void {
  const count = centers.filter(({ role, orbit }) => orbit && role !== 'comparison').length;
  if (count < minCenters)
    throw new PhasecombError(
      'too-few-centers',
      `${formatDay(day)} has ${plural(count, 'usable center')}, and minCenters is ${minCenters}`,
    );
  for (const [key, name] of Object.entries({ orbitCenter, codeCenter }))
    if (name !== undefined && !centers.some((center) => center.name === name))
      throw new PhasecombError('too-few-centers', `${formatDay(day)} lacks ${name}, which ${key} names`);
}

function defaultInterval(centers: readonly CenterProducts[]): number {
  const samplings = centers
    .filter(({ role }) => role !== 'comparison' && role !== 'orbit-only')
    .map(({ clock }) => (clock ? samplingSeconds(clock.epochs) : NaN))
    .filter((seconds) => seconds > 0);
  const finest = Math.max(FINEST_DEFAULT_SECONDS, Math.min(...samplings));
  return Number.isInteger(finest) && DAY_SECONDS % finest === 0 ? finest : FINEST_DEFAULT_SECONDS;
}
