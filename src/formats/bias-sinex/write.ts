import { DAY_SECONDS, epochOfWallClock, zeroPad, type Day } from '../../gnss/time.js';
import { allRecords, type BiasProduct, type BiasRecord, type Discontinuity } from '../../products/bias.js';
import { fitted, linesToBytes, placeFields, widthOf, type Provenance } from '../text/columns.js';
import { fixed } from '../text/numbers.js';
import { timeTag } from '../text/sinex.js';
import {
  CLOCK_REFERENCE,
  DESCRIPTION,
  DISCONTINUITIES,
  FOOTER,
  RECEIVER_REFERENCE,
  RECEIVERS,
  SOLUTION,
} from './layout.js';
import { groupMemberLines } from './receivers.js';

const RULER = '*BIAS SVN_ PRN STATION__ OBS1 OBS2 BIAS_START____ BIAS_END______ UNIT __ESTIMATED_VALUE____ _STD_DEV___';
const SLOPE_RULER = ' __ESTIMATED_SLOPE____ _STD_DEV___';
/** Rounding errors grow eightfold in the widelane, and six decimals of a nanosecond keep them under 0.01 ps. */
const DECIMALS = 6;

const block = (name: string, lines: readonly string[]): string[] => [`+${name}`, ...lines, `-${name}`];

export function writeBiasSinex(biases: BiasProduct, provenance: Provenance, samplingSeconds = 30): Buffer {
  const { day, clockReferences, antennaModel, discontinuities = [], receiverReference, receiverLines } = biases;
  const records = allRecords(biases);
  const receivers =
    receiverLines?.map((line) => ` ${fitted(line.slice(1), 93).trimEnd()}`) ??
    (biases.groupMembers && groupMemberLines(day, biases.groupMembers));
  const relative = records.some(({ type }) => type !== 'OSB');
  const agency = fitted(provenance.agency, 3);
  const times = records.flatMap(({ start, end }) => [start, end]).filter(Number.isFinite);
  const limits = [times.reduce((a, b) => Math.min(a, b), 0), times.reduce((a, b) => Math.max(a, b), DAY_SECONDS)];
  const span = limits.map((seconds) => timeTag({ day, seconds })).join(' ');
  const spacing = records.reduce((shortest, { start, end }) => Math.min(shortest, end - start), limits[1] - limits[0]);
  const description = [
    ['OBSERVATION_SAMPLING', fixed(samplingSeconds, 12)],
    ['PARAMETER_SPACING', fixed(spacing, 12)],
    ['DETERMINATION_METHOD', 'COMBINATION'],
    ['BIAS_MODE', relative ? 'RELATIVE' : 'ABSOLUTE'],
    ['TIME_SYSTEM', 'G'],
    ['APC_MODEL', antennaModel?.toUpperCase() ?? (biases.antennaOffsets ? 'UNKNOWN' : 'NONE')],
    ...(receiverReference ? [[RECEIVER_REFERENCE, receiverReference]] : []),
    ...[...clockReferences].map(([system, [first, second]]) => [CLOCK_REFERENCE, `${system}  ${first}  ${second}`]),
  ];

  return linesToBytes([
    `%=BIA 1.00 ${agency} ${timeTag(epochOfWallClock(provenance.created))} ${agency} ${span} ${relative ? 'R' : 'A'} ${zeroPad(records.length, 8)}`,
    ...block('FILE/REFERENCE', [
      ` ${'OUTPUT'.padEnd(19)}Satellite code and phase biases`,
      ...(provenance.contact ? [` ${'CONTACT'.padEnd(19)}${fitted(provenance.contact, 60).trimEnd()}`] : []),
      ` ${'SOFTWARE'.padEnd(19)}${fitted(provenance.program, 60).trimEnd()}`,
    ]),
    ...block(
      'FILE/COMMENT',
      provenance.comments.map((comment) => ` ${fitted(comment, 79).trimEnd()}`),
    ),
    ...block(
      'BIAS/DESCRIPTION',
      description.map(([keyword, value]) =>
        placeFields([
          [DESCRIPTION.keyword, keyword],
          [DESCRIPTION.value, value],
        ]),
      ),
    ),
    ...(receivers ? block(RECEIVERS, receivers) : []),
    // Even an empty block would make PRIDE PPP-AR carry its ambiguities over midnight.
    ...(discontinuities.length > 0
      ? block(DISCONTINUITIES, [
          RULER.replace('*BIAS', '*DBD '),
          ...discontinuities.map((record) => discontinuityLine(day, record)),
        ])
      : []),
    ...block('BIAS/SOLUTION', [
      RULER + (records.some(({ slope }) => slope) ? SLOPE_RULER : ''),
      ...records.map((record) => solutionLine(day, record, record.type)),
    ]),
    FOOTER,
  ]);
}

/** Midnight stands twice: as the end of the old day and as the start of the new. */
function discontinuityLine(day: Day, record: Discontinuity): string {
  const oldDay = timeTag({ day, seconds: record.atSeconds - DAY_SECONDS }).replace(/00000$/, String(DAY_SECONDS));
  return solutionLine(day, { ...record, start: NaN, end: record.atSeconds }, 'DOCB', oldDay);
}

function solutionLine(
  day: Day,
  record: Omit<BiasRecord, 'type'>,
  type: string,
  startTag = timeTag({ day, seconds: record.start }),
): string {
  const { satellite, svn = satellite[0], signal, end, valueSeconds, sigmaSeconds = 0, slope = 0 } = record;
  return placeFields([
    [SOLUTION.type, type],
    [SOLUTION.svn, svn],
    [SOLUTION.prn, satellite],
    [SOLUTION.station, record.station ?? ''],
    [SOLUTION.signal, signal],
    [SOLUTION.second, record.second ?? ''],
    [SOLUTION.start, startTag],
    [SOLUTION.end, timeTag({ day, seconds: end })],
    [SOLUTION.unit, 'ns'],
    [SOLUTION.value, fixed(1e9 * valueSeconds, widthOf(SOLUTION.value), DECIMALS)],
    [SOLUTION.sigma, fixed(1e9 * sigmaSeconds, widthOf(SOLUTION.sigma), DECIMALS)],
    [SOLUTION.slope, slope ? (1e9 * slope).toExponential(12).toUpperCase().padStart(widthOf(SOLUTION.slope)) : ''],
  ]).trimEnd();
}
