import { PhasecombError } from '../../src/errors.js';
import { rangeTables, validationRows } from '../../src/report/paired.js';
import { csv, titledText } from '../../src/report/table.js';
import { validationText } from '../../src/report/validation.js';
import type { Validation } from '../../src/results/validation.js';
import { EXIT, exitStatus } from '../program.js';
import { validateFilesBetween, writeRangeReport } from '../stations/validate-range.js';
import { hasNoStation, hasSkipped, validateFiles } from '../stations/validate.js';
import {
  dayRequest,
  hasRange,
  rangeOf,
  stationRequest,
  type DayFlags,
  type RangeFlags,
  type StationFlags,
} from './range.js';
import type { Terminal } from './terminal.js';

export type Flags = DayFlags & RangeFlags & StationFlags & { html?: string; csv?: boolean; next?: string[] };

const csvOf = (days: readonly Validation[]): string[] => [csv(validationRows(days)).trimEnd()];

export async function run(flags: Flags, terminal: Terminal): Promise<void> {
  if (hasRange({ ...flags, day: undefined })) return runRange(flags, terminal);
  const { validation, writeReport } = await validateFiles(
    { ...dayRequest(flags, terminal), ...stationRequest(flags, terminal) },
    terminal.report,
  );
  terminal.print(validation, flags.csv ? csvOf([validation]) : validationText(validation));
  if (hasNoStation(validation))
    throw new PhasecombError('too-few-centers', 'no station could be used', {
      hint: 'The warnings say why. Check --antex and --day.',
    });
  if (hasSkipped(validation)) process.exitCode = EXIT.partly;
  if (flags.html) await writeReport(flags.html);
}

async function runRange(flags: Flags, terminal: Terminal): Promise<void> {
  const show = await terminal.progress();
  const result = await validateFilesBetween(rangeOf(flags), {
    ...dayRequest(flags, terminal),
    ...stationRequest(flags, terminal),
    onStation: (done, count) => {
      show(done < count ? `${done} of ${count} stations done` : '');
    },
    onDay: ({ day, findings, error }, done, count) => {
      for (const finding of findings) terminal.report(finding, day);
      if (error) terminal.log.error({ day }, `${day} failed (${done} of ${count}): ${error}`);
      else terminal.log.info({ day }, `${day} validated (${done} of ${count})`);
    },
  });
  terminal.print(result, flags.csv ? csvOf(result.days) : rangeTables(result).flatMap(titledText));
  process.exitCode =
    exitStatus(result.days.map(({ error }) => !error)) || (result.days.some(hasSkipped) ? EXIT.partly : 0);
  if (flags.html) await writeRangeReport(flags.html, result);
}
