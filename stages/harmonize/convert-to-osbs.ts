import { anyCodePairOf, codePairOf } from '../../src/biases/code-sets.js';
import { lanesToOsbs } from '../../src/biases/lanes.js';
import { toAbsolute } from '../../src/biases/relative.js';
import { slicesOf, sumOver } from '../../src/biases/slices.js';
import { FrequencyPair } from '../../src/gnss/combinations.js';
import { systemOf, SYSTEMS, type Satellite, type System } from '../../src/gnss/satellites.js';
import { bandOf, bandsOf, BASE_PAIRS, isKnownSignal, isPhase, type SignalPair } from '../../src/gnss/signals.js';
import type { Day } from '../../src/gnss/time.js';
import { getOrCreate, groupBy, sortedUnique } from '../../src/math/collections.js';
import { matchEpochs } from '../../src/math/series.js';
import type { BiasRecord, LaneBias, LaneProduct, Osb } from '../../src/products/bias.js';
import type { CenterProducts } from '../../src/products/center.js';
import { epochsFrom, recordsOn, samplingSeconds } from '../../src/products/timeline.js';
import type { Reason, Report } from '../../src/results/findings.js';
import { satelliteBiasesOf } from '../../src/stations/network/listed-arcs.js';
import type { CenterOsbs, CenterWithOsbs, Constellation } from '../data/harmonized.js';

type Say = (reason: Reason, message: string) => void;
type Source = Osb[];

/** `CenterOsbs` while it is put together. */
interface Collected {
  bySatellite: Map<Satellite, Osb[]>;
  furtherCodes: Map<Satellite, Osb[][]>;
}

interface OsbOptions {
  day: Day;
  vehicles: ReadonlyMap<Satellite, string>;
  /** Keep the records of other days too. */
  allDays?: boolean;
}

export const convertToOsbs = (
  centers: readonly CenterProducts[],
  { vehicles }: Constellation,
  { day, allDays }: Omit<OsbOptions, 'vehicles'>,
  report: Report,
): CenterWithOsbs[] =>
  centers.map((center) => ({ ...center, osbs: osbsOf(center, { day, vehicles, allDays }, report) }));

/**
 * Brings a center's biases to OSBs. Phase biases mean something only with the code biases that they were made with,
 * so each system's OSBs come from one source: the first file that has phases, or else lane biases with the first
 * code biases. The other files' code biases are kept apart, as further differences between codes.
 */
function osbsOf(center: CenterProducts, options: OsbOptions, report: Report): CenterOsbs {
  const say: Say = (reason, message) => {
    report({ reason, center: center.name, message });
  };
  const references = new Map([
    ...(center.biases ?? []).toReversed().flatMap((product) => [...product.clockReferences]),
    ...Object.entries(center.referenceCodes ?? {}),
  ]);
  const { sources, chains } = sourcesOf(center, references, options, say);
  const lanes = lanesOf(center, options, say);
  const result: Collected = { bySatellite: new Map(), furtherCodes: new Map() };
  const untiedFromCode = new Set<string>();

  for (const system of SYSTEMS) {
    const inSystem = ({ satellite }: { satellite: Satellite }): boolean => satellite.startsWith(system);
    const osbs = sources.map((source) => source.filter(inSystem)).filter((source) => source.length > 0);
    const withPhases = osbs.find((source) => source.some(({ signal }) => isPhase(signal)));
    const main = withPhases ?? osbs.at(0) ?? [];
    for (const [satellite, records] of groupBy(main, (record) => record.satellite))
      result.bySatellite.set(satellite, records);
    for (const source of [...osbs.filter((other) => other !== main), ...chains.filter(([first]) => inSystem(first))])
      for (const [satellite, records] of groupBy(source, (record) => record.satellite))
        getOrCreate(result.furtherCodes, satellite, () => []).push(records);

    const reference = references.get(system);
    const lane = withPhases
      ? undefined
      : lanes
          .map((product) => ({ ...product, records: product.records.filter(inSystem) }))
          .find(({ records }) => records.length > 0);
    const isTied =
      lane?.clock === 'phase'
        ? lane.records.some((record) => record.lane === 'code')
        : isTiedToCode(system, reference, main);
    if (!isTied) untiedFromCode.add(system);
    if (lane) addLanes(result.bySatellite, system, lane, reference, say);
  }
  attachChains(result, chains);
  withdraw(result, center, options.day, say);
  return { ...result, references, untiedFromCode };
}

/** Each file's OSBs; then those that all of the DSBs and ISBs give together; and the chains that give none. */
function sourcesOf(
  { biases = [] }: CenterProducts,
  references: Map<string, SignalPair>,
  options: OsbOptions,
  say: Say,
): { sources: Source[]; chains: Source[] } {
  const unknown = new Set<string>();
  const usable = <T extends Osb & Partial<BiasRecord>>(day: Day, records: readonly T[]): T[] =>
    recordsOn(options.day, { day, records }, options.allDays).filter(
      ({ satellite, station, signal, second = signal }) => {
        const system = satellite.length === 3 && !station ? systemOf(satellite) : undefined;
        const strange = [signal, second].filter((name) => system && !isKnownSignal(system, name));
        for (const name of strange) unknown.add(`${satellite[0]} ${name}`);
        return system && strange.length === 0;
      },
    );
  const absolute = biases.map(({ day, records }) => usable(day, records));
  const { osbs, unanchored } = toAbsolute(
    biases.flatMap(({ day, others = [] }) => usable(day, others)),
    references,
  );
  if (unknown.size > 0)
    say('unknown-signal', `${sortedUnique(unknown).join(', ')}: left out, as no signal that we know`);
  return { sources: [...absolute, osbs], chains: unanchored };
}

/** The lane products, with those that come from a list of station arcs and from a separate code clock. */
function lanesOf(
  { lanes = [], stationArcs = [], clock, codeClock }: CenterProducts,
  { day, vehicles, allDays }: OsbOptions,
  say: Say,
): LaneProduct[] {
  const prns = new Map(Array.from(vehicles, ([satellite, svn]) => [svn, satellite]));
  const arcs = stationArcs.flatMap((list) => recordsOn(day, list));
  const strangers = sortedUnique(arcs.map(({ svn }) => svn).filter((svn) => !prns.has(svn)));
  if (strangers.length > 0)
    say(
      'biases-unusable',
      `${strangers.join(' ')}: no PRN is known for these vehicles. Set the campaign's metadata key.`,
    );
  const known = arcs
    .map((arc) => ({ ...arc, satellite: prns.get(arc.svn) ?? '' }))
    .filter(({ satellite }) => satellite);
  const solved = satelliteBiasesOf(known);
  const unsolved = sortedUnique(
    known.map(({ satellite }) => satellite).filter((name) => !solved.some(({ satellite }) => satellite === name)),
  );
  if (unsolved.length > 0)
    say('biases-incomplete', `${unsolved.join(' ')}: no phase biases, since the stations' arcs do not agree on them`);

  const codes = clock && codeClock ? codeLanes(day, clock, codeClock) : [];
  return [
    ...lanes.map((product) => ({
      ...product,
      day,
      records: [...recordsOn(day, product, allDays), ...(product.clock === 'phase' ? codes : [])],
    })),
    { day, clock: 'code', records: solved },
  ];
}

/** With decoupled clocks, C is the phase clock less the code clock (Collins et al. 2010). */
function codeLanes(
  day: Day,
  phase: NonNullable<CenterProducts['clock']>,
  code: NonNullable<CenterProducts['clock']>,
): LaneBias[] {
  const epochs = epochsFrom(day, code);
  const [indices, sampling] = [matchEpochs(epochsFrom(day, phase), epochs), samplingSeconds(epochs)];
  return [...code.clockSeconds].flatMap(([satellite, values]) => {
    const [system, phases] = [systemOf(satellite), phase.clockSeconds.get(satellite)];
    const cycle = system ? FrequencyPair.of(system).narrowlaneSeconds : NaN;
    return Array.from(epochs, (start, t): LaneBias => {
      return {
        satellite,
        lane: 'code',
        start,
        end: start + sampling,
        cycles: ((phases?.[indices[t]] ?? NaN) - values[t]) / cycle,
      };
    }).filter(({ cycles }) => !Number.isNaN(cycles));
  });
}

function addLanes(
  bySatellite: Map<Satellite, Osb[]>,
  system: System,
  { clock, records }: LaneProduct,
  reference: SignalPair | undefined,
  say: Say,
): void {
  const { codes: ours, disputed } = BASE_PAIRS[system];
  const theirs = sortedUnique([
    ...records.flatMap(({ bands }) => bands ?? []),
    ...(reference ? [bandsOf(reference)] : []),
  ]);
  if (theirs.some((bands) => bands !== bandsOf(ours)) || (theirs.length === 0 && disputed)) {
    const why =
      theirs.length > 0
        ? `its lanes are of bands ${theirs.join(', ')}, not ${bandsOf(ours)}`
        : 'neither its file nor referenceCodes names the two frequencies';
    say('biases-unusable', `system ${system} stays float: ${why}`);
    return;
  }
  for (const [satellite, lanes] of groupBy(records, (record) => record.satellite)) {
    const given = bySatellite.get(satellite) ?? [];
    const codes = reference && !isPhase(reference[0]) ? reference : (codePairOf(BASE_PAIRS[system], given) ?? ours);
    bySatellite.set(satellite, lanesToOsbs(system, codes, lanes, clock, given));
  }
}

/** A phase clock, or a clock whose codes are in doubt, is tied to code only through its code biases. */
function isTiedToCode(system: System, reference: SignalPair | undefined, records: readonly Osb[]): boolean {
  return (
    anyCodePairOf(system, records) !== undefined || (reference ? !isPhase(reference[0]) : !BASE_PAIRS[system].disputed)
  );
}

/** A chain within one band, such as P1 − C1, hangs on any OSB that it shares. */
function attachChains({ bySatellite, furtherCodes }: Collected, chains: readonly Source[]): void {
  for (const chain of chains.filter((records) =>
    records.every(({ signal }) => bandOf(signal) === bandOf(records[0].signal)),
  )) {
    const { satellite } = chain[0];
    const osbs = bySatellite.get(satellite) ?? [];
    const known = new Set(osbs.map(({ signal }) => signal));
    const shared = chain.find(({ signal }) => known.has(signal))?.signal;
    if (!shared) continue;
    for (const slice of slicesOf([...chain, ...osbs.filter(({ signal }) => signal === shared)])) {
      const [anchor, link] = [false, true].map((inChain) =>
        slice.records.find((record) => record.signal === shared && chain.includes(record) === inChain),
      );
      for (const record of slice.records.filter(({ signal }) => !known.has(signal)))
        if (anchor && link)
          osbs.push({
            ...record,
            ...sumOver(slice, [
              [1, anchor],
              [1, record],
              [-1, link],
            ]),
          });
    }
    furtherCodes.set(
      satellite,
      (furtherCodes.get(satellite) ?? []).filter(([first]) => first !== chain[0]),
    );
  }
}

/** Takes the phase biases from the satellites that the center itself lists as having no integer clock. */
function withdraw({ bySatellite }: Collected, { unfixable = [] }: CenterProducts, day: Day, say: Say): void {
  const listed = sortedUnique(unfixable.flatMap((list) => recordsOn(day, list)).map(({ satellite }) => satellite));
  for (const satellite of listed)
    bySatellite.set(
      satellite,
      (bySatellite.get(satellite) ?? []).filter(({ signal }) => !isPhase(signal)),
    );
  if (listed.length > 0)
    say('biases-incomplete', `${listed.join(' ')}: float, since the center lists them as having no integer clock`);
}
