/** From a combined day to the files and the manifest of a revision. */
import { join } from 'node:path';
import { applyAlignments } from '../../src/biases/alignment.js';
import { type DatumShift, shiftedBiases } from '../../src/biases/code-datum.js';
import { withRevision } from '../../src/formats/issue.js';
import type { ProductFile } from '../../src/formats/read.js';
import { joined } from '../../src/formats/text/pieces.js';
import type { Satellite } from '../../src/gnss/satellites.js';
import { isResidualPart } from '../../src/report/residual-tables.js';
import type { ChangeNote } from '../../src/results/explanation.js';
import { REASONS, type Finding, type Reason } from '../../src/results/findings.js';
import type { PlotData } from '../../src/results/plot-data.js';
import type { Summary } from '../../src/results/summary.js';
import { withoutFolders } from '../../src/results/without-folders.js';
import { readBytes, sha256 } from '../../src/storage/files.js';
import type { FileCopy } from '../../src/storage/folder-swap.js';
import { readFileOf } from '../../stages/acquire/load.js';
import type { Boundary, Claims, ContinuityOptions, DayBoundaries } from '../../stages/data/boundaries.js';
import { keepCodeDatum } from '../../stages/deliver/code-datum.js';
import { connect, type Connection } from '../../stages/deliver/continuity.js';
import { productFiles, summaryFiles, summaryName, type Edition, type Part } from '../../stages/deliver/emit.js';
import { measuredSigmas, rememberedFractions } from '../daily/evidence.js';
import type { Draft } from './draft.js';
import {
  contentHash,
  continuousIn,
  type Manifest,
  MANIFEST_VERSION,
  type PublishedFile,
  type RevisionNote,
} from './manifest.js';
import type { NewFile } from './product-folder.js';

/** A day whose files lie somewhere: a draft, or a published revision that is to be aligned anew. */
export interface StoredDay {
  edition: Edition;
  files: readonly (PublishedFile & FileCopy)[];
  boundaries: DayBoundaries;
  summary: Summary;
  settings: object;
  datedChanges?: ChangeNote[];
  plotData?: PlotData;
  /** What its boundaries have been shifted by, and its bias file not yet. */
  datumShift?: DatumShift;
}

/** A source as it would be published. */
export interface NextRevision extends Omit<StoredDay, 'files' | 'datumShift'> {
  products: NewFile[];
  /** A report that cannot be drawn again. It is passed on with a note. */
  reportFile?: string;
  continuous: Claims['continuous'];
}

export const sourceOfDraft = (draft: Draft, folder: string, settings: object): StoredDay => ({
  ...draft,
  settings,
  files: draft.files.map((file) => ({ ...file, from: join(folder, file.part), isSpare: true })),
});

export function sourceOfPublished(
  { edition, files, edges, settings, datedChanges }: Manifest,
  summary: Summary,
  folder: string,
): StoredDay {
  const centers = Object.fromEntries(
    Object.entries(edges.centers).map(([center, closing = {}]) => [center, { opening: {}, closing }]),
  );
  return {
    edition,
    summary,
    settings,
    datedChanges,
    files: files.map((file) => ({ ...file, from: join(folder, file.name) })),
    boundaries: {
      centers,
      combined: edges.combined,
      fixable: edges.fixable,
      codeBiases: edges.codeBiases,
      ensemble: edges.ensemble,
      fractions: edges.fractions,
    },
  };
}

const CHAIN: readonly Reason[] = ['chain-starts', 'chain-broken'];
const withLevel = (finding: Finding): Summary['findings'][number] => ({ level: REASONS[finding.reason], ...finding });

/** A draft with its code biases in the datum of a published day. */
export function inCodeDatumOf(draft: StoredDay, { day, edges }: Manifest): StoredDay {
  const findings = [...draft.summary.findings];
  const { boundaries, shift } = keepCodeDatum(draft.boundaries, edges.codeBiases ?? {}, (finding) =>
    findings.push(withLevel(finding)),
  );
  const codeBiasDatumFrom = day === draft.summary.day ? undefined : day;
  return { ...draft, boundaries, datumShift: shift, summary: { ...draft.summary, findings, codeBiasDatumFrom } };
}

/** Aligned to the day before, and fitted to what the day after claims. */
export async function aligned(
  source: StoredDay,
  before: Boundary | undefined,
  after: Claims | undefined,
  options: ContinuityOptions,
): Promise<NextRevision> {
  const findings = source.summary.findings.filter(({ reason }) => !CHAIN.includes(reason));
  const connection = connect(before, source.boundaries, after, options, (finding) => findings.push(withLevel(finding)));
  const summary = { ...source.summary, findings, midnight: connection.summary };
  return rewritten({ ...source, summary, boundaries: connection.boundaries }, connection);
}

/** With every value as it is, but without the claim that these satellites continue the day before. */
export async function withoutClaims(source: StoredDay, satellites: readonly Satellite[]): Promise<NextRevision> {
  const { discontinuities = [] } = (await readPart(source, 'biases'))?.biases ?? {};
  const message = `${satellites.join(' ')}: ambiguities start anew at 00:00, because the day before has been revised`;
  const { findings, midnight } = source.summary;
  const boundaries = midnight?.boundaries.map((boundary) => ({
    ...boundary,
    satellites: boundary.satellites.map((jump) =>
      !boundary.center && satellites.includes(jump.satellite) ? { ...jump, status: 'refitted' as const } : jump,
    ),
  }));
  const summary = {
    ...source.summary,
    findings: [...findings, withLevel({ reason: 'chain-broken', message })],
    midnight: midnight && boundaries && { ...midnight, boundaries },
  };
  return rewritten(
    { ...source, summary },
    {
      alignments: new Map(),
      discontinuities: discontinuities.filter(({ satellite }) => !satellites.includes(satellite)),
    },
  );
}

async function readPart({ files }: StoredDay, part: Part): Promise<ProductFile | undefined> {
  const file = files.find((file) => file.part === part);
  return file && readFileOf(file.from);
}

/** An alignment changes the biases, and in the phase datum the clocks too. */
async function rewritten(
  { datumShift, ...source }: StoredDay,
  changes: Pick<Connection, 'alignments' | 'discontinuities'>,
): Promise<NextRevision> {
  const stored = (await readPart(source, 'biases'))?.biases;
  const biases = stored && datumShift ? shiftedBiases(stored, datumShift) : stored;
  const movesClocks = source.edition.datum === 'phase' && changes.alignments.size > 0;
  const [clock, orbit] = movesClocks
    ? [(await readPart(source, 'clock'))?.clock, (await readPart(source, 'orbit'))?.orbit]
    : [];
  const isChanged =
    changes.alignments.size + changes.discontinuities.length + (biases?.discontinuities?.length ?? 0) > 0;
  const changed =
    biases && (isChanged || datumShift)
      ? await productFiles({ orbit, ...applyAlignments(biases, changes, clock) }, source.edition, source.summary.groups)
      : [];
  const products = source.files
    .filter(({ part }) => part)
    .map((file): NewFile => {
      const fresh = changed.find(({ part }) => part === file.part);
      if (!fresh) return file;
      const bytes = joined(fresh.pieces);
      return { part: fresh.part, name: fresh.name, bytes, sha256: sha256(bytes), content: contentHash(bytes) };
    });
  const reportFile = source.files.find(({ name }) => name.endsWith('.html'))?.from;
  return { ...source, products, reportFile, continuous: continuousIn(changes.discontinuities) };
}

/** A product's header names the revision in which its values last changed. It was written as the first. */
async function numbered(file: NewFile, { revision: next }: RevisionNote, previous?: Manifest): Promise<NewFile> {
  if (isResidualPart(file.part)) return file;
  const same = previous?.files.find(({ name, content }) => name === file.name && content === file.content);
  if (same?.sha256 === file.sha256) return { ...file, revision: same.revision };
  const revision = same?.revision ?? next;
  if (revision === 1) return { ...file, revision };
  const bytes = await withRevision('from' in file ? await readBytes(file.from) : Buffer.from(file.bytes), revision);
  return { name: file.name, part: file.part, content: file.content, revision, bytes, sha256: sha256(bytes) };
}

/** All files of the revision, and its manifest. */
export async function revisionOf(
  candidate: NextRevision,
  note: RevisionNote,
  previous: Manifest | undefined,
  before: { revision?: number; closing: Boundary } | undefined,
): Promise<{ manifest: Manifest; files: NewFile[] }> {
  const { edition, boundaries, plotData, settings, continuous } = candidate;
  const products = await Promise.all(candidate.products.map((file) => numbered(file, note, previous)));
  const reportName = summaryName(edition, 'html');
  const names = [...products.map(({ name }) => name), summaryName(edition, 'SUM'), summaryName(edition, 'json')];
  const hasReport = plotData !== undefined || candidate.reportFile !== undefined;
  const summary = {
    ...withoutFolders(candidate.summary),
    created: note.created,
    revision: note.revision,
    products: hasReport ? [...names, reportName] : names,
  };
  const texts = summaryFiles(summary, edition);
  if (plotData)
    texts.push({
      name: reportName,
      bytes: (await import('../../src/report/html/day.js')).dayReport(summary, plotData),
    });
  else if (candidate.reportFile) {
    const { withLaterChange } = await import('../../src/report/html/outdated.js');
    texts.push({
      name: reportName,
      bytes: withLaterChange(String(await readBytes(candidate.reportFile)), note.revision, note.change),
    });
  }
  const files = [...products, ...texts.map((file) => ({ ...file, sha256: sha256(file.bytes) }))];

  const { inputs } = summary;
  const known = [
    ...(previous?.superseded ?? []),
    ...(previous?.inputs ?? []).flatMap((old) =>
      inputs.some((input) => input.center === old.center && input.kind === old.kind && !input.error)
        ? (old.sha256 ?? [])
        : [],
    ),
  ];
  const manifest: Manifest = {
    schemaVersion: MANIFEST_VERSION,
    day: summary.day,
    ...note,
    datedChanges: candidate.datedChanges,
    frozen: previous?.frozen,
    continues: before?.revision,
    earlier: previous
      ? [
          ...previous.earlier,
          {
            revision: previous.revision,
            created: previous.created,
            program: previous.program,
            change: previous.change,
            datedChanges: previous.datedChanges,
          },
        ]
      : [],
    files: files.map(({ name, sha256: hash, part, content, revision }: NewFile) => ({
      name,
      sha256: hash,
      part,
      content,
      revision,
    })),
    inputs,
    superseded: [...new Set(known)].filter((hash) => !inputs.some((input) => input.sha256 === hash)),
    settings: withoutFolders(settings),
    edition,
    continuous,
    edges: {
      ...boundaries,
      centers: Object.fromEntries(Object.entries(boundaries.centers).map(([center, { closing }]) => [center, closing])),
      before: before?.closing.combined,
      clockSigmasPs: measuredSigmas(summary, before?.closing.clockSigmasPs),
      fractions: rememberedFractions(boundaries.fractions, before?.closing.fractions),
    },
  };
  return { manifest, files };
}
