import { jumpLimit } from '../../src/estimation/adjustment/jump-limit.js';
import { commonSteps, ratesOf } from '../../src/estimation/clocks/time-scale.js';
import type { Group } from '../../src/gnss/satellites.js';
import { formatTimeOfDay } from '../../src/gnss/time.js';
import { maxBy } from '../../src/math/collections.js';
import {
  add,
  addConstant,
  countPresent,
  matchEpochs,
  missing,
  occupiedIndices,
  pick,
  subtract,
} from '../../src/math/series.js';
import { fitLine, median, robustSigma } from '../../src/math/statistics.js';
import type { ClockProduct, Timeline } from '../../src/products/clock.js';
import { epochsFrom, samplingSeconds } from '../../src/products/timeline.js';
import { plural, type Report } from '../../src/results/findings.js';
import type { Setup } from '../data/setup.js';
import type { GroupSolution, TimeScale } from '../data/solution.js';
/** Centers with this part of the fullest one's epochs compete on stability. */
const FULL_ENOUGH = 0.9;

interface Candidate {
  center: string;
  /** The center's time scale less the group's. */
  offsets: Float64Array;
  /** Its change against the satellites' mean clock, per epoch, less its drift. */
  steps: Float64Array;
  drift: number;
  sigma: number;
}

/**
 * Chooses the time scale of every group. It is that of the named or the most stable center, carried through that center's gaps and
 * jumps by the next one, and in the last resort by the satellites' own clocks. The further groups follow the first
 * one's time scale at a center that has both, so that a receiver's inter-system biases stay constant.
 */
export function chooseTimeScales(
  solutions: readonly GroupSolution[],
  { timeline, referenceClock, timeCenter, clockCenter }: Setup,
  report: Report,
): Map<Group, TimeScale> {
  const scales = new Map<Group, TimeScale>();
  if (clockCenter) return scales;
  const reference = referenceClock ?? timeCenter;
  const groups = solutions.filter(({ phaseClocks }) => phaseClocks.satellites.size > 0);
  let primary: Candidate[] | undefined;
  for (const solution of groups) {
    const clocks = Array.from(solution.phaseClocks.satellites.values(), ({ clockSeconds }) => clockSeconds);
    const epochs = occupiedIndices(clocks, clocks[0].length);
    const common = commonSteps(clocks, epochs);
    // A stand-in for the named center holds for all groups.
    const named =
      typeof reference === 'string' && (primary?.[0].center ?? reference) === reference ? reference : undefined;
    const candidates = rankedCandidates(solution, epochs, common, named, primary);
    if (!primary && typeof reference === 'string' && candidates[0].center !== reference)
      report({
        reason: 'time-reference-missing',
        center: reference,
        group: solution.group,
        message: `it has no ${solution.group} clocks, so ${candidates[0].center} sets the time scale`,
      });
    const shiftSeconds = follow(candidates, epochs, common, (center, indices) => {
      const message = `${plural(indices.length, 'jump')} of its time scale kept out, the first at ${formatTimeOfDay(timeline.epochs[indices[0]])}`;
      report({ reason: 'time-scale-jump', center, group: solution.group, message });
    });
    scales.set(solution.group, { reference: candidates[0].center, shiftSeconds });
    primary ??= candidates.map((candidate) => ({
      ...candidate,
      offsets: subtract(candidate.offsets.slice(), shiftSeconds),
    }));
  }
  if (typeof reference === 'object') steer(scales, groups, timeline, reference, report);
  return scales;
}

/** Moves all groups by the one offset and drift that fit the first possible one to an outside clock product. */
function steer(
  scales: Map<Group, TimeScale>,
  groups: readonly GroupSolution[],
  { day, epochs }: Timeline,
  outside: ClockProduct,
  report: Report,
): void {
  const indices = matchEpochs(epochsFrom(day, outside), epochs);
  for (const { group, phaseClocks, codeClocks } of groups) {
    const shift = scales.get(group)?.shiftSeconds ?? [];
    const lines = [...phaseClocks.satellites].flatMap(([satellite, { clockSeconds }]) => {
      const [theirs, constant] = [
        outside.clockSeconds.get(satellite),
        codeClocks.constants.get(satellite)?.value ?? NaN,
      ];
      return theirs
        ? [
            fitLine(
              epochs,
              pick(theirs, indices).map((seconds, t) => seconds - clockSeconds[t] - constant - shift[t]),
            ),
          ]
        : [];
    });
    const [offset, slope] = [median(lines.map((line) => line.offset)), median(lines.map((line) => line.slope))];
    if (Number.isNaN(offset + slope)) continue;
    const line = epochs.map((seconds) => offset + slope * seconds);
    for (const [name, scale] of scales)
      scales.set(name, { ...scale, shiftSeconds: add(scale.shiftSeconds.slice(), line) });
    return;
  }
  report({
    reason: 'time-reference-missing',
    message: 'timeFile has no satellite and epochs in common with the product, and is not used',
  });
}

function rankedCandidates(
  solution: GroupSolution,
  epochs: Int32Array,
  common: Float64Array,
  named: string | undefined,
  primary?: Candidate[],
): Candidate[] {
  const { phaseClocks, codeClocks } = solution;
  const candidates = [...phaseClocks.offsetSeconds]
    .filter(([center, series]) =>
      center === named ? countPresent(series) > 1 : phaseClocks.weights.get(center)?.share,
    )
    .map(([center, series]): Candidate => {
      const codeOffset = codeClocks.offsets.get(center) ?? 0;
      const target = primary?.find((other) => other.center === center)?.offsets;
      const offsets = addConstant(series.slice(), codeOffset);
      if (target) subtract(offsets, target);
      const total = ratesOf(offsets, epochs).map((rate, i) => rate + common[i] / (epochs[i] - epochs[i - 1]));
      const drift = median(total) || 0;
      const steps = total.map((rate, i) => (rate - drift) * (epochs[i] - epochs[i - 1]));
      return { center, offsets, steps, drift, sigma: robustSigma(steps, 0) || 0 };
    });
  const fullest = Math.max(...candidates.map(({ offsets }) => countPresent(offsets)));
  const lack = ({ offsets }: Candidate): number => Math.max(0, FULL_ENOUGH * fullest - countPresent(offsets));
  const place = ({ center }: Candidate): number => (primary?.findIndex((other) => other.center === center) ?? 0) >>> 0;
  const isNamed = ({ center }: Candidate): number => Number(center === named);
  return candidates.sort(
    (a, b) => isNamed(b) - isNamed(a) || lack(a) - lack(b) || place(a) - place(b) || a.sigma - b.sigma,
  );
}

function follow(
  candidates: readonly Candidate[],
  epochs: Int32Array,
  common: Float64Array,
  onJumps: (center: string, indices: number[]) => void,
): Float64Array {
  const [reference] = candidates;
  const usualSpacing = samplingSeconds(epochs);
  const shift = missing(reference.offsets.length);
  const jumps = new Map(candidates.map((candidate): [Candidate, number[]] => [candidate, []]));
  shift[epochs[0]] = 0;
  for (let i = 1; i < epochs.length; i++) {
    const spacing = epochs[i] - epochs[i - 1];
    const isSteady = ({ steps, sigma }: Candidate): boolean =>
      Math.abs(steps[i]) <= (jumpLimit(sigma) * spacing) / usualSpacing;
    let guide = candidates.find(isSteady);
    if (!candidates.every(isSteady)) {
      const jumped = candidates.filter((candidate) => !Number.isNaN(candidate.steps[i]) && !isSteady(candidate));
      // When several centers all seem to jump, it is the satellites that did.
      if (!guide && jumped.length > 1) guide = maxBy(jumped, ({ steps }) => -Math.abs(steps[i]));
      else for (const candidate of jumped) jumps.get(candidate)?.push(epochs[i]);
    }
    shift[epochs[i]] = shift[epochs[i - 1]] + (guide?.steps[i] ?? 0) + reference.drift * spacing - common[i];
  }
  for (const [{ center }, indices] of jumps) if (indices.length > 0) onJumps(center, indices);
  const constant = median(subtract(reference.offsets.slice(), shift)) || 0;
  return addConstant(shift, constant);
}
