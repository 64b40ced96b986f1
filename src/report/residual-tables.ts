/** Residuals as tidy CSV. docs/study.md describes the columns. */
import { gzipSync } from 'node:zlib';
import { type LineDay, longName } from '../formats/long-name.js';
import { inPieces, type Pieces } from '../formats/text/pieces.js';
import { DAY_SECONDS, fieldsOf, zeroPad } from '../gnss/time.js';
import { sumBy } from '../math/collections.js';
import { type Cell, csv } from './table.js';
import { MINUS, POINT, ZERO } from '../formats/text/ascii.js';
import type { Residuals, ClockResiduals, ResidualSource } from '../results/residuals.js';
import { figure } from '../results/figure.js';

const COMMA = 0x2c;
/** More than the time and the numbers of a row can take. */
const NUMBER_BYTES = 160;

export const RESIDUAL_PARTS = ['residuals', 'code bias residuals'] as const;
export type ResidualPart = (typeof RESIDUAL_PARTS)[number];
export const isResidualPart = (part?: string): boolean => RESIDUAL_PARTS.some((known) => known === part);

/** A day's two tables, compressed. Their pieces can be taken once. */
export function residualFiles(
  residuals: Residuals,
  lineDay: LineDay,
): { part: ResidualPart; name: string; pieces: Pieces }[] {
  const { epochs, codeBiases } = residuals;
  const rows = codeBiases.map((row) => ({
    ...sourceCells(row),
    codes: `${row.first}-${row.second}`,
    residualNs: figure(row.seconds, 1e9, 3),
    centers: row.centers,
  }));
  const table = rows.length > 0 ? csv(rows) : 'center,satellite,group,block,codes,residualNs,centers\n';
  return [
    {
      part: 'residuals',
      name: longName(lineDay, epochs[1] - epochs[0], 'RES.csv.gz'),
      pieces: gzipped(clockTable(residuals)),
    },
    {
      part: 'code bias residuals',
      name: longName(lineDay, DAY_SECONDS, 'DCB.csv.gz'),
      pieces: gzipped([Buffer.from(table)]),
    },
  ];
}

/** A gzip file may be a series of members (RFC 1952, section 2.2). Higher levels take several times as long. */
function* gzipped(pieces: Pieces): Pieces {
  for (const piece of pieces) yield gzipSync(piece, { level: 1 });
}

const sourceCells = ({ center, against, satellite, group, block }: ResidualSource): Record<string, Cell> => ({
  center,
  ...(against !== undefined && { against }),
  satellite,
  group,
  block,
});

const cellsOf = (row: Record<string, Cell>): string => csv([row]).split('\n')[1];

/** A series with the text of its rows that does not change with the epoch. */
interface PreparedSeries {
  series: ClockResiduals;
  opening: Buffer;
  /** By the arc's number, which is 0 for none. */
  endings: Buffer[];
}

function prepared(series: ClockResiduals): PreparedSeries {
  const arcs = series.usage?.arcs.map(
    ({ status, widelaneCycles = '', narrowlaneCycles = '' }, k) =>
      `,${k + 1},${status},${widelaneCycles},${narrowlaneCycles}`,
  );
  return {
    series,
    opening: Buffer.from(`,${cellsOf(sourceCells(series))}`),
    endings: (arcs ? [',,,,', ...arcs] : ['']).map((text) => Buffer.from(`${text}\n`)),
  };
}

function clockTable({ day, epochs, clocks }: Residuals): Pieces {
  const isOfPairs = clocks.some(({ against }) => against !== undefined);
  const columns = [
    `time,center,${isOfPairs ? 'against,' : ''}satellite,group,block,phaseClockPs,fixedPhaseClockPs,codeClockPs`,
    ...(isOfPairs ? [] : ['weight,rejected,arc,arcStatus,widelaneCycles,narrowlaneCycles']),
  ];
  const rows = clocks.map(prepared);
  return inPieces(Buffer.from(`${columns.join()}\n`), {
    epochCount: epochs.length,
    epochBytes: sumBy(
      rows,
      ({ opening, endings }) => NUMBER_BYTES + opening.length + Math.max(...endings.map(({ length }) => length)),
    ),
    writeEpoch: (out, start, t) => {
      const [year, month, date, ...clock] = fieldsOf({ day, seconds: epochs[t] }).map((field) => zeroPad(field, 2));
      const time = Buffer.from(`${year}-${month}-${date}T${clock.join(':')}`);
      let at = start;
      for (const row of rows) at = writeRow(out, writeBytes(out, at, time), row, t);
      return at;
    },
  });
}

function writeRow(out: Buffer, start: number, { series, opening, endings }: PreparedSeries, t: number): number {
  let at = writeBytes(out, start, opening);
  at = writeCell(out, at, 1e12 * series.phaseClockSeconds[t], 1);
  at = writeCell(out, at, 1e12 * series.fixedPhaseClockSeconds[t], 1);
  at = writeCell(out, at, 1e12 * series.codeClockSeconds[t], 1);
  const { usage } = series;
  if (!usage) return writeBytes(out, at, endings[0]);
  at = writeCell(out, at, usage.weight[t], 3);
  out[at++] = COMMA;
  if (!Number.isNaN(usage.weight[t])) out[at++] = ZERO + usage.rejected[t];
  return writeBytes(out, at, endings[usage.arc[t] + 1]);
}

function writeBytes(out: Buffer, at: number, bytes: Buffer): number {
  out.set(bytes, at);
  return at + bytes.length;
}

/** A comma, and the number unless it is missing. */
function writeCell(out: Buffer, start: number, value: number, decimals: 1 | 3): number {
  let at = start;
  out[at++] = COMMA;
  if (Number.isNaN(value)) return at;
  let rest = Math.round(Math.abs(value) * (decimals === 1 ? 10 : 1000));
  if (rest >= 2 ** 31) return at + out.write(value.toFixed(decimals), at);
  if (value < 0 && rest > 0) out[at++] = MINUS;
  let digits = 1;
  for (let power = 10; rest >= power; power *= 10) digits++;
  const end = at + Math.max(digits, decimals + 1) + 1;
  for (let i = end - 1; i >= at; i--) {
    if (i === end - 1 - decimals) out[i] = POINT;
    else {
      out[i] = ZERO + (rest % 10);
      rest = (rest / 10) | 0;
    }
  }
  return end;
}
