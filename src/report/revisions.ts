/** A published day's revisions, in words. */
import { groupBy, maxBy } from '../math/collections.js';
import { median } from '../math/statistics.js';
import type {
  ChangeNote,
  Explanation,
  RevisionExplanation,
  SettingChange,
  ValueChange,
} from '../results/explanation.js';
import { plural } from '../results/findings.js';
import { wrapped } from './table.js';

type Differences = NonNullable<RevisionExplanation['differences']>;

/** Each item is a paragraph. An empty section is left out. */
export const section = (title: string, items: readonly string[]): string[] =>
  items.length > 0
    ? ['', title, ...items.flatMap((item) => wrapped(item).map((line, i) => (i > 0 ? '    ' : '  ') + line))]
    : [];

export function changeText({ from, until, why }: ChangeNote): string {
  const days = [from && `from ${from}`, until && `until ${until}`].filter(Boolean).join(' ') || 'for all days';
  return `The operator's reason for the change ${days}: "${why}".`;
}

/** A path is told by its last part, since this text is published. */
const valueText = (value: unknown): string =>
  Array.isArray(value)
    ? `[${value.map(valueText).join(', ')}]`
    : typeof value === 'string'
      ? value.replace(/.*\//, '')
      : typeof value === 'object'
        ? 'set'
        : JSON.stringify(value);

export function settingText({ key, before, after }: SettingChange): string {
  if (/^centers\.[^.]+$/.test(key)) return `${key.split('.')[1]} is ${after === undefined ? 'dropped' : 'added'}`;
  if (after === undefined) return `${key} is no longer ${valueText(before)}`;
  const [old, fresh] = [before, after].map((value) => (value === undefined ? undefined : valueText(value)));
  return old === fresh
    ? `${key} has moved`
    : `${key} is ${fresh ?? ''}${old === undefined ? '' : ` in place of ${old}`}`;
}

function satelliteChangeText({ before, after }: Differences['satellites'][number]): string {
  const only = (these: string[], others: string[]): string =>
    these.filter((name) => !others.includes(name)).join(' and ');
  const [gone, come] = [only(before.centers, after.centers), only(after.centers, before.centers)];
  if (after.status === 'absent') return `no longer in the product (was ${before.status})`;
  if (before.status === 'absent') return `new in the product, and ${after.status}`;
  const isSame = before.status === after.status;
  return [
    isSame ? `still ${after.status}` : `now ${after.status} (was ${before.status})`,
    before.fixableHours !== after.fixableHours &&
      `${after.fixableHours} fixable hours in place of ${before.fixableHours}`,
    gone && `without the clock of ${gone}`,
    come && `with the clock of ${come}`,
    before.continuous !== after.continuous &&
      `${after.continuous ? 'now' : 'no longer'} continuous with the day before`,
  ]
    .filter(Boolean)
    .join(', ');
}

const VALUES = [
  ['orbitMm', 'orbit', 'mm RMS'],
  ['clockPs', 'clock', 'ps RMS'],
  ['codeBiasNs', 'code biases', 'ns'],
  ['phaseBiasNs', 'phase biases', 'ns'],
] as const;

const valueTexts = (values: readonly ValueChange[]): string[] =>
  VALUES.flatMap(([key, name, unit]) => {
    const moved = values.filter((row) => row[key]);
    const most = maxBy(moved, (row) => row[key] ?? 0);
    if (!most) return [];
    if (moved.length === 1) return [`The ${name} of ${most.satellite} moved by ${most[key] ?? 0} ${unit}.`];
    const typical = Number(median(moved.map((row) => row[key] ?? 0)).toPrecision(2));
    const names = name.endsWith('s') ? name : `${name}s`;
    return [
      `The ${names} of ${moved.length} satellites moved, by ${typical} ${unit} in the median; ${most.satellite} most, by ${most[key] ?? 0}.`,
    ];
  });

const differenceTexts = ({ settings, inputs, satellites, values, unread }: Differences): string[] => [
  ...settings.map((setting) => `Setting: ${settingText(setting)}.`),
  ...inputs.map(({ center = 'the campaign', file, change }) => `Input: ${center}'s ${file} is ${change}.`),
  ...Array.from(
    groupBy(satellites, satelliteChangeText),
    ([text, rows]) => `${rows.map(({ satellite }) => satellite).join(' ')}: ${text}.`,
  ),
  ...(satellites.length === 0 ? ['Every satellite keeps its status and its centers.'] : []),
  ...valueTexts(values),
  ...unread.map((why) => `Not compared: ${why}.`),
  ...(values.length + unread.length === 0
    ? ['The orbits, clocks and biases that are in both revisions keep their values.']
    : []),
];

export function revisionsText({ day, prefix, revision: current, revisions = [], open }: Explanation): string[] {
  const satellites = open.map(({ satellite }) => satellite);
  return [
    `${day} of ${prefix} is at revision ${current}.`,
    ...revisions.flatMap(({ revision, created, program, change, datedChanges, differences }) =>
      section(`Revision ${revision}, ${created.slice(0, 16).replace('T', ' ')} UTC, by ${program}`, [
        `${change[0].toUpperCase()}${change.slice(1)}.`,
        ...datedChanges.map(changeText),
        ...(differences
          ? differenceTexts(differences)
          : revision > 1
            ? ['It cannot be compared with the revision before, since the folder no longer has both.']
            : []),
      ]),
    ),
    '',
    ...wrapped(
      open.length > 0
        ? `${plural(open.length, 'satellite')} cannot be fixed, or not all day: ${satellites.join(' ')}. Name one to learn why.`
        : 'Every satellite is fixable wherever it has a clock.',
    ),
  ];
}
