/** All that a day's summary holds on one satellite, and what would settle what is open. */
import { groupOf, isAmong, type Satellite } from '../../src/gnss/satellites.js';
import { dayOfLabel } from '../../src/gnss/time.js';
import { sortedUnique } from '../../src/math/collections.js';
import { CAUSES, TIES, type FloatCause } from '../../src/results/causes.js';
import type { Remedy, SatelliteExplanation } from '../../src/results/explanation.js';
import type { Finding } from '../../src/results/findings.js';
import { missingIn } from '../../src/results/period.js';
import { fixableHoursOf, type Summary } from '../../src/results/summary.js';

/** Of the settings that the day was combined with. */
export interface StoredSettings {
  exclude?: readonly string[];
  preferredCenter?: string;
  centers?: Record<string, { exclude?: readonly string[] }>;
}

export function explainSatellite(
  satellite: Satellite,
  summary: Summary,
  settings: StoredSettings,
  continuous: boolean,
): SatelliteExplanation {
  const day = dayOfLabel(summary.day);
  const inGroup = summary.groups.find(({ satellites }) => satellites.some((row) => row.satellite === satellite));
  const row = inGroup?.satellites.find((other) => other.satellite === satellite);
  const group = inGroup?.group ?? groupOf(satellite, undefined, day);
  const excludes = (names: readonly string[] = []): boolean => isAmong(names, satellite, row?.svn, day);
  const parts = summary.groups.find((other) => other.group === group)?.centers ?? [];
  const names = new Set([...Object.keys(settings.centers ?? {}), ...parts.map(({ center }) => center)]);
  const centers = Array.from(names, (center): SatelliteExplanation['centers'][number] => {
    if (excludes(settings.exclude) || excludes(settings.centers?.[center]?.exclude))
      return { center, role: 'excluded' };
    const ofCenter = parts.find((other) => other.center === center);
    const part = ofCenter?.satellites.find((other) => other.satellite === satellite);
    return part ? { center, clockWeight: ofCenter?.clockWeight, ...part } : { center, role: 'none' };
  });
  const because = centers.every(({ role }) => role === 'excluded')
    ? 'the campaign excludes it'
    : 'no center gave a usable orbit or biases for it';
  const explanation: SatelliteExplanation = {
    ...(row ?? { satellite, status: 'absent', because, withheld: [], clockEpochs: 0, furtherBands: [], turns: [] }),
    group,
    // Earlier releases tell the cause in words alone, and may lack these lists.
    ...(row && {
      cause: row.cause ?? (Object.keys(CAUSES) as FloatCause[]).find((cause) => CAUSES[cause] === row.because),
      withheld: (row as Partial<typeof row>).withheld ?? [],
      turns: (row as Partial<typeof row>).turns ?? [],
      furtherBands: (row as Partial<typeof row>).furtherBands ?? [],
    }),
    fixableHours: row ? fixableHoursOf(row, summary.clockIntervalSeconds) : 0,
    continuous,
    midnight: summary.midnight?.boundaries
      .flatMap(({ center, satellites }) => (center ? [] : satellites))
      .find((jump) => jump.satellite === satellite),
    centers,
    conventions: (summary.conventions ?? []).filter(({ groups }) => group && groups.includes(group)),
    stationTests: (summary.testimony ?? []).filter((test) => test.satellite === satellite),
    findings: summary.findings.flatMap((finding): Finding[] => {
      const [first, ...rest] = finding.message.split(': ');
      if (finding.satellite === satellite) return [finding];
      if (rest.length > 0 && first.split(' ').includes(satellite))
        return [{ ...finding, satellite, message: rest.join(': ') }];
      const isOfCenter = finding.reason === 'center-not-integer' && finding.group === group;
      return isOfCenter || missingIn([finding]).length > 0 ? [finding] : [];
    }),
    remedies: [],
  };
  return { ...explanation, remedies: remediesFor(explanation, settings) };
}

const BY_CAUSE: Partial<Record<FloatCause, Remedy>> = {
  'no-biases': { kind: 'inputs', text: 'A center with phase biases for it, or `estimateBiases` with `stations`.' },
  'biases-without-clock': { kind: 'inputs', text: 'A center that gives both a clock and phase biases for it.' },
  'widelane-outvoted': { kind: 'inputs', text: 'A clock from one of the centers whose widelanes agree.' },
  turn: {
    kind: 'attitude',
    text: "The centers' attitude files (`attitude`), which tell which way each of them turned it.",
  },
  untied: {
    kind: 'inputs',
    text: 'An integer center whose clock spans the time at which it passes from one center to another.',
  },
  orbit: {
    kind: 'inputs',
    text: 'A further center, whose orbit would show which one is off; or `exclude` for the center that is known to be.',
  },
  noisy: { kind: 'inputs', text: 'A center with a quieter clock for it, or `exclude` for the noisy one.' },
  'brief-arcs': { kind: 'inputs', text: 'An integer center whose clock for it has fewer gaps and jumps.' },
  disconnected: { kind: 'inputs', text: 'An integer center that has both it and the other satellites.' },
  'existing-clock-strays': { kind: 'campaign', text: 'Another `clockCenter`, or none.' },
  'existing-clock-unchecked': { kind: 'inputs', text: 'An integer center with a clock for all of the day.' },
  'no-clock': { kind: 'inputs', text: 'A center with a clock for it.' },
};

function remediesFor(
  { satellite, status, cause, withheld, disputes = [], centers, conventions, stationTests }: SatelliteExplanation,
  { preferredCenter }: StoredSettings,
): Remedy[] {
  const causes = sortedUnique([...(cause ? [cause] : []), ...withheld.map((span) => span.cause)]);
  const isTied = causes.some((open) => TIES.includes(open));
  const remedies = causes.flatMap((open) => BY_CAUSE[open] ?? []);
  const add = (kind: Remedy['kind'], text: string): void => void remedies.push({ kind, text });
  if (status === 'absent' && centers.every(({ role }) => role === 'excluded'))
    add('campaign', 'Taking it out of `exclude`.');
  else if (status === 'absent') add('inputs', 'A center with an orbit and a clock for it.');
  if (isTied || status === 'unchecked') {
    for (const { center, does } of conventions.filter(({ corrected }) => !corrected))
      add('convention', `Asking ${center} whether it ${does}, and declaring that in the campaign.`);
    add(
      'third-center',
      `A further center with phase biases for ${satellite}, ${isTied ? 'which would make a majority' : 'which would check it'}.`,
    );
    add(
      'stations',
      stationTests.length > 0
        ? 'More stations that see it, with other types of receiver.'
        : "Observations of a few stations that see it (`stations`), which show whether a center's ambiguities fix.",
    );
  }
  if (isTied) {
    const sides = sortedUnique(
      disputes.flatMap((dispute) => (dispute.settled ? [] : [...dispute.centers, ...dispute.against])),
    );
    add(
      'correction',
      `A corrected product from ${sides.join(' or ') || 'the center that is wrong'}. If you know which is wrong, a dated change with \`exclude: [${satellite}]\` for that center.`,
    );
    if (!preferredCenter)
      add(
        'preferred-center',
        '`preferredCenter`, to follow one center on trust. The satellite is then marked as unchecked.',
      );
  }
  return remedies;
}
