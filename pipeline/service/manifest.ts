/** A published day is a numbered revision. Its manifest lies beside its files, and is all that later runs need. */
import { createHash } from 'node:crypto';
import type { CodeTable } from '../../src/biases/code-datum.js';
import type { DayEdge, Edges } from '../../src/estimation/midnight/day-edge.js';
import type { MidnightGates } from '../../src/estimation/midnight/jumps.js';
import { withoutStamps } from '../../src/formats/issue.js';
import type { Pieces } from '../../src/formats/text/pieces.js';
import { isPhase } from '../../src/gnss/signals.js';
import { DAY_SECONDS } from '../../src/gnss/time.js';
import { groupBy, mapValues } from '../../src/math/collections.js';
import type { Discontinuity } from '../../src/products/bias.js';
import { isResidualPart, type ResidualPart } from '../../src/report/residual-tables.js';
import type { ChangeNote } from '../../src/results/explanation.js';
import type { InputSummary } from '../../src/results/summary.js';
import { sha256 } from '../../src/storage/files.js';
import type {
  Boundary,
  Claims,
  ClockSigmas,
  DayBoundaries,
  EnsembleRates,
  PairFractions,
} from '../../stages/data/boundaries.js';
import { type MethodOptions, midnightGates } from '../../stages/data/options.js';
import type { Edition, Part } from '../../stages/deliver/emit.js';
import { creationTime } from '../program.js';

export interface PublishedFile {
  name: string;
  sha256: string;
  /** For a product, which one it is, and the hash of all but the header lines that tell of its publication. */
  part?: Part | ResidualPart;
  content?: string;
  /** The revision that its header names. */
  revision?: number;
}

export interface RevisionNote {
  revision: number;
  created: string;
  program: string;
  /** What changed, and why. */
  change: string;
  /** The campaign's dated changes that held when it was combined. */
  datedChanges?: ChangeNote[];
}

export const MANIFEST_VERSION = 2;

export interface Manifest extends RevisionNote {
  schemaVersion: number;
  day: string;
  frozen?: boolean;
  /** The revision of the day before that this one was aligned to. */
  continues?: number;
  earlier: RevisionNote[];
  files: PublishedFile[];
  inputs: InputSummary[];
  /** The hashes of inputs that earlier revisions had, and that have been replaced. */
  superseded: string[];
  settings: object;
  edition: Edition;
  /** By satellite, the phase signals that its day boundary block lists. */
  continuous: Claims['continuous'];
  /** Its two ends as published, and the end of the day before, in case that leaves the folder. */
  edges: {
    combined: Edges;
    centers: Boundary['centers'];
    fixable: DayBoundaries['fixable'];
    codeBiases?: CodeTable;
    before?: DayEdge;
    clockSigmasPs?: ClockSigmas;
    ensemble?: EnsembleRates;
    fractions?: PairFractions;
  };
}

export const closingOf = ({
  edges: { combined, centers, clockSigmasPs, ensemble, fractions },
}: Manifest): Boundary => ({
  centers,
  combined: combined.closing,
  clockSigmasPs,
  ensemble,
  fractions,
});

/** A day's claims are judged by the gates that they were made with, so that a mistaken setting cannot take them away. */
export const gatesOf = ({ settings }: Manifest): MidnightGates => midnightGates(settings as MethodOptions);

export const claimsOf = ({ edges, continuous }: Manifest): Claims => ({ opening: edges.combined.opening, continuous });

export const continuousIn = (rows: readonly Discontinuity[] = []): Claims['continuous'] =>
  Object.fromEntries(
    mapValues(
      groupBy(
        rows.filter(({ signal }) => isPhase(signal)),
        ({ satellite }) => satellite,
      ),
      (rows) => rows.map(({ signal }) => signal),
    ),
  );

export const contentHash = (bytes: Buffer): string => sha256(...withoutStamps(bytes));

/** A day that has its residuals keeps them through its revisions. */
export const hasResiduals = (manifest?: Manifest): boolean =>
  manifest?.files.some(({ part }) => isResidualPart(part)) ?? false;

/** Passes a product's pieces on, and then tells both of its hashes. They are equal for a file without stamps. */
export function* hashed(
  pieces: Pieces,
  onEnd: (hashes: Pick<PublishedFile, 'sha256' | 'content'>) => void,
  hasStamps = true,
): Pieces {
  const [whole, content] = [createHash('sha256'), createHash('sha256')];
  let isFirst = hasStamps;
  for (const piece of pieces) {
    whole.update(piece);
    for (const part of isFirst ? withoutStamps(piece) : [piece]) content.update(part);
    isFirst = false;
    yield piece;
  }
  onEnd({ sha256: whole.digest('hex'), content: content.digest('hex') });
}

/** All that decides whether a day is frozen. */
export type Age = Pick<Manifest, 'frozen' | 'created'> & Partial<Pick<Manifest, 'earlier'>>;

export const ageOf = ({ frozen, earlier, created }: Age): Age => ({
  frozen,
  created: earlier?.at(0)?.created ?? created,
});

export function isFrozen(day: Age, afterDays = Infinity): boolean {
  const { frozen, created } = ageOf(day);
  const ageDays = (creationTime().getTime() - Date.parse(created)) / (1000 * DAY_SECONDS);
  return frozen ?? ageDays >= afterDays;
}

/** As `sha256sum -c` reads it. */
export const checksumText = (files: readonly PublishedFile[]): string =>
  files.map(({ name, sha256: hash }) => `${hash}  ${name}\n`).join('');
