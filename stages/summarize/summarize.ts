import { lengthOf } from '../../src/estimation/clocks/series.js';
import type { Group, Satellite } from '../../src/gnss/satellites.js';
import { DAY_SECONDS, dayGrid, formatDay } from '../../src/gnss/time.js';
import { maxBy, sortedUnique, sumBy } from '../../src/math/collections.js';
import { countPresent } from '../../src/math/series.js';
import { fitLine, median } from '../../src/math/statistics.js';
import { ROLES, type CenterProducts } from '../../src/products/center.js';
import { ROTATION_QUANTITIES } from '../../src/products/rotation.js';
import { CAUSES } from '../../src/results/causes.js';
import { figure, helmertFigures } from '../../src/results/figure.js';
import { REASONS, type Finding } from '../../src/results/findings.js';
import {
  RESIDUALS,
  type BlockSummary,
  type CenterSummary,
  type CombinationSummary,
  type ContributionSummary,
  type GroupSummary,
  type SatelliteSummary,
} from '../../src/results/summary.js';
import { nameOf } from '../data/contribution.js';
import type { Evidence } from '../data/evidence.js';
import type { Setup } from '../data/setup.js';
import { arcStatusOf, type DaySolution, type GroupSolution, timeOffsetsOf } from '../data/solution.js';

import { stabilityOf } from '../../src/estimation/clocks/stability.js';

const TAUS_SECONDS = [300, 900, 3600, 7200];

type SummaryInput = DaySolution & { intervalSeconds: number };

export function summarize(
  solution: DaySolution,
  setup: Setup,
  { stationTests }: Evidence,
  findings: readonly Finding[],
): CombinationSummary {
  const intervalSeconds = setup.clockIntervalSeconds;
  const input = { ...solution, intervalSeconds };
  const { constellation, orbits } = solution;
  const withCodeBiases = new Set(input.groups.flatMap(({ codeBiases }) => [...codeBiases.dcb.constants.keys()]));
  return {
    day: formatDay(orbits.orbit.day),
    clockIntervalSeconds: intervalSeconds,
    risk: setup.risk,
    antennaOffsetsInBiases: solution.antennas.applied,
    codeBiasDatum: setup.codeBiasDatum,
    helmerts: Array.from(orbits.helmerts, ([center, helmert]) => ({ center, ...helmertFigures(helmert) })),
    earthRotation:
      solution.rotation.differences.size > 0
        ? Array.from(solution.rotation.differences, ([center, rotation]) => ({
            center,
            ...Object.fromEntries(ROTATION_QUANTITIES.map((quantity) => [quantity, figure(rotation[quantity], 1, 1)])),
          }))
        : undefined,
    testimony: stationTests,
    stationClocks: solution.receivers && {
      stations: solution.receivers.stations.clockSeconds.size,
      centers: solution.receivers.fits.map(({ share, scatterSeconds, ...counts }) => ({
        ...counts,
        clockWeight: figure(share, 1, 4),
        clockScatterPs: figure(scatterSeconds, 1e12, 2),
      })),
    },
    ensemble: solution.ensemble && {
      continued: solution.ensemble.continued,
      members: solution.ensemble.members.map(({ name, share, deviation }) => ({
        name,
        weight: figure(share, 1, 4),
        allanDeviation: Number(deviation.toPrecision(3)),
      })),
    },
    groups: Array.from(constellation.groups, ([group, all]) =>
      groupSummary(
        group,
        all.filter((satellite) => orbits.orbit.positions.has(satellite) || withCodeBiases.has(satellite)),
        input,
      ),
    ).filter(({ satellites }) => satellites.length > 0),
    findings: findings.map((finding) => ({ level: REASONS[finding.reason], ...finding })),
  };
}

function groupSummary(group: Group, satellites: readonly Satellite[], input: SummaryInput): GroupSummary {
  const solution = input.groups.find((candidate) => candidate.group === group);
  const satelliteSummary = (satellite: Satellite): SatelliteSummary => {
    const clock = solution?.codeClocks.constants.has(satellite)
      ? solution.phaseClocks.satellites.get(satellite)
      : undefined;
    const status =
      clock?.fixability.status ?? (input.orbits.orbit.positions.has(satellite) ? 'orbit-only' : 'biases-only');
    const cause = clock ? ('cause' in clock.fixability ? clock.fixability.cause : undefined) : 'no-clock';
    return {
      satellite,
      svn: input.constellation.vehicles.get(satellite),
      block: input.constellation.blocks.get(satellite),
      status,
      cause,
      because: cause && CAUSES[cause],
      withheld: (clock?.withheld ?? []).map(({ first, last, because }) => ({
        startSeconds: first * input.intervalSeconds,
        endSeconds: last * input.intervalSeconds,
        cause: because,
      })),
      ...(clock &&
        clock.fixability.status !== 'float' && {
          intervals: [...clock.fixability.intervals],
          fixableHours: figure(clock.fixability.hours, 1, 2),
        }),
      disputes: clock?.disputes.length ? [...clock.disputes] : undefined,
      centers:
        solution?.contributions
          .filter(
            (contribution) =>
              contribution.satellite === satellite && contribution.votes && contribution.codeClockSeconds,
          )
          .map(({ center }) => center) ?? [],
      clockEpochs: clock ? countPresent(clock.clockSeconds) : 0,
      furtherBands: [...(solution?.furtherBands ?? [])].flatMap(([band, further]) =>
        clock && further.satellites.has(satellite) ? [band] : [],
      ),
      turns: (input.attitudes.yawManeuvers.get(satellite) ?? []).map(({ start, end }) => ({
        startSeconds: start,
        endSeconds: end,
      })),
    };
  };
  const centers = input.antennas.centers
    .map((center) => centerSummary(center, group, satellites, solution, input))
    .filter((center) => center.satellites.length > 0);
  const blocks = blockSummaries(centers, input.constellation.blocks);
  return {
    group,
    weightsFrom: solution?.phaseClocks.weightsFrom,
    timeReference: input.timeScales.get(group)?.reference,
    centers,
    satellites: satellites.map(satelliteSummary),
    blocks: blocks.length > 0 ? blocks : undefined,
  };
}

const typicalResiduals = (
  satellites: readonly ContributionSummary[],
): Pick<CenterSummary, (typeof RESIDUALS)[number]> =>
  Object.fromEntries(
    RESIDUALS.map((key) => [
      key,
      figure(median(satellites.map((contribution) => Math.abs(contribution[key] ?? NaN))), 1, 4),
    ]),
  );

function blockSummaries(centers: readonly CenterSummary[], blocks: ReadonlyMap<Satellite, string>): BlockSummary[] {
  return sortedUnique(blocks.values()).flatMap((block) =>
    centers.flatMap(({ center, satellites }) => {
      const contributions = satellites.filter(({ satellite }) => blocks.get(satellite) === block);
      return contributions.length > 0
        ? [{ block, center, satellites: contributions.length, ...typicalResiduals(contributions) }]
        : [];
    }),
  );
}

function centerSummary(
  { name: center, role: declared }: CenterProducts,
  group: Group,
  names: readonly Satellite[],
  solution: GroupSolution | undefined,
  { orbits, intervalSeconds, timeScales }: SummaryInput,
): CenterSummary {
  const orbitFits = new Map(
    orbits.fits.filter((fit) => fit.center === center).map(({ satellite, rmsMeters }) => [satellite, rmsMeters]),
  );
  const satellites = names.flatMap((satellite): ContributionSummary[] => {
    const contribution = solution && contributionSummary(center, satellite, solution, intervalSeconds);
    if (!contribution && !orbitFits.has(satellite)) return [];
    const isFixed = contribution?.arcs.some(({ status }) => status === 'fixed');
    const part = isFixed
      ? 'integer'
      : contribution?.epochs !== undefined
        ? 'float'
        : orbitFits.has(satellite)
          ? 'orbit-only'
          : 'biases-only';
    return [
      {
        satellite,
        role: declared === 'comparison' ? declared : part,
        orbitRmsMm: figure(orbitFits.get(satellite), 1e3, 1),
        arcs: [],
        ...contribution,
      },
    ];
  });

  const offsets = solution && timeOffsetsOf(center, solution, timeScales);
  const time = offsets && fitLine(dayGrid(intervalSeconds), offsets);
  const clocks = (solution?.contributions ?? []).flatMap(
    (given) => (given.center === center && given.codeClockSeconds) || [],
  );
  const stability = stabilityOf(clocks, intervalSeconds, TAUS_SECONDS).map(
    ({ tauSeconds, deviation }) => [tauSeconds, deviation] as const,
  );
  return {
    center,
    role: ROLES.find((role) => satellites.some((contribution) => contribution.role === role)) ?? 'biases-only',
    orbitWeight: figure(orbits.weights.get(group)?.get(center)?.share, 1, 4),
    clockWeight: figure(solution?.phaseClocks.weights.get(center)?.share, 1, 4),
    clockSigmaPs:
      solution?.phaseClocks.weightsFrom && figure(solution.phaseClocks.weights.get(center)?.ownSigma, 1e12, 1),
    dcbWeight: figure(solution?.codeBiases.dcb.weights.get(center)?.share, 1, 4),
    widelaneWeight: figure(solution?.widelanes.weights.get(center)?.share, 1, 4),
    ...typicalResiduals(satellites),
    timeOffsetNs: figure(time?.offset, 1e9, 3),
    timeDriftNsPerDay: figure(time?.slope, 1e9 * DAY_SECONDS, 3),
    hadamardDeviation: stability.length > 0 ? Object.fromEntries(stability) : undefined,
    arcs: sumBy(satellites, ({ arcs }) => arcs.length),
    fixedArcs: sumBy(satellites, ({ arcs }) => arcs.filter(({ status }) => status === 'fixed').length),
    satellites,
  };
}

function contributionSummary(
  center: string,
  satellite: Satellite,
  { contributions, codeBiases, widelanes, phaseClocks, codeClocks, furtherBands }: GroupSolution,
  intervalSeconds: number,
): Omit<ContributionSummary, 'satellite' | 'role'> | undefined {
  const contribution = contributions.find(
    (contribution) => contribution.center === center && contribution.satellite === satellite,
  );
  const fit = contribution && phaseClocks.fits.get(contribution);
  if (!contribution) return undefined;
  const further = [...furtherBands].filter(([, { fixes }]) => fixes.has(contribution));
  const widelane = widelanes.fixes.get(contribution);
  return {
    dcbResidualNs: figure(codeBiases.dcb.residuals.get(nameOf(contribution)), 1e9, 3),
    widelaneResidualCycles: figure(widelane?.residual, 1, 4),
    widelaneStatus: widelane?.status,
    narrowlaneResidualCycles: figure(maxBy(fit?.arcs ?? [], lengthOf)?.fix?.residual, 1, 4),
    clockScatterPs: figure(fit?.scatterSeconds, 1e12, 2),
    codeClockResidualPs: figure(codeClocks.residuals.get(contribution), 1e12, 1),
    furtherResidualCycles:
      further.length > 0
        ? Object.fromEntries(
            further.map(([band, { fixes }]) => [band, figure(fixes.get(contribution)?.residual, 1, 4)]),
          )
        : undefined,
    epochs: fit?.epochs,
    outliers: fit?.outliers,
    arcs: (fit?.arcs ?? []).map(({ first, last, cause, fix }) => ({
      startSeconds: first * intervalSeconds,
      endSeconds: last * intervalSeconds,
      cause,
      status: arcStatusOf(fix, widelane),
      datum: fix?.datum ?? false,
      residualCycles: figure(fix?.residual, 1, 4),
    })),
  };
}
