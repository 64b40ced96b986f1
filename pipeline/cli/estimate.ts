import { estimateText } from '../../src/report/estimate.js';
import { EXIT } from '../program.js';
import { estimate, type EstimateOptions } from '../stations/estimate.js';
import { dayRequest, stationRequest, type DayFlags, type StationFlags } from './range.js';
import { Terminal } from './terminal.js';

export async function run(
  flags: DayFlags &
    StationFlags &
    Pick<EstimateOptions, 'integerClocks' | 'clusters' | 'receiverGroups'> & { out: string },
  terminal: Terminal,
): Promise<void> {
  const { jobs, onStation } = stationRequest(flags, terminal);
  const result = await estimate(flags.files, flags.out, {
    ...dayRequest(flags, terminal),
    jobs,
    onProgress: onStation,
    onFinding: terminal.report,
  });
  terminal.print(result, [
    ...estimateText(result.satellites),
    '',
    'Written:',
    ...result.files.map((file) => `  ${file}`),
  ]);
  if (result.findings.some(({ reason }) => reason === 'station-skipped')) process.exitCode = EXIT.partly;
}
