import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import pLimit from 'p-limit';
import { messageOf, PhasecombError, systemCodeOf } from '../src/errors.js';
import { plural, type Report } from '../src/findings.js';
import { spanOf } from '../src/formats/describe.js';
import { readProduct, type ProductFile } from '../src/formats/read.js';
import { DAY_SECONDS, formatDay, formatTimeOfDay, type Day } from '../src/gnss/time.js';
import type { SatelliteMetadata } from '../src/products/bias.js';
import type { CenterProducts } from '../src/products/center.js';
import type { Timeline } from '../src/products/clock.js';
import type { OrbitProduct } from '../src/products/orbit.js';
import { epochsFrom, recordsOn, samplingSeconds } from '../src/products/timeline.js';
import type { InputSummary } from '../src/report/summary.js';

export interface CenterFiles extends Pick<CenterProducts, 'name' | 'role' | 'exclude'> {
  orbit: string;
  clock?: string;
  bias: readonly string[];
}

export interface DayFiles {
  centers: readonly CenterFiles[];
  referenceOrbit?: string;
  metadata?: string;
}

export interface Loaded {
  centers: CenterProducts[];
  referenceOrbit?: OrbitProduct;
  metadata?: SatelliteMetadata;
  inputs: InputSummary[];
}

type Kind = InputSummary['kind'];
type Outcome = { input: InputSummary } & ({ product: ProductFile; error?: never } | { error: PhasecombError });

/** Reading the next file overlaps with parsing this one; more at once would only cost memory. */
const FILES_AT_ONCE = 2;

/** Reads a day's files. A file that is missing, broken or of another day costs its center, and nothing else. */
export async function load(files: DayFiles, day: Day, report: Report): Promise<Loaded> {
  const limit = pLimit(FILES_AT_ONCE);
  const request = (kind: Kind, paths: readonly (string | undefined)[], center?: string): Promise<Outcome>[] =>
    paths.flatMap((path) => (path === undefined ? [] : [limit(() => loadFile(path, kind, day, center))]));
  const outcomes = await Promise.all([
    ...files.centers.flatMap(({ name, orbit, clock, bias }) => [
      ...request('orbit', [orbit], name),
      ...request('clock', [clock], name),
      ...request('bias', bias, name),
    ]),
    ...request('orbit', [files.referenceOrbit]),
    ...request('metadata', [files.metadata]),
  ]);
  for (const outcome of outcomes) reportOn(outcome, day, report);

  const productsOf = (center: string | undefined, kind: Kind): ProductFile[] =>
    outcomes.flatMap((outcome) =>
      outcome.input.center === center && outcome.input.kind === kind && !outcome.error ? [outcome.product] : [],
    );
  const centers = files.centers.flatMap(({ name, role, exclude }): CenterProducts[] => {
    const [orbitFile, clockFile = orbitFile] = [...productsOf(name, 'orbit'), ...productsOf(name, 'clock')] as [
      ProductFile,
      ProductFile?,
    ];
    if (outcomes.some(({ input, error }) => input.center === name && error) || !orbitFile.orbit) return [];
    // The widelanes in a clock's header come last, and serve only where the bias files have nothing.
    const biasFiles = [...productsOf(name, 'bias'), clockFile];
    const biases = biasFiles.flatMap((file) => file.biases ?? []);
    const lanes = biasFiles.flatMap((file) => file.lanes ?? []);
    return [{ name, role, exclude, orbit: orbitFile.orbit, clock: clockFile.clock, biases, lanes }];
  });
  const failedReference = outcomes.find(({ input }) => !input.center && input.kind === 'orbit')?.error;
  if (failedReference) throw failedReference;
  return {
    centers,
    referenceOrbit: productsOf(undefined, 'orbit').at(0)?.orbit,
    metadata: productsOf(undefined, 'metadata').at(0)?.metadata,
    inputs: outcomes.map(({ input }) => input),
  };
}

export async function readBytes(file: string): Promise<Buffer> {
  try {
    return await readFile(file);
  } catch (error) {
    const known = { ENOENT: 'there is no such file', EISDIR: 'this is a folder', EACCES: 'permission denied' };
    const problem = Object.entries(known).find(([code]) => code === systemCodeOf(error))?.[1] ?? messageOf(error);
    throw new PhasecombError('unreadable-file', problem, { file, hint: 'Check the path.' });
  }
}

async function loadFile(path: string, kind: Kind, day: Day, center?: string): Promise<Outcome> {
  const input: InputSummary = { center, kind, file: basename(path) };
  try {
    const bytes = await readBytes(path);
    input.sha256 = createHash('sha256').update(bytes).digest('hex');
    const product = readProduct(bytes, path);
    input.format = product.format;
    check(product, kind, day, path);
    return { input, product };
  } catch (error) {
    if (!(error instanceof PhasecombError)) throw error;
    return { input: { ...input, error: error.message }, error };
  }
}

const epochsWithin = (day: Day, product: Timeline): Float64Array =>
  epochsFrom(day, product).filter((seconds) => seconds >= 0 && seconds <= DAY_SECONDS);

function check(product: ProductFile, kind: Kind, day: Day, file: string): void {
  const { orbit, clock, biases, lanes, metadata } = product;
  const part = { orbit, clock, bias: biases?.records.length ? biases : lanes, metadata }[kind];
  if (!part) {
    const wanted = {
      orbit: 'orbits',
      clock: 'satellite clocks',
      bias: 'satellite OSBs or widelanes',
      metadata: 'metadata',
    };
    const hint = `Check the campaign's ${kind} key.`;
    throw new PhasecombError('wrong-kind', `this ${product.format} file holds no ${wanted[kind]}`, { file, hint });
  }
  // A single epoch is no more than a neighboring day's midnight.
  if (
    'epochs' in part
      ? epochsWithin(day, part).length > 1
      : recordsOn<{ start: number; end: number }>(day, part).length > 0
  )
    return;
  throw new PhasecombError('wrong-day', `it has nothing for ${formatDay(day)}, but covers ${spanOf(part)}`, {
    file,
    hint: 'Check the day, and the placeholders in the path.',
  });
}

function reportOn(outcome: Outcome, day: Day, report: Report): void {
  const { center, file, kind } = outcome.input;
  if (outcome.error) {
    const message = `${center ? 'left out' : 'not used'}: ${outcome.error.message}`;
    report({ reason: 'input-failed', center, file, line: outcome.error.details.line, message });
    return;
  }
  for (const { what, line, count, skipped } of outcome.product.oddities) {
    const message = `${file}:${line}: ${what}${count > 1 ? ` (${plural(count, 'time')})` : ''}`;
    report({ reason: skipped ? 'records-skipped' : 'input-oddity', center, file, line, message });
  }
  const timeline = kind === 'orbit' || kind === 'clock' ? outcome.product[kind] : undefined;
  if (!timeline) return;
  const epochs = epochsWithin(day, timeline);
  const [first, last] = [epochs[0], epochs[epochs.length - 1]];
  if (first >= samplingSeconds(epochs) || last + samplingSeconds(epochs) < DAY_SECONDS) {
    const message = `${file} covers only ${formatTimeOfDay(first)} to ${formatTimeOfDay(last)}, and may be cut`;
    report({ reason: 'partial-day', center, file, message });
  }
}
