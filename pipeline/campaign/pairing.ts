/** Which of a folder's files belong together. Only a name can tell that, since headers do not name their product line. */
import { basename, dirname, resolve } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import { type Day, fillDay } from '../../src/gnss/time.js';
import { groupBy, maxBy } from '../../src/math/collections.js';
import type { SurveyedFile } from '../../stages/acquire/survey.js';

export interface Pairing {
  day: Day;
  /** Such as `COD0OPSFIN`, or `grm` for short names. */
  line: string;
  orbit?: SurveyedFile;
  clock?: SurveyedFile;
  bias: SurveyedFile[];
  attitude?: SurveyedFile;
  erp?: SurveyedFile;
}

const ASK_FOR_CAMPAIGN = 'Name only the files that you mean, or write a campaign that names them.';

/** The files of a kept revision have lost the first part of their names; their folder, such as `CMB0OPSFIN-r1`, tells it. */
export const revisionOfPath = (path: string): string | undefined =>
  /^\d\d[DHMSU]_/.test(basename(path)) ? /^\w{10}-r\d+$/.exec(basename(dirname(resolve(path))))?.[0] : undefined;

/** SGG's biases are for the line that ends their name. A name of no convention counts up to its first dot or underscore. */
function productLineOf({ path }: SurveyedFile): string {
  const name = basename(path);
  const line =
    /^sgg\d{5}_(\w+)\./i.exec(name) ??
    /^(\w{10})_\d{11}_/.exec(name) ??
    /^(\w{3})\d{5}[._]/.exec(name) ??
    /^([^._]*)/.exec(name);
  return revisionOfPath(path) ?? (line?.[1] ?? name).toUpperCase();
}

/** Whether a file that cannot be read may be of that day. A name without a date may be of any. */
export function mayBeOf(day: Day, path: string): boolean {
  const name = basename(path);
  const long = /^\w{10}_(\d{7})\d{4}_(07D)?/.exec(name);
  if (long) return long[1] === fillDay(long[2] ? '{sunday}' : '{yyyy}{ddd}', day);
  const short = /^[a-z]\w\w(\d{4}[0-7])[._]/i.exec(name);
  return !short || [fillDay('{week}{dow}', day), fillDay('{week}7', day)].includes(short[1]);
}

export const hasBiases = ({ kind, hasPhaseBiases = false }: SurveyedFile): boolean =>
  kind === 'bias' || (kind === 'clock' && hasPhaseBiases);
const covers = ({ days }: SurveyedFile, day: Day): boolean => days !== undefined && days[0] <= day && day <= days[1];
export const withoutPacking = ({ path }: SurveyedFile): string => basename(path).replace(/(\.(gz|Z|bz2|zip))+$/i, '');

/** The files of each product line that has an orbit on that day, or with `withoutOrbits` biases. `passOver` hears why another is not taken. */
export function pairingsOn(
  day: Day,
  files: readonly SurveyedFile[],
  passOver: (file: SurveyedFile, why: string) => void,
  withoutOrbits = false,
): Pairing[] {
  const ofDay = files.filter((file) => covers(file, day));
  const isTable = ({ kind }: SurveyedFile): boolean => kind === 'widelane table';
  const lines = groupBy(
    ofDay.filter((file) => !isTable(file)),
    productLineOf,
  );
  const withOrbit = [...lines].flatMap(([line, files]) => (files.some(({ kind }) => kind === 'orbit') ? [line] : []));
  return [...lines].flatMap(([line, files]): Pairing[] => {
    const best = (kind: SurveyedFile['kind']): SurveyedFile | undefined =>
      bestOf(
        files.filter((file) => file.kind === kind),
        passOver,
      );
    const orbit = best('orbit');
    const related = withOrbit.filter((other) => other.startsWith(line.slice(0, 3)));
    const standsAlone = withoutOrbits && related.length === 0 && files.some(hasBiases);
    if (!orbit && !standsAlone) {
      const choice =
        related.length > 0
          ? `if it was made for ${related.join(' or ')}, say so in a campaign`
          : 'a campaign can name it';
      for (const file of files) passOver(file, `there is no orbit of ${line} for its day; ${choice}`);
      return [];
    }
    const [clock, attitude, bias] = [best('clock'), best('attitude'), best('bias')];
    // The tables are made for the clocks of CNES/CLS, whose clock files have the day's row in their header.
    const needsTables = /^GR[GM]/.test(line) && !bias?.hasPhaseBiases && !clock?.hasPhaseBiases;
    const tables = needsTables ? ofDay.filter(isTable) : [];
    return [{ day, line, orbit, clock, attitude, erp: best('erp'), bias: [...(bias ? [bias] : []), ...tables] }];
  });
}

/** What makes one file of a kind better than another of its line and day, most telling first. */
const MERITS: [rank: (file: SurveyedFile) => number, words: string][] = [
  [({ kind, hasPhaseBiases }) => Number(kind === 'bias' && hasPhaseBiases), 'has phase biases'],
  [({ format }) => Number(format !== 'SGG FCB'), "is the center's own"],
  [({ samplingSeconds = 0 }) => -(samplingSeconds || 0), 'is sampled more finely'],
  [({ kind, days = [0, 0] }) => (kind === 'erp' ? days[0] - days[1] : 0), 'is for that day alone'],
  [({ path }) => Number(/_OSB\./i.test(path)), 'has OSBs'],
];

function bestOf(
  given: readonly SurveyedFile[],
  passOver: (file: SurveyedFile, why: string) => void,
): SurveyedFile | undefined {
  let files = given;
  for (const [rank, words] of MERITS) {
    const top = maxBy(files, rank);
    if (!top) return undefined;
    for (const file of files) if (rank(file) < rank(top)) passOver(file, `${basename(top.path)} ${words}`);
    files = files.filter((file) => rank(file) === rank(top));
  }
  const [first, ...others] = files;
  for (const other of others) {
    if (other.textHash !== first.textHash)
      throw new PhasecombError(
        'usage',
        `${productLineOf(first)} has two ${first.kind} files for one day, ${first.path} and ${other.path}`,
        { hint: ASK_FOR_CAMPAIGN },
      );
    passOver(other, `it is a copy of ${first.path}`);
  }
  return first;
}
