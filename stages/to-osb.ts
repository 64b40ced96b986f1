import { getOrCreate, groupBy, sortedUnique } from '../src/collections.js';
import type { Report } from '../src/findings.js';
import { FrequencyPair } from '../src/gnss/combinations.js';
import { GROUP_SYSTEMS, systemOf, type System } from '../src/gnss/satellites.js';
import { bandsOf, BASE_PAIRS, isPhase, phaseOf, type SignalPair } from '../src/gnss/signals.js';
import type { Day } from '../src/gnss/time.js';
import { codePairOf } from '../src/products/base-biases.js';
import { osbAt, overlaps, type LaneBias, type LaneProduct, type Osb } from '../src/products/bias.js';
import type { CenterOsbs, CenterProducts } from '../src/products/center.js';
import { recordsOn } from '../src/products/timeline.js';

/** Brings a center's biases to OSBs. A system's phase biases come from the first of its files that has any. */
export function toOsb(center: CenterProducts, day: Day, report: Report): CenterOsbs {
  const { biases = [], lanes = [] } = center;
  const records = biases.flatMap((product) => recordsOn(day, product));
  const bySatellite = groupBy(records, ({ satellite }) => satellite);
  const withPhases = new Set(records.filter(({ signal }) => isPhase(signal)).map(({ satellite }) => satellite[0]));
  const references = new Map(biases.flatMap(({ clockReferences }) => [...clockReferences]));
  const untiedFromCode = new Set(
    Object.values(GROUP_SYSTEMS).filter((system) => !isTiedToCode(system, references.get(system), records)),
  );

  for (const product of lanes) {
    for (const [system, own] of groupBy(recordsOn(day, product), ({ satellite }) => systemOf(satellite))) {
      if (!system || withPhases.has(system)) continue;
      if (product.clock === 'phase') untiedFromCode.add(system);
      const problem = bandProblem(system, own);
      if (problem) {
        report({ reason: 'biases-unusable', center: center.name, message: `system ${system} stays float: ${problem}` });
        continue;
      }
      withPhases.add(system);
      for (const [satellite, lanesOfSatellite] of groupBy(own, (record) => record.satellite)) {
        const osbs = getOrCreate(bySatellite, satellite, () => []);
        osbs.push(...phaseOsbs(system, lanesOfSatellite, product.clock, osbs));
      }
    }
  }
  return { bySatellite, untiedFromCode };
}

/** A phase clock, or a clock of other bands, is tied to the reference codes only through their biases. */
function isTiedToCode(system: System, reference: SignalPair | undefined, records: readonly Osb[]): boolean {
  const { codes, disputed } = BASE_PAIRS[system];
  if (
    codePairOf(system, (name) =>
      records.some(({ satellite, signal }) => signal === name && satellite.startsWith(system)),
    )
  )
    return true;
  return reference ? !isPhase(reference[0]) && bandsOf(reference) === bandsOf(codes) : !disputed;
}

function bandProblem(system: System, records: readonly LaneBias[]): string | undefined {
  const ours = bandsOf(BASE_PAIRS[system].codes);
  const theirs = sortedUnique(records.flatMap(({ bands }) => bands ?? []));
  if (theirs.some((bands) => bands !== ours)) return `its widelanes are of bands ${theirs.join(', ')}, not ${ours}`;
  if (theirs.length === 0 && BASE_PAIRS[system].disputed)
    return 'the file does not say which two frequencies its biases are of';
  return undefined;
}

/** The phase OSBs that give the published W and B together with the center's code OSBs, if it has any. */
function phaseOsbs(
  system: System,
  lanes: readonly LaneBias[],
  clock: LaneProduct['clock'],
  codes: readonly Osb[],
): Osb[] {
  const pair = FrequencyPair.of(system);
  const signals = codePairOf(system, (name) => codes.some(({ signal }) => signal === name)) ?? BASE_PAIRS[system].codes;
  const narrowlanes = lanes.filter(({ lane }) => lane === 'narrowlane');

  return lanes
    .filter(({ lane }) => lane === 'widelane')
    .flatMap((wide) =>
      (clock === 'phase' ? [{ ...wide, cycles: 0 }] : narrowlanes.filter((narrow) => overlaps(narrow, wide))).flatMap(
        (narrow) => {
          const interval = { start: Math.max(wide.start, narrow.start), end: Math.min(wide.end, narrow.end) };
          const [code1, code2] = signals.map((name) => {
            const record = codes.find((candidate) => candidate.signal === name && overlaps(candidate, interval));
            return record ? osbAt(record, Math.max(0, interval.start)) : 0;
          });
          const { phase1, phase2 } = pair.toOsb({
            ...pair.toBase({ code1, code2, phase1: 0, phase2: 0 }),
            widelane: wide.cycles * pair.widelaneSeconds,
            phase: narrow.cycles * pair.narrowlaneSeconds,
          });
          return [phase1, phase2].map((valueSeconds, i) => ({
            satellite: wide.satellite,
            signal: phaseOf(signals[i]),
            valueSeconds,
            ...interval,
          }));
        },
      ),
    );
}
