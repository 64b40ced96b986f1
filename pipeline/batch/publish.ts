import { join } from 'node:path';
import { applyAlignments } from '../../src/biases/alignment.js';
import { longNameStem } from '../../src/formats/long-name.js';
import { readProduct, type ProductFile } from '../../src/formats/read.js';
import { formatDay, type Day } from '../../src/gnss/time.js';
import type { CombinedProducts } from '../../src/products/combined.js';
import { REASONS, type Finding } from '../../src/report/findings.js';
import type { PlotData } from '../../src/report/plot-data.js';
import type { Summary } from '../../src/report/summary.js';
import { readBytes, readRecord, sha256, sha256OfFile } from '../../src/storage/files.js';
import { recover, swapIn, type Membership } from '../../src/storage/folder-swap.js';
import { connect, type Boundary, type Connection, type ContinuityOptions } from '../../stages/deliver/continuity.js';
import { productFiles, summaryFiles, summaryName, type Part } from '../../stages/deliver/emit.js';
import { measuredSigmas } from './day-before.js';
import { hasPlotData, type Draft } from './draft.js';

/** Lies hidden among a day's products, and is swapped in with them. */
export interface Publication {
  schemaVersion: 1;
  /** Of the draft, the day before's end, and the options of the alignment. */
  fingerprint: string;
  files: { name: string; sha256: string }[];
  closing: Boundary;
}

/** An output folder, as one product line uses it. */
export class Shelf {
  /** The lock and the drafts. */
  readonly stateFolder: string;

  constructor(
    readonly out: string,
    private readonly prefix: string,
    private readonly withReport: boolean,
  ) {
    this.stateFolder = join(out, '.phasecomb');
  }

  folderOf(day: Day): string {
    return join(this.out, formatDay(day));
  }

  draftFolderOf(day: Day): string {
    return join(this.stateFolder, `${this.prefix}-${formatDay(day)}`);
  }

  async publicationOf(day: Day): Promise<Publication | undefined> {
    await recover(this.folderOf(day), this.membership(day));
    return readRecord<Publication>(join(this.folderOf(day), this.recordName), 1);
  }

  async summaryOf(day: Day): Promise<Summary> {
    const bytes = await readBytes(join(this.folderOf(day), summaryName({ prefix: this.prefix, day }, 'json')));
    return JSON.parse(bytes.toString()) as Summary;
  }

  /** Whether publishing would only write the same files again. `verify` reads them all to be sure. */
  async isPublished(
    draft: Draft,
    before: Boundary | undefined,
    options: ContinuityOptions,
    verify: boolean,
  ): Promise<boolean> {
    const { day } = draft.edition;
    const { fingerprint, files = [] } = (await this.publicationOf(day)) ?? {};
    if (fingerprint !== this.fingerprintOf(draft, before, options)) return false;
    const hashes = await Promise.all(
      (verify ? files : []).map(({ name }) => sha256OfFile(join(this.folderOf(day), name))),
    );
    return hashes.every((hash, i) => hash === files[i].sha256);
  }

  /** Aligns a draft to the day before, and puts it into the day's folder. */
  async publish(draft: Draft, before: Boundary | undefined, options: ContinuityOptions): Promise<void> {
    const { edition } = draft;
    const stored = (part: string): string => join(this.draftFolderOf(edition.day), part);
    const findings: Finding[] = [];
    const connection = connect(before, draft.boundaries, options, (finding) => findings.push(finding));
    const read = async (part: Part): Promise<ProductFile> => readProduct(await readBytes(stored(part)), stored(part));
    const rewritten = await productFiles(await alignedProducts(connection, edition.datum, read), edition);
    const products = draft.files
      .filter(({ name }) => name)
      .map((file) => rewritten.find(({ part }) => part === file.part) ?? { ...file, from: stored(file.part) });

    const parsed = async (part: string): Promise<unknown> => JSON.parse((await readBytes(stored(part))).toString());
    const drafted = (await parsed('summary')) as Summary;
    const withReport = this.withReport && hasPlotData(draft);
    const reportName = summaryName(edition, 'html');
    const summary: Summary = {
      ...drafted,
      products: [
        ...products.map(({ name }) => name),
        summaryName(edition, 'SUM'),
        summaryName(edition, 'json'),
        ...(withReport ? [reportName] : []),
      ],
      options: {
        ...drafted.options,
        midnight: { align: options.align, extrapolatedGateCycles: options.extrapolatedGateCycles },
      },
      findings: [...drafted.findings, ...findings.map((finding) => ({ level: REASONS[finding.reason], ...finding }))],
      midnight: connection.summary,
    };
    const files = [...products, ...summaryFiles(summary, edition)];
    if (withReport) {
      const { dayReport } = await import('../../src/report/html/day.js');
      files.push({ name: reportName, bytes: dayReport(summary, (await parsed('details')) as PlotData) });
    }
    const publication: Publication = {
      schemaVersion: 1,
      fingerprint: this.fingerprintOf(draft, before, options),
      files: files.map((file) => ({ name: file.name, sha256: 'bytes' in file ? sha256(file.bytes) : file.sha256 })),
      closing: { ...connection.closing, clockSigmasPs: measuredSigmas(summary, before?.clockSigmasPs) },
    };
    const record = { name: this.recordName, bytes: JSON.stringify(publication) };
    await swapIn(this.folderOf(edition.day), [...files, record], this.membership(edition.day));
  }

  private fingerprintOf({ files }: Draft, before: Boundary | undefined, options: ContinuityOptions): string {
    return sha256(JSON.stringify([files, before, options, this.withReport]));
  }

  private get recordName(): string {
    return `.${this.prefix}.record`;
  }

  private membership(day: Day): Membership {
    return (name) => name === this.recordName || name.startsWith(longNameStem(this.prefix, day));
  }
}

/** The products that the alignment changes: the biases, and in the phase datum the clocks too. */
async function alignedProducts(
  connection: Connection,
  datum: string,
  read: (part: Part) => Promise<ProductFile>,
): Promise<Partial<CombinedProducts>> {
  const { biases } = connection.alignments.size > 0 ? await read('biases') : {};
  if (!biases) return {};
  if (datum === 'code') return applyAlignments(biases, connection);
  return { orbit: (await read('orbit')).orbit, ...applyAlignments(biases, connection, (await read('clock')).clock) };
}
