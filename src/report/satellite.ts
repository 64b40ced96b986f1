/** One satellite of a published day, in words. */
import { sumBy } from '../math/collections.js';
import { CAUSES } from '../results/causes.js';
import type { Explanation, SatelliteExplanation } from '../results/explanation.js';
import { plural } from '../results/findings.js';
import type { JumpStatus } from '../results/midnight.js';
import type { Dispute, EvidenceSource, FixStatus, StationTest } from '../results/summary.js';
import { conventionEvidence, conventionText } from './conventions.js';
import { hourText, intervalText } from './fixability.js';
import { changeText, section } from './revisions.js';
import { numberColumn, shareColumn, table, textColumn, wrapped } from './table.js';
import { findingText } from './text.js';

interface Span {
  startSeconds: number;
  endSeconds: number;
}
const spanText = ({ startSeconds, endSeconds }: Span): string => `${hourText(startSeconds)} to ${hourText(endSeconds)}`;

function statusText({ status, because, fixableHours, withheld, furtherBands }: SatelliteExplanation): string {
  if (status === 'absent') return `is not in the product, because ${because ?? ''}`;
  if (status !== 'fixable' && status !== 'unchecked') return `is not fixable${because ? `, because ${because}` : ''}`;
  const hours = withheld.length > 0 || fixableHours < 23.5 ? `for ${fixableHours.toFixed(1)} hours` : 'all day';
  const bands = furtherBands.length > 0 ? `, also on ${furtherBands.join(' and ')}` : '';
  return `is fixable ${hours}${bands}${status === 'unchecked' ? ', but unchecked: no second center bears out all of it' : ''}`;
}

const MIDNIGHT: Record<JumpStatus, string> = {
  continuous: 'the days are not aligned',
  jump: 'it jumps against the day before',
  uncertain: 'its jump against the day before is too uncertain',
  'clock-step': "the product's clocks step there",
  refitted: 'it cannot suit both the day before and the day after',
  'no-bias': 'one of the two days has no phase biases for it',
  'new-vehicle': 'its number has passed to another vehicle',
  'new-pair': 'the two days are for different signals',
  'no-data': 'one of the two days has no values near midnight',
};

function timeline({
  intervals = [],
  withheld,
  turns,
  continuous,
  midnight,
  fixableHours,
}: SatelliteExplanation): string[] {
  const jump =
    midnight?.narrowlaneCycles === undefined
      ? ''
      : ` It jumps by ${midnight.narrowlaneCycles.toFixed(2)} narrowlane cycle.`;
  const opening = continuous
    ? 'At 00:00 its ambiguities carry over from the day before.'
    : `At 00:00 its ambiguities start anew${midnight ? `, because ${MIDNIGHT[midnight.status]}` : ''}.`;
  const events = [
    ...intervals.map((span) => ({
      ...span,
      text: intervalText(span).replace(' the risk', ' it is fixable. The risk'),
    })),
    ...withheld.map((span) => ({
      ...span,
      text: `From ${spanText(span)} it is withheld, because ${CAUSES[span.cause]}.`,
    })),
  ];
  return [
    ...(fixableHours > 0 ? [opening + jump] : []),
    ...events.sort((a, b) => a.startSeconds - b.startSeconds).map(({ text }) => text),
    ...(turns.length > 0 ? [`It is in shadow or in a yaw turn from ${turns.map(spanText).join(', and from ')}.`] : []),
  ];
}

const FIXES: Record<FixStatus | 'float', string> = {
  fixed: 'fixed',
  'off-integer': 'off the integers',
  noisy: 'too noisy',
  'no-majority': 'no majority',
  chance: 'not integer',
  float: 'float',
};

function partsTable({ centers }: SatelliteExplanation): string[] {
  const arcsOf = ({ arcs = [] }: (typeof centers)[number]): string =>
    arcs.length > 4
      ? `${arcs.length} arcs, ${arcs.filter(({ status }) => status === 'fixed').length} of them fixed`
      : arcs.map((arc, i) => `${i > 0 ? `${arc.cause}; ` : ''}${spanText(arc)} ${FIXES[arc.status]}`).join('; ');
  return [
    ...table(centers, [
      textColumn('center'),
      textColumn('role'),
      shareColumn('clockWeight', 'weight %'),
      numberColumn('orbitRmsMm', 'orbit mm', 1),
      numberColumn('clockScatterPs', 'clock ps', 1),
      numberColumn('widelaneResidualCycles', 'WL cyc', 3),
      numberColumn('narrowlaneResidualCycles', 'NL cyc', 3),
      { title: 'arcs', cell: (row) => arcsOf(row) || undefined },
    ]),
    'The figures are residuals against the combination; the weight is that of its clocks in the group.',
  ];
}

const SOURCES: Record<EvidenceSource, string> = {
  centers: "the centers' agreement",
  'satellite-clock': "the smoothness of the satellite's clock",
  flag: "a center's flag",
  stations: 'the stations',
  midnight: 'continuity with the day before',
  'preferred-center': "the campaign's preference",
};

function disputeText(dispute: Dispute): string {
  const { kind, cycles, logOdds, settled } = dispute;
  const [likelier, other] = [dispute.centers, dispute.against].map((names) => names.join(', ') || 'the others');
  const size = Math.abs(cycles).toFixed(2);
  const what =
    kind === 'step' || kind === 'drift'
      ? `the clocks of ${likelier} and of ${other} ${kind} apart by ${size} narrowlane cycle`
      : `the ${kind}s of ${likelier} and of ${other} differ by ${size} of a cycle, beyond whole cycles`;
  const terms = (Object.entries(logOdds) as [EvidenceSource, number][]).filter(([, term]) => term !== 0);
  if (terms.length === 0)
    return `From ${spanText(dispute)} ${what}. ${settled ? `The product follows ${likelier}.` : 'Nothing tells which side is right.'}`;
  const odds = Math.exp(sumBy(terms, ([, term]) => term));
  const oddsText = odds > 1e6 ? 'over a million' : String(Number(odds.toPrecision(2)));
  const sources = terms.map(([source, term]) => `${SOURCES[source]}${term < 0 ? ' (against)' : ''}`).join(' and ');
  const outcome = settled ? 'so the product follows that side' : 'which is too little to follow it';
  return `From ${spanText(dispute)} ${what}. By ${sources}, the odds are ${oddsText} to 1 for ${likelier}, ${outcome}.`;
}

function stationText({ center, verdict, stations, arcs, fixedArcs, narrowlaneCycles }: StationTest): string {
  const distance =
    narrowlaneCycles === undefined
      ? ''
      : `, and the narrowlanes lie ${narrowlaneCycles.toFixed(2)} cycle from integers`;
  return `With the product of ${center}, ${fixedArcs} of ${plural(arcs, 'arc')} fix at ${plural(stations, 'station')}${distance}: ${verdict}.`;
}

/** The status and the timeline have told these. */
const TOLD: readonly string[] = ['not-fixable', 'epochs-withheld'];

export function satelliteText(
  { day, prefix, revision, datedChanges }: Explanation,
  row: SatelliteExplanation,
): string[] {
  const { satellite, svn, block, disputes = [], stationTests, conventions, findings, remedies } = row;
  const vehicle = svn ? ` (vehicle ${[svn, block].filter(Boolean).join(', ')})` : '';
  return [
    `${day} of ${prefix}, revision ${revision}`,
    ...wrapped(`${satellite}${vehicle} ${statusText(row)}.`),
    ...section('Through the day', timeline(row)),
    '',
    "Each center's part",
    ...partsTable(row).map((line) => `  ${line}`),
    ...section('The evidence', [
      ...disputes.map(disputeText),
      ...stationTests.map(stationText),
      ...conventions.map((convention) => `${conventionText(convention)} ${conventionEvidence(convention)}`),
      ...findings.filter(({ reason }) => !TOLD.includes(reason)).map((finding) => `${findingText(finding)}.`),
    ]),
    ...section('Dated changes that held on this day', datedChanges.map(changeText)),
    ...section(
      'What would settle it',
      remedies.map(({ text }) => `- ${text}`),
    ),
  ];
}
