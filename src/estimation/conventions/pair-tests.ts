/** The hypotheses on the conventions of two centers, tested against one another in one group. */
import type { Group, Satellite } from '../../gnss/satellites.js';
import { SPEED_OF_LIGHT } from '../../gnss/signals.js';
import { groupBy, maxBy, sumBy } from '../../math/collections.js';
import { wrap } from '../../math/statistics.js';
import type { ConventionKind } from '../../results/conventions.js';
import { fitDcbs, fitLanes, type LaneDifference, type LaneFit, type LaneModel } from './fit.js';

/** What the antenna model predicts for a satellite. */
export interface Signature {
  /** What applying the offsets adds to W and to D. */
  widelaneCycles: number;
  dcbSeconds: number;
  /** The ionosphere-free z-offset, as a travel time. */
  zSeconds: number;
  /** The satellites that would share one offset: a block, or the name of a vehicle that is of none. */
  block: string;
}

export interface SatelliteDifference extends Omit<LaneDifference, 'block'> {
  satellite: Satellite;
  /** Its SVN, or else its PRN. */
  vehicle: string;
  dcbSeconds: number;
  isBlockIir: boolean;
  signature?: Signature;
}

/** The first center less the second, as they were harmonized. What either lacks is NaN. */
export interface PairDifferences {
  centers: readonly [string, string];
  group: Group;
  /** Those of the two that have a vote in the group. A copy of another center has none. */
  voters: readonly string[];
  model: LaneModel;
  narrowlaneSeconds: number;
  rows: readonly SatelliteDifference[];
}

/** The likeliest difference of two centers in one convention. */
export interface PairTest extends Pick<PairDifferences, 'centers' | 'group'> {
  kind: Exclude<ConventionKind, 'repeated-fractions'>;
  difference: number;
  /** Its log odds against the likeliest other difference, or against chance. */
  lead: number;
  satellites: number;
  inside: number;
  /** With the centers as they were taken to be. */
  insideBefore: number;
  /** With block offsets: by block, the z-offset of the center that has them. */
  zMeters?: Record<string, number>;
}

const MIN_SATELLITES = 4;
/** The two eccentric vehicles have had an offset apart from their block's. */
const ECCENTRIC = ['E201', 'E202'];

export const hasLanes = ({ widelane, narrowlane }: LaneDifference): boolean => !Number.isNaN(widelane + narrowlane);

/** `assumed` is the difference in a convention that the harmonizing has taken out already. */
export function testPair(pair: PairDifferences, assumed: (kind: PairTest['kind']) => number): PairTest[] {
  // A satellite that the antenna model lacks was not converted, and could only speak against the right hypothesis.
  const modeled = pair.rows.filter(({ signature }) => signature);
  const rows = modeled.length >= MIN_SATELLITES ? modeled : pair.rows;
  return [
    ...testLanes({ ...pair, rows: rows.filter(hasLanes) }, assumed),
    ...testDcbs({ ...pair, rows: modeled.filter(({ dcbSeconds }) => !Number.isNaN(dcbSeconds)) }, assumed),
  ];
}

const blockOf = ({ vehicle, signature }: SatelliteDifference): string =>
  ECCENTRIC.includes(vehicle) ? ECCENTRIC[0] : (signature?.block ?? '');

function testLanes(pair: PairDifferences, assumed: (kind: PairTest['kind']) => number): PairTest[] {
  const { centers, group, model, narrowlaneSeconds, rows } = pair;
  if (rows.length < MIN_SATELLITES) return [];
  const isModeled = rows.some(({ signature }) => signature);
  // With a free offset for each block, GPS biases that are simply wrong fit better too, so only Galileo is tried.
  const [ofClocks, clockValues] =
    group === 'Galileo' && isModeled
      ? (['block-offsets', [0, 1, -1]] as const)
      : (['iir-axes', rows.some(({ isBlockIir }) => isBlockIir) ? [0, 1] : [0]] as const);
  if (!isModeled && clockValues.length === 1) return [];
  const hypotheses = (isModeled ? [0, 1, -1] : [assumed('offsets-in-biases')]).flatMap((applied) =>
    clockValues.map((clock) => {
      const left = rows.map((row) => {
        const { widelaneCycles = 0, zSeconds = 0 } = row.signature ?? {};
        const widelane = row.widelane - (applied - assumed('offsets-in-biases')) * widelaneCycles;
        return ofClocks === 'iir-axes'
          ? { widelane, narrowlane: row.narrowlane - ((clock - assumed(ofClocks)) * Number(row.isBlockIir)) / 2 }
          : {
              widelane,
              narrowlane: row.narrowlane - (clock * zSeconds) / narrowlaneSeconds,
              block: clock === 0 ? undefined : blockOf(row),
            };
      });
      return { 'offsets-in-biases': applied, clock, ...fitLanes(left, model) };
    }),
  );
  const [best] = hypotheses.sort((a, b) => b.logOdds - a.logOdds);
  const insideBefore = fitLanes(rows, model).inside;
  const testOf = (kind: PairTest['kind'], key: 'offsets-in-biases' | 'clock'): PairTest => ({
    centers,
    group,
    kind,
    difference: best[key],
    lead: best.logOdds - Math.max(0, hypotheses.find((other) => other[key] !== best[key])?.logOdds ?? Infinity),
    satellites: rows.length,
    inside: best.inside,
    insideBefore,
  });
  const zMeters = ofClocks === 'block-offsets' && best.clock !== 0 ? zOffsetsOf(pair, best, best.clock) : undefined;
  return [testOf('offsets-in-biases', 'offsets-in-biases'), { ...testOf(ofClocks, 'clock'), zMeters }];
}

/** Only the blocks' differences show, and those only up to whole cycles. So each is taken near its mean in the antenna model. */
function zOffsetsOf(
  { rows, narrowlaneSeconds }: PairDifferences,
  { offsets }: LaneFit,
  sign: number,
): Record<string, number> {
  const blocks = Array.from(groupBy(rows, blockOf), ([block, members]) => {
    const cycles = sumBy(members, ({ signature }) => signature?.zSeconds ?? NaN) / members.length / narrowlaneSeconds;
    return { block, members, cycles, excess: -sign * (offsets.get(block) ?? NaN) - cycles };
  }).filter(({ excess }) => !Number.isNaN(excess));
  const common = maxBy(blocks, ({ members }) => members.length)?.excess ?? NaN;
  return Object.fromEntries(
    blocks.flatMap(({ block, cycles, excess }) => {
      const meters = (cycles + wrap(excess - common)) * narrowlaneSeconds * SPEED_OF_LIGHT;
      return (block === ECCENTRIC[0] ? ECCENTRIC : [block]).map((name) => [name, Number(meters.toFixed(4))]);
    }),
  );
}

function testDcbs({ centers, group, rows }: PairDifferences, assumed: (kind: PairTest['kind']) => number): PairTest[] {
  if (rows.length < MIN_SATELLITES) return [];
  const [kind, differences] = ['offsets-in-dcbs' as const, [0, 1, -1, 2, -2]];
  const fits = fitDcbs(
    Float64Array.from(rows, ({ dcbSeconds }) => dcbSeconds),
    Float64Array.from(rows, ({ signature }) => signature?.dcbSeconds ?? NaN),
    differences.map((difference) => difference - assumed(kind)),
  ).map((fit, i) => ({ ...fit, difference: differences[i] }));
  const insideBefore = fits[differences.indexOf(assumed(kind))].inside;
  const [{ difference, logOdds, inside }, rival] = fits.sort((a, b) => b.logOdds - a.logOdds);
  const lead = logOdds - Math.max(0, rival.logOdds);
  return [{ centers, group, kind, difference, lead, satellites: rows.length, inside, insideBefore }];
}
