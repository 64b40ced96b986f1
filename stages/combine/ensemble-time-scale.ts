import { formEnsemble, type Ensemble, type EnsembleMember } from '../../src/estimation/clocks/ensemble.js';
import type { Satellite } from '../../src/gnss/satellites.js';
import { DAY_SECONDS } from '../../src/gnss/time.js';
import { mapValues, sumBy } from '../../src/math/collections.js';
import { interpolateLinearly } from '../../src/math/interpolation.js';
import { add, matchEpochs, pick, subtract, type Series } from '../../src/math/series.js';
import { median, robustSigma } from '../../src/math/statistics.js';
import type { StationClocks } from '../../src/products/clock.js';
import type { Report } from '../../src/results/findings.js';
import type { Boundary } from '../data/boundaries.js';
import type { Evidence } from '../data/evidence.js';
import type { Setup } from '../data/setup.js';
import type { GroupSolution, TimedClocks } from '../data/solution.js';

/** A continued time scale is drawn back to the centers', which follow GPS time, over this long and without overshoot. */
const STEERING_SECONDS = 30 * DAY_SECONDS;
/** A member whose frequency changes this many sigmas more than the others' has been adjusted. */
const OUTLIER_SIGMAS = 4;

/** With `timeScale: ensemble`, refers all clocks to a mean of the steadiest of them. */
export function referToEnsemble(
  clocks: TimedClocks,
  groups: readonly GroupSolution[],
  setup: Setup,
  evidence: Evidence,
  report: Report,
): TimedClocks {
  if (setup.timeScale !== 'ensemble') return clocks;
  const { epochs } = setup.timeline;
  const satellites = new Map<string, Float64Array>();
  for (const { group, phaseClocks } of groups) {
    const shift = clocks.timeScales.get(group)?.shiftSeconds;
    if (shift)
      for (const [name, { clockSeconds }] of phaseClocks.satellites)
        satellites.set(name, add(clockSeconds.slice(), shift));
  }
  const stations = clocks.receivers?.stations;
  const ensemble = ensembleOf(satellites, stations, epochs);
  if (!ensemble) {
    report({
      reason: 'ensemble-missing',
      message: "the time scale is a center's, since fewer than three clocks are there for an ensemble",
    });
    return clocks;
  }

  const step =
    evidence.timeScaleStep ?? (evidence.dayBefore && stepFrom(evidence.dayBefore, ensemble, groups, satellites));
  const { seconds, rate } = step ?? { seconds: 0, rate: 0 };
  const pull = -(seconds / STEERING_SECONDS + 2 * rate) / STEERING_SECONDS;
  const offsets = ensemble.offsetSeconds.map(
    (offset, t) => offset + seconds + (rate + (pull * epochs[t]) / 2) * epochs[t],
  );
  const members = ensemble.members.map(({ rates: [first, last], ...member }): EnsembleMember => ({
    ...member,
    rates: [first - rate, last - rate - pull * DAY_SECONDS],
  }));
  const atStations = stations && pick(offsets, matchEpochs(epochs, stations.epochs));
  return {
    timeScales: mapValues(clocks.timeScales, (scale) => ({
      ...scale,
      shiftSeconds: subtract(scale.shiftSeconds.slice(), offsets),
    })),
    receivers: clocks.receivers &&
      stations &&
      atStations && {
        ...clocks.receivers,
        stations: {
          ...stations,
          clockSeconds: mapValues(stations.clockSeconds, (values) => subtract(values.slice(), atStations)),
        },
      },
    ensemble: { members: members.sort((a, b) => b.share - a.share), continued: step !== undefined },
  };
}

/** Stations are sparser than satellites, so the satellites alone carry the ensemble between the stations' epochs. */
function ensembleOf(
  satellites: ReadonlyMap<string, Float64Array>,
  stations: StationClocks | undefined,
  epochs: Float64Array,
): Ensemble | undefined {
  const dense = formEnsemble(satellites, epochs[1]);
  if (!dense || !stations) return dense;
  const indices = matchEpochs(epochs, stations.epochs);
  const all = new Map([...mapValues(satellites, (values) => pick(values, indices)), ...stations.clockSeconds]);
  const sparse = formEnsemble(all, stations.epochs[1]);
  if (!sparse) return dense;
  const gain = subtract(sparse.offsetSeconds.slice(), pick(dense.offsetSeconds, indices));
  return {
    ...sparse,
    offsetSeconds: add(interpolateLinearly(stations.epochs, gain, epochs, stations.epochs[1]), dense.offsetSeconds),
  };
}

/** The ensemble time scale of the day before less this day's, at 00:00; undefined unless the two have members in common. */
function stepFrom(
  before: Boundary,
  { members, offsetSeconds }: Ensemble,
  groups: readonly GroupSolution[],
  clocks: ReadonlyMap<Satellite, Series>,
): Evidence['timeScaleStep'] {
  const changes = members.flatMap(({ name, rates, share }) => {
    const earlier = before.ensemble?.[name];
    return earlier ? [{ rate: rates[0] - earlier.rates[1], weight: Math.min(share, earlier.share) }] : [];
  });
  const rates = changes.map(({ rate }) => rate);
  const [usual, sigma] = [median(rates), robustSigma(rates)];
  const kept = changes.filter(({ rate }) => Math.abs(rate - usual) <= OUTLIER_SIGMAS * sigma);
  const rate = sumBy(kept, (change) => change.weight * change.rate) / sumBy(kept, ({ weight }) => weight);

  // Each system has a level of its own, and the time scale is that of the first.
  const steps = groups.map(({ codeClocks }) =>
    median(
      Array.from(codeClocks.constants, ([satellite, { value }]) => {
        const old = before.combined[satellite]?.clock;
        const opening = (clocks.get(satellite)?.[0] ?? NaN) + value - offsetSeconds[0];
        return old ? opening - (old.seconds - old.rate * old.at) : NaN;
      }),
    ),
  );
  const seconds = steps.find(Number.isFinite) ?? NaN;
  return Number.isNaN(seconds + rate) ? undefined : { seconds, rate };
}
