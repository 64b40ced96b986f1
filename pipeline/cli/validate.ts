import { PhasecombError } from '../../src/errors.js';
import { validationText } from '../../src/report/validation.js';
import { EXIT } from '../program.js';
import { validateFiles } from '../stations/validate.js';
import { dayRequest, stationRequest, type DayFlags, type StationFlags } from './range.js';
import { Terminal } from './terminal.js';

export type Flags = DayFlags & StationFlags & { html?: string; next?: string[] };

export async function run(flags: Flags, terminal: Terminal): Promise<void> {
  const { validation, writeReport } = await validateFiles(
    { ...dayRequest(flags, terminal), ...stationRequest(flags, terminal) },
    terminal.report,
  );
  terminal.print(validation, validationText(validation));
  if (validation.products.every(({ stations, lanes }) => stations.length + lanes.length === 0))
    throw new PhasecombError('too-few-centers', 'no station could be used', {
      hint: 'The warnings say why. Check --antex and --day.',
    });
  if (validation.findings.some(({ reason }) => reason === 'station-skipped')) process.exitCode = EXIT.partly;
  if (flags.html) await writeReport(flags.html);
}
