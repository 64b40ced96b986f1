import { basename } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { PhasecombError } from '../../src/errors.js';
import { antennaModelOf, biasPartsOf, type Contents, type ReadOptions } from '../../src/formats/contents.js';
import { expectProduct, partialSpan, type FileKind } from '../../src/formats/expect.js';
import { issueOf } from '../../src/formats/issue.js';
import { isUltraRapidName } from '../../src/formats/long-name.js';
import { readProduct, type ProductFile } from '../../src/formats/read.js';
import { unpackInBackground } from '../../src/formats/text/unpack-in-background.js';
import type { Day } from '../../src/gnss/time.js';
import type { AntennaModel } from '../../src/products/antenna.js';
import type { AttitudeProduct } from '../../src/products/attitude.js';
import type { SatelliteMetadata } from '../../src/products/bias.js';
import { traitsOf, type CenterProducts, type CenterTraits } from '../../src/products/center.js';
import type { ClockProduct } from '../../src/products/clock.js';
import type { FrameRotations } from '../../src/products/frame.js';
import type { OrbitProduct } from '../../src/products/orbit.js';
import { withPredictionsFlagged } from '../../src/products/predictions.js';
import { samplingSeconds } from '../../src/products/timeline.js';
import { oddityFindings, type Report } from '../../src/results/findings.js';
import type { InputSummary } from '../../src/results/summary.js';
import { FileReader, readBytes, sha256 } from '../../src/storage/files.js';
import type { Stations } from '../data/stations.js';
import { checkAntennas } from '../../src/estimation/conventions/check-antennas.js';

export interface CenterFiles extends CenterTraits {
  name: string;
  orbit?: string;
  clock?: string;
  codeClock?: string;
  bias: readonly string[];
  attitude?: string;
  erp?: string;
  antex?: readonly string[];
}

export interface DayFiles {
  centers: readonly CenterFiles[];
  referenceOrbit?: string;
  referenceAttitude?: string;
  referenceClock?: string;
  frames?: string;
  antex?: readonly string[];
  metadata?: string;
  stations?: readonly string[];
  oceanLoading?: string;
  options?: ReadOptions;
  /** Products that could not be fetched. */
  unavailable?: readonly { center?: string; product: string; why: string }[];
  /** Files that lay among the day's in a folder, but cannot be read. */
  broken?: readonly { path: string; why: string }[];
}

export interface Loaded {
  centers: CenterProducts[];
  referenceOrbit?: OrbitProduct;
  referenceAttitude?: AttitudeProduct;
  referenceClock?: ClockProduct;
  frames?: FrameRotations;
  antennas: AntennaModel[];
  metadata?: SatelliteMetadata;
  /** They are large, and so are read only when they are needed. */
  stations?: Stations;
  inputs: InputSummary[];
}

interface Source {
  center?: string;
  kind: FileKind;
  path: string;
}

type Outcome = { input: InputSummary } & ({ product?: ProductFile; error?: never } | { error: PhasecombError });

/** Reading the next file overlaps with parsing this one; more at once would only cost memory. */
const FILES_AT_ONCE = 2;
/** A thread that loads day after day keeps its readers' memory. */
const spareReaders: FileReader[] = [];

/** The campaign's own files without which the product would be another one. */
const REFERENCES: readonly FileKind[] = ['orbit', 'clock', 'attitude', 'frame'];

/** A center can do without these. */
export const isOptional = (kind: FileKind): boolean => kind === 'attitude' || kind === 'erp' || kind === 'antex';

/** Reads a day's files. A file that is missing, broken or of another day costs its center, and nothing else. */
export async function load(files: DayFiles, day: Day, report: Report): Promise<Loaded> {
  for (const { center, product, why } of files.unavailable ?? [])
    report({
      reason: 'input-unavailable',
      center,
      message: `${files.centers.some(({ name }) => name === center) ? 'not used' : 'left out'}: ${product}: ${why}`,
    });
  for (const { path, why } of files.broken ?? [])
    if (!pathsOf(files).some((source) => source.path === path))
      report({ reason: 'input-failed', file: basename(path), message: `not used: ${basename(path)}: ${why}` });
  const outcomes = await loadFiles(pathsOf(files), day, { ...files.options, clockSigmas: false });
  const failedReference = outcomes.find(
    ({ input }) => !input.center && REFERENCES.includes(input.kind) && input.error,
  )?.error;
  if (failedReference) throw failedReference;
  for (const outcome of outcomes) reportOn(outcome, day, report);

  const productsOf = (center: string | undefined, kind: FileKind): ProductFile[] =>
    outcomes.flatMap((outcome) =>
      outcome.input.center === center && outcome.input.kind === kind && !outcome.error ? (outcome.product ?? []) : [],
    );
  const antennasOf = (center?: string): AntennaModel[] =>
    productsOf(center, 'antex').flatMap((file) => file.antennas ?? []);
  const centers = files.centers.flatMap((center): CenterProducts[] => {
    const { name, codeClock } = center;
    if (outcomes.some(({ input, error }) => input.center === name && error && !isOptional(input.kind))) return [];
    const [orbitFile, clockFiles] = [productsOf(name, 'orbit').at(0), productsOf(name, 'clock')];
    const codeClockFile = codeClock ? clockFiles.pop() : undefined;
    const clockFile = clockFiles.at(0) ?? orbitFile;
    // The widelanes in a clock's header come last, and serve only where the bias files have nothing.
    const biases = biasPartsOf([...productsOf(name, 'bias'), ...(clockFile ? [clockFile] : [])]);
    return [
      {
        name,
        ...traitsOf(center),
        attitude: productsOf(name, 'attitude').at(0)?.attitude,
        erp: productsOf(name, 'erp').at(0)?.erp,
        antennas: antennasOf(name),
        orbit: orbitFile?.orbit,
        clock: clockFile?.clock,
        codeClock: codeClockFile?.clock,
        ...biases,
      },
    ];
  });
  const observations = pathsOf(files).flatMap(({ kind, path }, i) =>
    kind === 'observations' && !outcomes[i].error ? path : [],
  );
  const oceanLoading = productsOf(undefined, 'loading').at(0)?.oceanLoading;
  const [antennas, metadata] = [antennasOf(), productsOf(undefined, 'metadata').at(0)?.metadata];
  checkAntennas(centers, antennas, metadata, report);
  return {
    centers,
    referenceOrbit: productsOf(undefined, 'orbit').at(0)?.orbit,
    referenceAttitude: productsOf(undefined, 'attitude').at(0)?.attitude,
    referenceClock: productsOf(undefined, 'clock').at(0)?.clock,
    frames: productsOf(undefined, 'frame').at(0)?.frames,
    antennas,
    metadata,
    stations: files.stations?.length || oceanLoading ? { observations, oceanLoading } : undefined,
    inputs: outcomes.map(({ input }) => input),
  };
}

/** Every file of the day, in the order of `Loaded.inputs`. */
export function pathsOf(files: DayFiles): Source[] {
  const sources = (kind: FileKind, paths: readonly (string | undefined)[], center?: string): Source[] =>
    paths.flatMap((path) => (path === undefined ? [] : [{ center, kind, path }]));
  return [
    ...files.centers.flatMap(({ name, orbit, clock, codeClock, bias, attitude, erp, antex = [] }) => [
      ...sources('orbit', [orbit], name),
      ...sources('clock', [clock, codeClock], name),
      ...sources('bias', bias, name),
      ...sources('attitude', [attitude], name),
      ...sources('erp', [erp], name),
      ...sources('antex', antex, name),
    ]),
    ...sources('orbit', [files.referenceOrbit]),
    ...sources('attitude', [files.referenceAttitude]),
    ...sources('clock', [files.referenceClock]),
    ...sources('frame', [files.frames]),
    ...sources('antex', files.antex ?? []),
    ...sources('metadata', [files.metadata]),
    ...sources('observations', files.stations ?? []),
    ...sources('loading', [files.oceanLoading]),
  ];
}

async function loadFiles(sources: readonly Source[], day: Day, options: ReadOptions): Promise<Outcome[]> {
  const [outcomes, queue] = [new Array<Outcome>(sources.length), sources.entries()];
  const work = async (): Promise<void> => {
    const reader = spareReaders.pop() ?? new FileReader();
    for (const [i, source] of queue) outcomes[i] = await loadFile(source, reader, day, options);
    if (!isMainThread) spareReaders.push(reader);
  };
  await Promise.all(Array.from({ length: FILES_AT_ONCE }, work));
  return outcomes;
}

async function loadFile(
  { center, kind, path }: Source,
  reader: FileReader,
  day: Day,
  options: ReadOptions,
): Promise<Outcome> {
  const input: InputSummary = { center, kind, file: basename(path) };
  try {
    const bytes = await reader.read(path);
    if (kind === 'observations') return { input: { ...input, sha256: sha256(bytes) } };
    const unpacked = unpackInBackground(bytes);
    input.sha256 = sha256(bytes);
    input.issue = issueOf(bytes);
    const product = readProduct(await unpacked, path, options);
    input.format = product.format;
    if (kind === 'clock' && product.clock) input.samplingSeconds = samplingSeconds(product.clock.epochs) || undefined;
    expectProduct(product, kind, day, path);
    // Several centers do not flag their predictions.
    if (isUltraRapidName(input.file)) Object.assign(product, withPredictionsFlagged(product));
    // An ANTEX file names at most its frame, and clients look for it by its file name.
    if (product.antennas)
      product.antennas.name = antennaModelOf(input.file.replace(/\.(gz|Z)$/, '')) ?? product.antennas.name;
    return { input, product };
  } catch (error) {
    if (!(error instanceof PhasecombError)) throw error;
    return { input: { ...input, error: error.message }, error };
  }
}

function reportOn(outcome: Outcome, day: Day, report: Report): void {
  const { center, file, kind } = outcome.input;
  if (outcome.error) {
    const message = `${center && !isOptional(kind) ? 'left out' : 'not used'}: ${outcome.error.message}`;
    report({ reason: 'input-failed', center, file, line: outcome.error.details.line, message });
    return;
  }
  if (!outcome.product) return;
  for (const { reason, ...rest } of oddityFindings(outcome.product, file)) report({ reason, center, ...rest });
  const span = partialSpan(outcome.product, kind, day);
  if (span) report({ reason: 'partial-day', center, file, message: `${file} covers only ${span}, and may be cut` });
}

/** A single file of any kind. */
export async function readFileOf(path: string, report: Report = () => undefined): Promise<ProductFile> {
  const product = readProduct(await readBytes(path), path);
  for (const finding of oddityFindings(product, path)) report(finding);
  return product;
}

/** The part of a file that it was named for. */
export async function readPart<K extends keyof Contents>(
  file: string,
  key: K,
  what: string,
  report: Report,
): Promise<NonNullable<ProductFile[K]>> {
  const product = await readFileOf(file, report);
  const part = product[key];
  if (!part) throw new PhasecombError('wrong-kind', `this ${product.format} file holds no ${what}`, { file });
  return part;
}
