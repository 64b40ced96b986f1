import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { writeBiasSinex } from '../../src/formats/bias-sinex/write.js';
import { writeErp } from '../../src/formats/erp/write.js';
import { longName, type LineDay } from '../../src/formats/long-name.js';
import { orbexPieces } from '../../src/formats/orbex/write.js';
import { recordText } from '../../src/formats/record-text.js';
import type { ClockVersion } from '../../src/formats/rinex-clock/layout.js';
import { clockPieces } from '../../src/formats/rinex-clock/write.js';
import { sp3Pieces } from '../../src/formats/sp3/write.js';
import type { Provenance } from '../../src/formats/text/columns.js';
import { joined, type Pieces } from '../../src/formats/text/pieces.js';
import { GROUP_SYSTEMS, groupOf } from '../../src/gnss/satellites.js';
import { bandsOf, basePairOf, isPhase, phaseOf } from '../../src/gnss/signals.js';
import { DAY_SECONDS, formatDay } from '../../src/gnss/time.js';
import type { BiasProduct } from '../../src/products/bias.js';
import type { CombinedProducts } from '../../src/products/combined.js';
import { observedClock } from '../../src/products/predictions.js';
import { summaryText } from '../../src/report/text.js';
import { CODE_DATUMS, type GroupSummary, type Summary } from '../../src/results/summary.js';
import type { FileContent } from '../../src/storage/write.js';

/** All that decides the bytes of a day's files, besides the products. */
export interface Edition extends LineDay {
  program: string;
  /** ISO 8601. */
  created: string;

  datum: 'code' | 'phase';
  /** Releases before 0.3 have the centers' datum, and do not say so. */
  codeBiasDatum?: 'satellites' | 'centers';
  clockVersion: ClockVersion;
  gzip: boolean;
  clockIntervalSeconds: number;
  orbitIntervalSeconds: number;
  contact?: string;
}

export type Part = keyof CombinedProducts;

export interface ProductPieces {
  part: Part;
  name: string;
  pieces: Pieces;
}

/** The weights that a product's header gives. */
const WEIGHTS = {
  orbit: [['orbits', 'orbitWeight']],
  clock: [['clocks', 'clockWeight']],
  biases: [
    ['widelanes', 'widelaneWeight'],
    ['DCBs', 'dcbWeight'],
  ],
  attitude: [['clocks', 'clockWeight']],
} as const;

/** That of RINEX clock 3.00, the narrowest. */
const COMMENT_WIDTH = 60;

/** `Weights in %, GPS clocks: COD 56, GRG 44`, on as many such lines as it takes. */
function weightLines(part: keyof typeof WEIGHTS, groups: readonly GroupSummary[]): string[] {
  return WEIGHTS[part].flatMap(([what, key]) =>
    groups.flatMap(({ group, centers }) => {
      const lines: string[] = [];
      for (const { center, [key]: weight } of centers) {
        if (!weight) continue;
        const entry = `${center} ${Math.round(100 * weight)}`;
        const longer = `${lines.at(-1) ?? ''}, ${entry}`;
        if (lines.length > 0 && longer.length < COMMENT_WIDTH) lines[lines.length - 1] = longer;
        else lines.push(`Weights in %, ${group} ${what}: ${entry}`);
      }
      return lines;
    }),
  );
}

/** The files of those products that are given, as a first revision. Their pieces can be taken once. */
export async function productFiles(
  products: Partial<CombinedProducts>,
  edition: Edition,
  groups: readonly GroupSummary[],
): Promise<ProductPieces[]> {
  const { orbit, clock, biases, attitude, erp } = products;
  const { day, prefix, clockIntervalSeconds } = edition;
  const title = `Combined ${edition.datum} clocks, orbits and biases of ${formatDay(day)}`;
  const advice = ['Use the clocks, orbits and biases only together', 'A satellite without phase biases is not fixable'];
  const origin = { agency: prefix.slice(0, 3), program: edition.program, created: new Date(edition.created) };
  const provenance = (part: keyof typeof WEIGHTS, comments: readonly string[] = advice): Provenance => ({
    ...origin,
    contact: edition.contact,
    comments: [title, ...comments, 'Revision 1', ...weightLines(part, groups)],
  });
  const file = async (part: Part, sampling: number, ending: string, pieces: Pieces): Promise<ProductPieces> => {
    const name = longName(edition, sampling, ending);
    return edition.gzip
      ? { part, name: `${name}.gz`, pieces: [await promisify(gzip)(joined(pieces))] }
      : { part, name, pieces };
  };
  const files: Promise<ProductPieces>[] = [];
  if (orbit)
    files.push(file('orbit', edition.orbitIntervalSeconds, 'ORB.SP3', sp3Pieces(orbit, clock, provenance('orbit'))));
  if (clock) {
    // A clock file cannot flag a prediction, so only the SP3 file has those.
    const pieces = clockPieces(observedClock(clock), provenance('clock'), { version: edition.clockVersion });
    files.push(file('clock', clockIntervalSeconds, 'CLK.CLK', pieces));
  }
  if (biases) {
    const datum = edition.codeBiasDatum ? [CODE_DATUMS[edition.codeBiasDatum]] : [];
    const comments = [...advice, ...datum, ...undeclaredPairs(biases)];
    files.push(
      file('biases', DAY_SECONDS, 'OSB.BIA', [
        writeBiasSinex(biases, provenance('biases', comments), clockIntervalSeconds),
      ]),
    );
  }
  if (attitude)
    files.push(file('attitude', clockIntervalSeconds, 'ATT.OBX', orbexPieces(attitude, provenance('attitude', []))));
  if (erp) files.push(file('erp', DAY_SECONDS, 'ERP.ERP', [writeErp(erp, { ...origin, comments: [] })]));
  return Promise.all(files);
}

/** Bias-SINEX declares one pair per system, so a group that is on another is named in a comment. */
function undeclaredPairs({ day, records, clockReferences }: BiasProduct): string[] {
  const groups = new Set(records.flatMap(({ satellite, svn }) => groupOf(satellite, svn, day) ?? []));
  return [...groups].flatMap((group) => {
    const declared = clockReferences.get(GROUP_SYSTEMS[group]);
    const { codes } = basePairOf(group, declared);
    if (!declared || bandsOf(declared) === bandsOf(codes)) return [];
    return `The clocks of ${group} refer to ${(isPhase(declared[0]) ? codes.map(phaseOf) : codes).join(' and ')}`;
  });
}

export const summaryName = (lineDay: LineDay, extension: 'SUM' | 'json' | 'html'): string =>
  longName(lineDay, DAY_SECONDS, `SUM.${extension}`);

export const summaryFiles = (summary: Summary, edition: Edition): FileContent[] => [
  { name: summaryName(edition, 'SUM'), bytes: summaryText(summary) },
  { name: summaryName(edition, 'json'), bytes: recordText(summary) },
];
