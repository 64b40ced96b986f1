import { PhasecombError } from '../../src/errors.js';
import type { FileDescription, PartDescription } from '../../src/formats/describe.js';
import type { RecordingDescription } from '../../src/formats/rtcm/describe.js';
import { groupBy } from '../../src/math/collections.js';
import { plural } from '../../src/results/findings.js';
import { inspect } from '../tools/inspect.js';
import type { Terminal } from './terminal.js';

export interface Flags {
  files: string[];
}

type Described = FileDescription | RecordingDescription;
type Inspected = { file: string } & (Described | { error: string });

export async function run({ files }: Flags, terminal: Terminal): Promise<void> {
  const results: Inspected[] = [];
  for (const file of files) {
    try {
      results.push({ file, ...(await inspect(file)) });
    } catch (error) {
      if (!(error instanceof PhasecombError)) throw error;
      terminal.fail(error);
      results.push({ file, error: error.message });
    }
  }
  terminal.print(
    { files: results },
    results.flatMap((result) => ('error' in result ? [] : fileLines(result))),
  );
}

function fileLines(described: Described & { file: string }): string[] {
  const { file, format, version, compression, frame, antennaModel, parts, oddities } = described;
  const messages = 'messages' in described ? Object.entries(described.messages) : undefined;
  const facts = [
    version ? `${format} ${version}` : format,
    compression !== 'none' && `packed with ${compression}`,
    frame && `frame ${frame}`,
    antennaModel && `antenna model ${antennaModel}`,
  ];
  return [
    `${file}: ${facts.filter(Boolean).join(', ')}`,
    ...(messages ? [`  messages: ${messages.map(([number, count]) => `${number}×${count}`).join(' ')}`] : []),
    ...parts.flatMap(partLines),
    ...oddities.map(
      ({ what, line, count }) =>
        `  ${messages ? 'skipped' : `oddity at line ${line}`}: ${what}${count > 1 ? ` (${count} times)` : ''}`,
    ),
  ];
}

function partLines({ kind, span, samplingSeconds, records, satellites, signals }: PartDescription): string[] {
  const sampling = samplingSeconds === undefined ? '' : `, every ${samplingSeconds} s`;
  return [
    `  ${kind}: ${span}${sampling}; ${plural(records, 'record')}${satellites.length > 0 ? ` of ${plural(satellites.length, 'satellite')}` : ''}`,
    ...[...groupBy(satellites, (satellite) => satellite[0])].flatMap(([system, ofSystem]) => [
      `    ${system} (${ofSystem.length}): ${ofSystem.map((satellite) => satellite.slice(1)).join(' ')}`,
    ]),
    ...Object.entries(signals ?? {}).map(([system, names]) => `    ${system} signals: ${names.join(' ')}`),
  ];
}
