import { codeSetsOf } from '../../src/biases/code-sets.js';
import { ionosphereFreeWeights } from '../../src/biases/relative.js';
import type { Signature } from '../../src/estimation/conventions/pair-tests.js';
import { FrequencyPair } from '../../src/gnss/combinations.js';
import { groupOf, GROUPS, type Satellite, systemOf } from '../../src/gnss/satellites.js';
import { frequencyHz, isPhase, SPEED_OF_LIGHT, type BasePair, type Signal } from '../../src/gnss/signals.js';
import { dayGrid } from '../../src/gnss/time.js';
import { mapValues, mostCommon } from '../../src/math/collections.js';
import { phaseCenterOf, satelliteAntenna, type AntennaModel } from '../../src/products/antenna.js';
import type { Osb } from '../../src/products/bias.js';
import { appliesOffsets, offsetsInDcbs } from '../../src/products/center.js';
import { reportTogether, type Finding, type Report } from '../../src/results/findings.js';
import { basePairFor, type CenterWithOsbs, type Constellation, type UnifiedAntennas } from '../data/harmonized.js';
import type { Setup } from '../data/setup.js';

/** A satellite's z-offsets, as travel times. */
interface Offsets {
  ionosphereFree: number;
  /** A signal's less the ionosphere-free one. */
  excess: (signal: Signal) => number;
}

/** Brings the centers' clocks to the product's antenna model, and their biases to its convention. */
export function unifyAntennas(
  centers: readonly CenterWithOsbs[],
  constellation: Constellation,
  { day, antennas: models = [], antennaOffsetsInBiases: offsetsInBiases }: Setup,
  report: Report,
): UnifiedAntennas {
  const { vehicles, blocks, admitted } = constellation;
  const baseOf = (satellite: Satellite): BasePair | undefined => {
    const group = groupOf(satellite, vehicles.get(satellite), day);
    return group && basePairFor(constellation, group);
  };
  const voters = centers.filter(({ role }) => role !== 'comparison' && role !== 'orbit-only');
  const withBiases = voters.filter(({ osbs }) => osbs.bySatellite.size > 0);
  const withPhases = withBiases.filter(({ osbs }) =>
    [...osbs.bySatellite.values()].some((records) => records.some(({ signal }) => isPhase(signal))),
  );
  const deciding = withPhases.length > 0 ? withPhases : withBiases;
  // A tie goes to the IGS's convention since 2022.
  const applied =
    offsetsInBiases ??
    (deciding.length > 0 && 2 * deciding.filter((center) => appliesOffsets(center)).length >= deciding.length);
  const ourName = models.find(({ name }) => name)?.name;

  const findings: Finding[] = [];
  const offsetsIn = (models: readonly AntennaModel[], satellite: Satellite, center?: string): Offsets | undefined => {
    const say = (message: string): void => {
      if (center) findings.push({ reason: 'antenna-missing', center, satellite, message });
    };
    const [system, antenna] = [systemOf(satellite), satelliteAntenna(models, satellite, vehicles.get(satellite), day)];
    const secondsOf = (signal: Signal): number => {
      const found = system && antenna && phaseCenterOf(antenna, system, signal);
      if (found?.exact === false) say(`the ANTEX entry lacks band ${signal[1]}, so the nearest frequency stands in`);
      return (found?.offsetMeters[2] ?? NaN) / SPEED_OF_LIGHT;
    };
    const codes = baseOf(satellite)?.codes;
    const weights = system && codes ? ionosphereFreeWeights(system, codes) : [NaN, NaN];
    const ionosphereFree = codes ? weights[0] * secondsOf(codes[0]) + weights[1] * secondsOf(codes[1]) : NaN;
    if (!Number.isNaN(ionosphereFree))
      return { ionosphereFree, excess: (signal) => secondsOf(signal) - ionosphereFree };
    say('no ANTEX entry, so the difference in antenna offsets is not corrected');
    return undefined;
  };

  const unified = centers.map((center): CenterWithOsbs => {
    const { name, antennas = [], zOffsetsMeters, clock, osbs } = center;
    const hasModel = antennas.length > 0 || zOffsetsMeters !== undefined;
    const differs =
      [undefined, ...GROUPS].some(
        (group) => appliesOffsets(center, group) !== applied || offsetsInDcbs(center, group) !== Number(applied),
      ) && osbs.bySatellite.size + osbs.furtherCodes.size > 0;
    if (models.length === 0 && (differs || hasModel)) {
      const problem = differs
        ? `its biases are ${applied ? 'without' : 'with'} antenna offsets, and the product's ${applied ? 'with' : 'without'}`
        : 'it has an antenna model of its own';
      report({
        reason: 'antenna-models-differ',
        center: name,
        message: `${problem}, which can cost satellites their integers; to correct that, add the line "antex: ${center.clock?.antennaModel?.split('_')[0] ?? 'igs20'}.atx" to the campaign, with the path of a readable file`,
      });
    }
    if (models.length === 0 || !(differs || hasModel)) return center;

    /** The center's offsets and the product's. */
    const pairOf = (satellite: Satellite): [Offsets, Offsets] | undefined => {
      if (admitted.get(name)?.has(satellite) === false) return undefined;
      const ours = offsetsIn(models, satellite, name);
      const theirs = antennas.length > 0 ? offsetsIn(antennas, satellite, name) : ours;
      return theirs && ours && [theirs, ours];
    };
    /** NaN for a Galileo satellite that its z-offsets leave out. */
    const zSecondsOf = (satellite: Satellite, theirs?: Offsets): number =>
      zOffsetsMeters && systemOf(satellite) === 'E'
        ? (zOffsetsMeters[vehicles.get(satellite) ?? ''] ?? zOffsetsMeters[blocks.get(satellite) ?? ''] ?? NaN) /
          SPEED_OF_LIGHT
        : (theirs?.ionosphereFree ?? 0);
    const converted = (all: readonly Osb[], satellite: Satellite): readonly Osb[] => {
      const isUnknown = zOffsetsMeters && Number.isNaN(zSecondsOf(satellite));
      if (isUnknown && all.some(({ signal }) => isPhase(signal)))
        findings.push({
          reason: 'biases-incomplete',
          center: name,
          satellite,
          message: 'phase biases not used: its z-offset is not known',
        });
      const records = isUnknown ? all.filter(({ signal }) => !isPhase(signal)) : all;
      const group = groupOf(satellite, vehicles.get(satellite), day);
      const [inBiases, inDcbs] = [Number(appliesOffsets(center, group)), offsetsInDcbs(center, group)];
      const [theirs, ours] = ((inBiases || inDcbs || applied) && pairOf(satellite)) || [];
      const base = baseOf(satellite);
      if (!theirs || !ours || !base) return records;
      // An offset toward the Earth shortens the range. Where it is not applied, the bias holds that.
      const change = (signal: Signal): number =>
        Number(applied) * ours.excess(signal) - inBiases * theirs.excess(signal);
      const dcbChange = (inBiases - inDcbs) * (theirs.excess(base.codes[0]) - theirs.excess(base.codes[1]));
      return shifted(records, satellite, base, change, dcbChange);
    };
    // A model that has the antenna nearer to the Earth leaves the clock behind by as much.
    const clockSeconds =
      clock &&
      hasModel &&
      mapValues(clock.clockSeconds, (values, satellite) => {
        const [theirs, ours] = pairOf(satellite) ?? [];
        const change = theirs && ours && zSecondsOf(satellite, theirs) - ours.ionosphereFree;
        return change ? values.map((seconds) => seconds + change) : values;
      });
    return {
      ...center,
      clock: clock && clockSeconds ? { ...clock, clockSeconds, antennaModel: ourName } : clock,
      biases: center.biases?.map((product) => ({ ...product, antennaModel: ourName })),
      osbs: {
        ...osbs,
        // Those z-offsets are known only up to whole cycles.
        untiedFromCode: new Set([...osbs.untiedFromCode, ...(zOffsetsMeters ? ['E'] : [])]),
        bySatellite: mapValues(osbs.bySatellite, converted),
        furtherCodes: mapValues(osbs.furtherCodes, (sets, satellite) =>
          sets.map((records) => converted(records, satellite)),
        ),
      },
    };
  });
  reportTogether(findings, report);

  const declared = (what: string, modelOf: (center: CenterWithOsbs) => string | undefined): string | undefined =>
    majorityModel(
      unified.filter(({ name }) => voters.some((voter) => voter.name === name)),
      modelOf,
      what,
      report,
    );
  const clockModel = declared('clocks', ({ clock }) => clock?.antennaModel) ?? ourName;
  const biasModel = applied
    ? (declared('biases', ({ biases }) => biases?.find((product) => product.antennaModel)?.antennaModel) ??
      ourName ??
      clockModel)
    : undefined;
  const signatureOf = (satellite: Satellite): Signature | undefined => {
    const [system, base, offsets] = [systemOf(satellite), baseOf(satellite), offsetsIn(models, satellite)];
    if (!system || !base || !offsets) return undefined;
    const [first, second] = base.codes.map(offsets.excess);
    const pair = FrequencyPair.of(system, base);
    const { widelane, dcb } = pair.toBase({ code1: first, code2: second, phase1: first, phase2: second });
    return {
      widelaneCycles: widelane / pair.widelaneSeconds,
      dcbSeconds: dcb,
      zSeconds: offsets.ionosphereFree,
      block: blocks.get(satellite) ?? '',
    };
  };
  const appliers = new Set(centers.filter((center) => appliesOffsets(center)).map(({ name }) => name));
  return { centers: unified, applied, clockModel, biasModel, appliers, signatureOf };
}

/**
 * Adds `change` to each signal, and `dcbChange` to the DCB as an ionosphere would, which moves no integer combination.
 * Where a center gives no DCB, its codes stay equal, and the phases take up the change in that way.
 */
function shifted(
  records: readonly Osb[],
  satellite: Satellite,
  base: BasePair,
  change: (signal: Signal) => number,
  dcbChange: number,
): Osb[] {
  const system = systemOf(satellite);
  if (!system) return [...records];
  const [first] = base.codes;
  const hasDcb = codeSetsOf(system, records, dayGrid(900), base).some(
    (set) => new Set(Array.from(set.keys(), (signal) => signal[1])).size > 1,
  );
  const onFirst = hasDcb ? FrequencyPair.of(system, base).beta * dcbChange : -change(first);
  return records.map((record) => {
    const { signal, valueSeconds } = record;
    const ionosphere = onFirst * (frequencyHz(system, first) / frequencyHz(system, signal)) ** 2 || 0;
    const seconds = isPhase(signal) ? change(signal) - ionosphere : hasDcb ? change(signal) + ionosphere : 0;
    return { ...record, valueSeconds: valueSeconds + seconds };
  });
}

/** The model of most centers, by family (`igs20`), in its most used weekly release (`igs20_2317`). */
function majorityModel(
  centers: readonly CenterWithOsbs[],
  modelOf: (center: CenterWithOsbs) => string | undefined,
  what: string,
  report: Report,
): string | undefined {
  const models = centers.flatMap((center) => [modelOf(center) ?? []].flat().map((model) => [center.name, model]));
  const familyOf = (model: string): string => model.split('_')[0];
  const family = mostCommon(models.map(([, model]) => familyOf(model)));
  for (const [center, model] of models) {
    const message = `the antenna model in its ${what} is ${model}, and in others' ${family ?? ''}, which the product declares; name both files under antex to correct that`;
    if (familyOf(model) !== family) report({ reason: 'antenna-models-differ', center, message });
  }
  return mostCommon(models.map(([, model]) => model).filter((model) => model.startsWith(`${family ?? ''}_`))) ?? family;
}
