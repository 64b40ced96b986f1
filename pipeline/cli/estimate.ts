import { estimateText } from '../../src/report/estimate.js';
import { EXIT } from '../program.js';
import { estimateFiles, type EstimateRequest } from '../stations/estimate.js';
import { dayRequest, stationRequest, type DayFlags, type StationFlags } from './range.js';
import { Terminal } from './terminal.js';

export async function run(
  flags: DayFlags & StationFlags & Pick<EstimateRequest, 'out' | 'integerClocks' | 'clusters'>,
  terminal: Terminal,
): Promise<void> {
  const result = await estimateFiles(
    { ...dayRequest(flags, terminal), ...stationRequest(flags, terminal) },
    terminal.report,
  );
  terminal.print(result, [
    ...estimateText(result.satellites),
    '',
    'Written:',
    ...result.files.map((file) => `  ${file}`),
  ]);
  if (result.findings.some(({ reason }) => reason === 'station-skipped')) process.exitCode = EXIT.partly;
}
