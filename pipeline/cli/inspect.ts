import type { PartDescription } from '../../src/formats/describe.js';
import { groupBy } from '../../src/math/collections.js';
import { plural } from '../../src/results/findings.js';
import { type Described, inspect } from '../tools/inspect.js';
import type { Terminal } from './terminal.js';

export interface Flags {
  files: string[];
}

export async function run({ files }: Flags, terminal: Terminal): Promise<void> {
  const result = await inspect(files, {
    onError: (error) => {
      terminal.fail(error);
    },
  });
  terminal.print(
    result,
    result.files.flatMap((file) => ('error' in file ? [] : fileLines(file))),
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
