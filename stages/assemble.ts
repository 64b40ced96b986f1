import { mapValues, mostCommon, sortedUnique, sumBy } from '../src/collections.js';
import type { Level } from '../src/estimation/levels.js';
import type { Report } from '../src/findings.js';
import { FrequencyPair, type BaseBiases, type PairBiases } from '../src/gnss/combinations.js';
import { GROUP_SYSTEMS, type Group, type Satellite } from '../src/gnss/satellites.js';
import { bandOf, BASE_PAIRS, phaseOf, type Signal, type SignalPair } from '../src/gnss/signals.js';
import { baseCodeOf } from '../src/products/base-biases.js';
import type { Osb } from '../src/products/bias.js';
import type { CenterProducts } from '../src/products/center.js';
import type { ClockProduct, Timeline } from '../src/products/clock.js';
import type { CombinedProducts, GroupSolution, TimeScale, Verdict } from '../src/products/combined.js';
import { positionsFrom, type OrbitProduct } from '../src/products/orbit.js';
import { occupiedIndices, pick, WHOLE_DAY } from '../src/products/timeline.js';

export interface AssembleInput {
  centers: readonly CenterProducts[];
  vehicles: ReadonlyMap<Satellite, string>;
  orbit: OrbitProduct;
  timeline: Timeline;
  groups: readonly GroupSolution[];
  timeScales: ReadonlyMap<Group, TimeScale>;
}

export interface AssembleOptions {
  /** Which ionosphere-free bias is zero: that of the reference codes, or that of the phases. */
  datum: 'code' | 'phase';
  orbitIntervalSeconds: number;
}

/** Step 5: clocks and OSBs from the five combined quantities (Banville et al. 2020, equation 18). */
export function assemble(input: AssembleInput, options: AssembleOptions, report: Report): CombinedProducts {
  const { centers, vehicles, timeline, groups, timeScales } = input;
  const clockSeconds = new Map<Satellite, Float64Array>();
  const sigmaSeconds = new Map<Satellite, Float64Array>();
  const events = new Map<Satellite, number[]>();
  const records: Osb[] = [];
  const clockReferences = new Map<string, SignalPair>();

  for (const solution of groups) {
    const { group, phaseClocks, codeClocks, codeBiases } = solution;
    const shift = timeScales.get(group)?.shiftSeconds ?? [];
    const withoutDcb: Satellite[] = [];
    for (const satellite of sortedUnique(phaseClocks.satellites.keys())) {
      const own = phaseClocks.satellites.get(satellite);
      if (!own || !codeClocks.levels.has(satellite)) continue;
      const { signals, datumSeconds } = osbsOf(satellite, own.verdict, solution, options.datum);
      const level = (codeClocks.levels.get(satellite)?.value ?? NaN) - datumSeconds;
      clockSeconds.set(
        satellite,
        own.clockSeconds.map((seconds, t) => seconds + level + shift[t]),
      );
      events.set(
        satellite,
        own.slips.map((t) => timeline.epochs[t]),
      );
      if (own.sigmaSeconds) sigmaSeconds.set(satellite, own.sigmaSeconds);
      for (const [signal, { value, sigma }] of signals)
        records.push({
          satellite,
          svn: vehicles.get(satellite),
          signal,
          ...WHOLE_DAY,
          valueSeconds: value,
          sigmaSeconds: sigma || undefined,
        });

      if (signals.size === 0) continue;
      if (!codeBiases.dcb.levels.has(satellite)) withoutDcb.push(satellite);
      const { codes } = BASE_PAIRS[GROUP_SYSTEMS[group]];
      if (datumSeconds !== 0) clockReferences.set(satellite[0], [phaseOf(codes[0]), phaseOf(codes[1])]);
      else if (!clockReferences.has(satellite[0])) clockReferences.set(satellite[0], codes);
    }
    const message = `${withoutDcb.join(' ')}: no center gives a DCB, so the two reference codes have equal biases`;
    if (withoutDcb.length > 0) report({ reason: 'no-dcb', group, message });
  }

  const nameless = sortedUnique(records.filter(({ svn }) => !svn).map(({ satellite }) => satellite));
  if (nameless.length > 0)
    report({
      reason: 'no-svn',
      message: `${nameless.join(' ')}: no input gives the SVN. Set the campaign's metadata key.`,
    });

  const voters = centers.filter(({ role }) => role !== 'comparison' && role !== 'orbit-only');
  const withBiases = voters.filter(({ biases = [], lanes = [] }) => biases.length + lanes.length > 0);
  const clockModels = voters.flatMap(({ name, clock }) =>
    clock?.antennaModel ? [[name, clock.antennaModel] as const] : [],
  );
  const biasModels = withBiases.map(
    ({ name, biases }) => [name, biases?.find((own) => own.antennaModel)?.antennaModel ?? 'none'] as const,
  );
  const antennaModel = majorityModel(clockModels, 'clocks', report);
  const biasModel = majorityModel(biasModels, 'biases', report);
  return {
    orbit: trimOrbit(input.orbit, options.orbitIntervalSeconds),
    clock:
      clockSeconds.size > 0
        ? trimClock({ ...timeline, clockSeconds, sigmaSeconds, events, antennaModel, frame: input.orbit.frame })
        : undefined,
    biases:
      records.length > 0
        ? { day: timeline.day, records, clockReferences, antennaModel: biasModel === 'none' ? undefined : biasModel }
        : undefined,
  };
}

/** A satellite's OSBs, and what the datum took out of them, which must come out of its clock too. */
function osbsOf(
  satellite: Satellite,
  verdict: Verdict,
  { group, codeBiases, widelanes, codeClocks }: GroupSolution,
  datum: AssembleOptions['datum'],
): { signals: Map<Signal, Level>; datumSeconds: number } {
  const system = GROUP_SYSTEMS[group];
  const pair = FrequencyPair.of(system);
  const { codes, phases } = BASE_PAIRS[system];
  const dcb = codeBiases.dcb.levels.get(satellite);
  const widelane = widelanes.satellites.get(satellite);
  const phaseLevel = verdict.status === 'float' ? undefined : verdict.level;
  const others = [...codeBiases.others].flatMap(([signal, { levels }]) => {
    const level = levels.get(satellite);
    return level && (dcb ?? bandOf(signal) === bandOf(baseCodeOf(system, signal))) ? [[signal, level] as const] : [];
  });
  const signals = new Map<Signal, Level>();
  if (!dcb && !phaseLevel && others.length === 0) return { signals, datumSeconds: 0 };

  const zero: BaseBiases = { dcb: 0, code: 0, phase: 0, widelane: 0 };
  const values = pair.withSmallPhases(
    pair.toOsb({
      ...zero,
      dcb: dcb?.value ?? 0,
      phase: (codeClocks.levels.get(satellite)?.value ?? NaN) - (phaseLevel?.value ?? NaN),
      widelane: (widelane?.value ?? NaN) * pair.widelaneSeconds,
    }),
  );
  const errors = [
    { dcb: dcb?.sigma ?? 0 },
    { phase: phaseLevel?.sigma ?? 0 },
    { widelane: (widelane?.sigma ?? 0) * pair.widelaneSeconds },
  ].map((sigma) => pair.toOsb({ ...zero, ...sigma }));
  const datumSeconds = datum === 'phase' && phaseLevel ? pair.toBase(values).phase : 0;
  const levelOf = (key: keyof PairBiases): Level => ({
    value: values[key] - datumSeconds,
    sigma: Math.sqrt(sumBy(errors, (error) => error[key] ** 2 || 0)),
  });

  signals.set(codes[0], levelOf('code1')).set(codes[1], levelOf('code2'));
  for (const [signal, { value, sigma }] of others) {
    const base = levelOf(baseCodeOf(system, signal) === codes[0] ? 'code1' : 'code2');
    signals.set(signal, { value: base.value + value, sigma: Math.hypot(base.sigma, sigma) });
  }
  for (const signal of phaseLevel ? phases[0] : []) signals.set(signal, levelOf('phase1'));
  for (const signal of phaseLevel ? phases[1] : []) signals.set(signal, levelOf('phase2'));
  return { signals, datumSeconds };
}

/** The model of most centers, by family (`igs20`), in its most used weekly release (`igs20_2317`). */
function majorityModel(
  models: readonly (readonly [string, string])[],
  what: string,
  report: Report,
): string | undefined {
  const familyOf = (model: string): string => model.split('_')[0];
  const family = mostCommon(models.map(([, model]) => familyOf(model)));
  for (const [center, model] of models) {
    const message = `the antenna model in its ${what} is ${model}, and in others' ${family ?? ''}, which the product declares; the difference is not corrected`;
    if (familyOf(model) !== family) report({ reason: 'antenna-models-differ', center, message });
  }
  return mostCommon(models.map(([, model]) => model).filter((model) => model.startsWith(`${family ?? ''}_`))) ?? family;
}

function trimClock(clock: ClockProduct): ClockProduct {
  const indices = occupiedIndices([...clock.clockSeconds.values()], clock.epochs.length);
  const trim = (series = new Map<Satellite, Float64Array>()): Map<Satellite, Float64Array> =>
    mapValues(series, (values) => pick(values, indices));
  return {
    ...clock,
    epochs: pick(clock.epochs, indices),
    clockSeconds: trim(clock.clockSeconds),
    sigmaSeconds: trim(clock.sigmaSeconds),
  };
}

/** SP3 has no holes in its epochs, so only the ends are trimmed. */
function trimOrbit(orbit: OrbitProduct, intervalSeconds: number): OrbitProduct {
  const occupied = occupiedIndices(
    Array.from(orbit.positions.values(), ([x]) => x),
    orbit.epochs.length,
  );
  const indices = Int32Array.from(orbit.epochs.keys()).filter(
    (i) => orbit.epochs[i] % intervalSeconds === 0 && i >= occupied[0] && i <= occupied[occupied.length - 1],
  );
  const positions = mapValues(orbit.positions, (own) => positionsFrom((axis) => pick(own[axis], indices)));
  return { ...orbit, epochs: pick(orbit.epochs, indices), positions };
}
