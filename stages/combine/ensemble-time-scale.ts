import { formEnsemble, type Ensemble, type EnsembleMember } from '../../src/estimation/ensemble.js';
import { DAY_SECONDS } from '../../src/gnss/time.js';
import { mapValues } from '../../src/math/collections.js';
import { interpolateLinearly } from '../../src/math/interpolation.js';
import { add, matchEpochs, pick, subtract } from '../../src/math/series.js';
import type { StationClocks } from '../../src/products/clock.js';
import type { Report } from '../../src/report/findings.js';
import type { Setup } from '../data/setup.js';
import type { GroupSolution, TimedClocks } from '../data/solution.js';

/** A continued time scale is drawn back to the centers', which follow GPS time, over this long and without overshoot. */
const STEERING_SECONDS = 30 * DAY_SECONDS;

/** With `timeScale: ensemble`, refers all clocks to a mean of the steadiest of them. */
export function referToEnsemble(
  clocks: TimedClocks,
  groups: readonly GroupSolution[],
  setup: Setup,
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

  const { seconds, rate } = setup.timeScaleBefore ?? { seconds: 0, rate: 0 };
  const pull = -(seconds / STEERING_SECONDS + 2 * rate) / STEERING_SECONDS;
  const offsets = ensemble.offsetSeconds.map((own, t) => own + seconds + (rate + (pull * epochs[t]) / 2) * epochs[t]);
  const members = ensemble.members.map(({ rates: [first, last], ...own }): EnsembleMember => ({
    ...own,
    rates: [first - rate, last - rate - pull * DAY_SECONDS],
  }));
  const atStations = stations && pick(offsets, matchEpochs(epochs, stations.epochs));
  return {
    timeScales: mapValues(clocks.timeScales, (own) => ({
      ...own,
      shiftSeconds: subtract(own.shiftSeconds.slice(), offsets),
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
    ensemble: { members: members.sort((a, b) => b.share - a.share), continued: setup.timeScaleBefore !== undefined },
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
