import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { Finding, Report } from '../src/findings.js';
import { writeBiasSinex } from '../src/formats/bias-sinex/write.js';
import { longName, longNameStem } from '../src/formats/long-name.js';
import { writeRinexClock } from '../src/formats/rinex-clock/write.js';
import { writeSp3 } from '../src/formats/sp3/write.js';
import type { Provenance } from '../src/formats/text/columns.js';
import { DAY_SECONDS, formatDay, type Day } from '../src/gnss/time.js';
import { SUMMARY_VERSION, type InputSummary, type Summary } from '../src/report/summary.js';
import { summaryText } from '../src/report/text.js';
import { emit, type OutputFile } from '../stages/emit.js';
import { load } from '../stages/load.js';
import { filesOf, type Campaign } from './campaign.js';
import { runMethod, type Combination } from './method.js';
import { creationTime, PROGRAM } from './program.js';
import type { Settings } from './schema.js';

export interface DayResult {
  /** Where the files that `summary.products` names are. */
  folder: string;
  summary: Summary;
}

/** Reads, combines and writes one day. `onFinding` hears every finding, also when the day then fails. */
export async function combineDay(campaign: Campaign, day: Day, out: string, onFinding?: Report): Promise<DayResult> {
  const { settings } = campaign;
  const findings: Finding[] = [];
  const { inputs, ...loaded } = await load(filesOf(campaign, day), day, (finding) => {
    findings.push(finding);
    onFinding?.(finding);
  });
  const combination = runMethod({ day, ...loaded }, settings, findings);
  for (const finding of combination.summary.findings.slice(findings.length)) onFinding?.(finding);

  const { files, summary } = await render(combination, day, settings, inputs);
  const folder = join(out, formatDay(day));
  await emit(folder, files, (name) => name.startsWith(longNameStem(settings.output.prefix, day)));
  return { folder, summary };
}

async function render(
  { orbit, clock, biases, summary: outcome }: Combination,
  day: Day,
  settings: Settings,
  inputs: InputSummary[],
): Promise<{ files: OutputFile[]; summary: Summary }> {
  const { prefix, clockVersion } = settings.output;
  const name = (samplingSeconds: number, ending: string): string => longName(prefix, day, samplingSeconds, ending);
  const created = creationTime();
  const provenance: Provenance = {
    agency: prefix.slice(0, 3),
    program: PROGRAM,
    created,
    comments: [
      `Combined ${settings.datum} clocks, orbits and biases of ${formatDay(day)}`,
      'Use the clocks, orbits and biases only together',
      'A satellite without phase biases is not fixable',
    ],
  };

  const plain: OutputFile[] = [
    { name: name(settings.orbitIntervalSeconds, 'ORB.SP3'), bytes: writeSp3(orbit, clock, provenance) },
  ];
  if (clock)
    plain.push({
      name: name(outcome.clockIntervalSeconds, 'CLK.CLK'),
      bytes: writeRinexClock(clock, provenance, { version: clockVersion }),
    });
  if (biases)
    plain.push({
      name: name(DAY_SECONDS, 'OSB.BIA'),
      bytes: writeBiasSinex(biases, provenance, outcome.clockIntervalSeconds),
    });
  const products = settings.output.gzip ? await Promise.all(plain.map(compressed)) : plain;

  const [textName, jsonName] = [name(DAY_SECONDS, 'SUM.SUM'), name(DAY_SECONDS, 'SUM.json')];
  const summary: Summary = {
    schemaVersion: SUMMARY_VERSION,
    program: PROGRAM,
    created: created.toISOString().replace(/\.\d+/, ''),
    products: [...products.map((file) => file.name), textName, jsonName],
    options: { ...settings, clockIntervalSeconds: outcome.clockIntervalSeconds },
    inputs,
    ...outcome,
  };
  const summaries = [
    { name: textName, bytes: summaryText(summary) },
    { name: jsonName, bytes: `${JSON.stringify(summary, null, 1)}\n` },
  ];
  return { files: [...products, ...summaries], summary };
}

const compressed = async ({ name, bytes }: OutputFile): Promise<OutputFile> => ({
  name: `${name}.gz`,
  bytes: await promisify(gzip)(bytes),
});
