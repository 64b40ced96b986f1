import { fitsBetter, splitByHalf } from '../../src/estimation/adjustment/model-signatures.js';
import { fractionsOf, withoutOffsets } from '../../src/estimation/adjustment/pair-differences.js';
import { steeringOf } from '../../src/geometry/attitude.js';
import { applyHelmert } from '../../src/geometry/helmert.js';
import { orbitRms, robustHelmert } from '../../src/geometry/orbit-difference.js';
import { FrequencyPair } from '../../src/gnss/combinations.js';
import { GROUP_SYSTEMS, type Group, type Satellite } from '../../src/gnss/satellites.js';
import { bandsOf } from '../../src/gnss/signals.js';
import { pairsOf } from '../../src/math/collections.js';
import { addConstant, anyPresent, countPresent, matchEpochs, missing, multiply, pick } from '../../src/math/series.js';
import { circularMedian, mean, median, rms, wrap } from '../../src/math/statistics.js';
import type { Interval } from '../../src/products/bias.js';
import type { CenterProducts } from '../../src/products/center.js';
import { positionsFrom, type OrbitProduct, type Positions } from '../../src/products/orbit.js';
import { epochsFrom } from '../../src/products/timeline.js';
import { AGREEMENT_FIGURES, type Agreement, type Cause, type PairComparison } from '../../src/results/comparison.js';
import { figure, helmertFigures } from '../../src/results/figure.js';
import type { Residuals, ResidualSource } from '../../src/results/residuals.js';
import { codeBiasResiduals, differenceIn } from '../data/code-residuals.js';
import { dcbOf, type Contribution } from '../data/contribution.js';
import { basePairFor, type Harmonized } from '../data/harmonized.js';
import type { Setup } from '../data/setup.js';

/** With fewer satellites, the common offsets take up most of a difference. */
const MIN_SATELLITES = 4;
/** A pair is interoperable if this part of its satellites with phase biases is. */
const MIN_INTEROPERABLE = 0.75;
/** The difference in a turn is this many times that outside if the turn is the cause. */
const ECLIPSE_RATIO = 2;

type Compared = Contribution<'one attitude'>;

export interface ComparedPair {
  comparison: PairComparison;
  /** Worked out only on request. */
  residuals: () => Pick<Residuals, 'clocks' | 'codeBiases'>;
}

/** DCBs and code clocks of different frequencies differ by nanoseconds that are no error. */
const onSameBands = (a?: Compared, b?: Compared): boolean => !!a && !!b && bandsOf(a.codes) === bandsOf(b.codes);

const haveCodeClocks = (a?: Compared, b?: Compared): boolean => !!a?.tiedToCode && !!b?.tiedToCode && onSameBands(a, b);

/** Compares every two centers, group by group. */
export function comparePairs(harmonized: Harmonized, setup: Setup): ComparedPair[] {
  const { groups, admitted } = harmonized.constellation;
  const pairs: ComparedPair[] = [];
  for (const [group, satellites] of groups)
    for (const centers of pairsOf(harmonized.antennas.centers)) {
      const shared = satellites.filter((satellite) => centers.every(({ name }) => admitted.get(name)?.has(satellite)));
      const pair = comparePair(centers, group, shared, harmonized, setup);
      if (pair) pairs.push(pair);
    }
  return pairs;
}

/** Two centers' differences in one group (Banville et al. 2020, section 6), at the epochs where both give a position. */
function comparePair(
  centers: readonly [CenterProducts, CenterProducts],
  group: Group,
  members: readonly Satellite[],
  harmonized: Harmonized,
  { widelaneGateCycles, narrowlaneGateCycles }: Setup,
): ComparedPair | undefined {
  const { orbit } = harmonized.orbits;
  const { contributions, yawManeuvers } = harmonized.attitudes;
  const pair = FrequencyPair.of(GROUP_SYSTEMS[group], basePairFor(harmonized.constellation, group));
  const rows = members.flatMap((satellite) => {
    const [a, b] = centers.map(({ name }) =>
      contributions.find((contribution) => contribution.center === name && contribution.satellite === satellite),
    );
    const [from, to] = centers.map((center) => positionsOn(orbit, center.orbit, satellite)).reverse();
    const clock = orbit.epochs.map((_, t) =>
      Number.isNaN(from[0][t] + to[0][t]) ? NaN : (a?.codeClockSeconds?.[t] ?? NaN) - (b?.codeClockSeconds?.[t] ?? NaN),
    );
    const wide = (a?.phase?.widelaneCycles ?? NaN) - (b?.phase?.widelaneCycles ?? NaN);
    const dcb = onSameBands(a, b) ? dcbOf(a) - dcbOf(b) : NaN;
    const hasOrbit = from[0].some((x, t) => !Number.isNaN(x + to[0][t]));
    return hasOrbit || !Number.isNaN(wide) || !Number.isNaN(dcb)
      ? [{ satellite, a, b, from, to, clock, wide, dcb }]
      : [];
  });
  if (rows.length < MIN_SATELLITES) return undefined;

  const hasClocks = rows.some(({ clock }) => countPresent(clock) > 0);
  const rawWides = rows.map(({ wide, clock }) => (hasClocks && countPresent(clock) === 0 ? NaN : wide));
  const wideOffset = rawWides.filter(Number.isFinite).length >= MIN_SATELLITES ? circularMedian(rawWides) : NaN;
  const wides = rawWides.map((cycles) => cycles - wideOffset);
  const lagOf = (contribution: Compared | undefined, t: number): number =>
    (contribution?.phase?.meanSeconds ?? NaN) + variationOf(contribution, t);
  const { blocks } = harmonized.constellation;
  const fractions = fractionsOf(
    rows.map(({ a, b, clock }, s) =>
      clock.map(
        (seconds, t) =>
          (seconds - lagOf(a, t) + lagOf(b, t) + Math.round(wides[s]) * pair.phasePerWidelaneCycle) /
          pair.narrowlaneSeconds,
      ),
    ),
  );
  const code = withoutOffsets(rows.map(({ clock }) => clock));
  const [codeLevel, dcbLevel] = [median(code.constants), median(rows.map(({ dcb }) => dcb))];
  const helmert = robustHelmert(rows);

  const satellites = rows.map(({ satellite, a, b, from, to, dcb }, s): PairComparison['satellites'][number] => {
    const [wide, narrow, difference] = [wrap(wides[s]), circularMedian(fractions[s]), code.rows[s]];
    const average = mean(difference);
    const isOff = Math.abs(wide) >= widelaneGateCycles || Math.abs(narrow) >= narrowlaneGateCycles;
    const [radial, along, cross] = orbitRms(
      to,
      applyHelmert(helmert, from),
      orbit.epochs,
      steeringOf(orbit, satellite, orbit.day),
    );
    const scatter = rms(difference.map((seconds) => seconds - average));
    const isEclipse =
      scatter > (narrowlaneGateCycles * pair.narrowlaneSeconds) / 2 &&
      partsInManeuvers(difference, orbit.epochs, yawManeuvers.get(satellite));
    return {
      satellite,
      verdict: isOff
        ? 'not-interoperable'
        : Number.isNaN(scatter)
          ? 'untested'
          : Number.isNaN(narrow)
            ? 'float-only'
            : 'interoperable',
      cause: isEclipse ? 'eclipse' : undefined,
      widelaneCycles: figure(wide, 1, 4),
      narrowlaneCycles: figure(narrow, 1, 4),
      integerRmsPs: figure(rms(fractions[s]), 1e12 * pair.narrowlaneSeconds, 2),
      scatterPs: figure(scatter, 1e12, 2),
      codeRmsPs: haveCodeClocks(a, b)
        ? figure(rms(difference.map((seconds) => seconds - codeLevel)), 1e12, 1)
        : undefined,
      dcbNs: figure(dcb - dcbLevel, 1e9, 3),
      radialMm: figure(radial, 1e3, 1),
      alongMm: figure(along, 1e3, 1),
      crossMm: figure(cross, 1e3, 1),
      block: blocks.get(satellite),
    };
  });

  const [good, off] = ['interoperable', 'not-interoperable'].map((wanted) =>
    satellites.filter(({ verdict }) => verdict === wanted),
  );

  // Without clocks, the widelanes alone can speak against the pair.
  const tested = hasClocks ? good.length + off.length : wides.filter(Number.isFinite).length;
  const whole: Agreement = {
    verdict:
      tested - off.length < MIN_INTEROPERABLE * tested
        ? 'not-interoperable'
        : good.length > 0
          ? 'interoperable'
          : hasClocks
            ? 'float-only'
            : 'untested',
    ...Object.fromEntries(
      AGREEMENT_FIGURES.map((key) => [key, figure(median(satellites.map((row) => Math.abs(row[key] ?? NaN))), 1, 4)]),
    ),
  };
  const cause = off.length > 0 ? causeOf(centers, whole, satellites, harmonized, widelaneGateCycles) : undefined;
  for (const row of off) row.cause = cause ?? row.cause;
  const [first, second] = centers.map(({ name }) => name);
  const comparison = {
    first,
    second,
    group,
    ...whole,
    cause,
    helmert: whole.radialMm === undefined ? undefined : helmertFigures(helmert),
    satellites,
  };
  const sourceOf = (satellite: Satellite): ResidualSource => ({
    center: first,
    against: second,
    satellite,
    group,
    block: blocks.get(satellite),
  });
  const residuals: ComparedPair['residuals'] = () => ({
    clocks: rows.flatMap(({ satellite, a, b, clock }, s) => {
      if (!anyPresent(clock)) return [];
      const phase = code.rows[s].map((seconds, t) => seconds - variationOf(a, t) + variationOf(b, t));
      return {
        ...sourceOf(satellite),
        phaseClockSeconds: addConstant(phase, -mean(phase)),
        fixedPhaseClockSeconds: multiply(fractions[s].slice(), pair.narrowlaneSeconds),
        codeClockSeconds: addConstant(code.rows[s].slice(), haveCodeClocks(a, b) ? -codeLevel : NaN),
      };
    }),
    codeBiases: codeBiasResiduals(
      rows.map(({ satellite, a, b }) => ({
        source: sourceOf(satellite),
        codeSets: a?.codeSets ?? [],
        referenceSeconds: (...codes) => differenceIn(b?.codeSets ?? [], ...codes),
      })),
    ),
  });
  return { comparison, residuals };
}

const variationOf = (contribution: Compared | undefined, t: number): number =>
  contribution?.phase?.variationSeconds?.[t] ?? 0;

function positionsOn({ day, epochs }: OrbitProduct, orbit: OrbitProduct | undefined, satellite: Satellite): Positions {
  const positions = orbit?.positions.get(satellite);
  if (!orbit || !positions) return positionsFrom(() => missing(epochs.length));
  const indices = matchEpochs(epochsFrom(day, orbit), epochs);
  return positionsFrom((axis) => pick(positions[axis], indices));
}

/** Whether the difference changes much faster in the turns than outside them. */
function partsInManeuvers(
  difference: Float64Array,
  epochs: Float64Array,
  maneuvers: readonly Interval[] = [],
): boolean {
  const steps = missing(difference.length);
  let last = NaN;
  difference.forEach((value, t) => {
    if (!Number.isNaN(value)) [steps[t], last] = [value - last, value];
  });
  const [inside, outside] = [true, false].map((side) =>
    rms(
      steps.filter((_, t) => maneuvers.some(({ start, end }) => epochs[t] >= start && epochs[t] <= end + 900) === side),
    ),
  );
  return inside > ECLIPSE_RATIO * outside;
}

/** The cause that the pattern over all satellites shows, if any. */
function causeOf(
  centers: readonly CenterProducts[],
  whole: Agreement,
  satellites: PairComparison['satellites'],
  { antennas: convention, constellation: { blockIir } }: Harmonized,
  widelaneGateCycles: number,
): Cause | undefined {
  const fitsWith = (sign: number): boolean =>
    fitsBetter(
      satellites.map((row) => ({
        cycles: row.widelaneCycles ?? NaN,
        change: sign * (convention.signatureOf(row.satellite)?.widelaneCycles ?? NaN),
      })),
    );
  const widelanesOff = satellites.filter((row) => Math.abs(row.widelaneCycles ?? 0) >= widelaneGateCycles).length;
  const conventionsDiffer = convention.appliers.has(centers[0].name) !== convention.appliers.has(centers[1].name);
  const isUncorrected = satellites.every(({ satellite }) => !convention.signatureOf(satellite));
  if (fitsWith(1) || fitsWith(-1) || (conventionsDiffer && isUncorrected && widelanesOff > 0))
    return 'antenna-convention';
  if (
    splitByHalf(satellites.map((row) => ({ cycles: row.narrowlaneCycles ?? NaN, marked: blockIir.has(row.satellite) })))
  )
    return 'axis-convention';
  if (whole.verdict !== 'not-interoperable' || widelanesOff > (1 - MIN_INTEROPERABLE) * satellites.length)
    return undefined;
  // The two causes leave the same pattern, so only the headers can tell them apart.
  const [a, b] = centers.map(({ clock }) => clock?.antennaModel);
  if (a && b && !a.startsWith(b) && !b.startsWith(a)) return 'antenna-model';
  return a?.includes('_') && a === b ? 'other-clock' : 'constant-offsets';
}
