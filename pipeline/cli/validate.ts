import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import type { Finding } from '../../src/findings.js';
import { oddityFindings, readProduct } from '../../src/formats/read.js';
import type { Coordinates } from '../../src/products/observations.js';
import { COMBINED } from '../../src/products/center.js';
import { SUMMARY_VERSION, type Summary } from '../../src/report/summary.js';
import { validationText } from '../../src/report/validation.js';
import { readBytes } from '../../src/storage/files.js';
import { writeFailure } from '../../src/storage/folder-swap.js';
import { load } from '../../stages/load.js';
import { runMethod } from '../method.js';
import { creationTime, EXIT, PROGRAM } from '../program.js';
import { observationsIn, runValidation } from '../validate.js';
import { dayInputs, type DayFlags } from './day-inputs.js';
import type { Terminal } from './terminal.js';

export interface Flags extends DayFlags {
  stations: string[];
  coordinates?: string;
  metadata?: string;
  kinematic?: boolean;
  html?: string;
}

export async function run(flags: Flags, terminal: Terminal): Promise<void> {
  const { day, files, options } = await dayInputs(flags, terminal);
  if (flags.html && !flags.config)
    throw new PhasecombError('usage', "--html needs --config, since it writes the combination's report");
  const findings: Finding[] = [];
  const coordinates = flags.coordinates === undefined ? undefined : await coordinatesIn(flags.coordinates, terminal);
  const { inputs, ...loaded } = await load({ ...files, metadata: flags.metadata ?? files.metadata }, day, (finding) =>
    findings.push(finding),
  );
  const combination = flags.config ? runMethod({ day, ...loaded }, options, findings) : undefined;
  const { orbit, clock, biases, attitude } = combination ?? {};
  const centers = [
    ...(combination ? [{ name: COMBINED, orbit, clock, attitude, biases: biases && [biases] }] : []),
    ...loaded.centers,
  ];
  const observations = observationsIn(flags.stations, (finding) => findings.push(finding));
  const validation = await runValidation(
    { day, ...loaded, centers },
    { observations, coordinates, kinematic: flags.kinematic },
    findings,
  );

  for (const finding of findings) terminal.report(finding);
  terminal.print(validation, validationText(validation));
  const solved = new Set(validation.products.flatMap(({ stations }) => stations.map(({ station }) => station)));
  if (solved.size === 0 && validation.products.every(({ lanes }) => lanes.length === 0))
    throw new PhasecombError('too-few-centers', 'no station could be used', {
      hint: 'The warnings say why. Check --antex and --day.',
    });
  if (findings.some(({ reason }) => reason === 'station-skipped')) process.exitCode = EXIT.partly;
  if (!flags.html || !combination) return;
  const { dayReport } = await import('../../src/report/html/day.js');
  const summary: Summary = {
    schemaVersion: SUMMARY_VERSION,
    program: PROGRAM,
    created: creationTime().toISOString(),
    options,
    inputs,
    products: [],
    ...combination.summary,
  };
  try {
    await mkdir(dirname(flags.html), { recursive: true });
    await writeFile(flags.html, dayReport(summary, combination.details(), validation));
  } catch (error) {
    throw writeFailure(error, flags.html);
  }
}

async function coordinatesIn(file: string, terminal: Terminal): Promise<Coordinates> {
  const product = readProduct(await readBytes(file), file);
  const { coordinates, format } = product;
  if (!coordinates)
    throw new PhasecombError('wrong-kind', `this ${format} file holds no station coordinates`, { file });
  for (const finding of oddityFindings(product, file)) terminal.report(finding);
  return coordinates;
}
