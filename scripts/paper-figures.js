/**
 * Writes the numbers of figures 2 to 7 of Banville et al. (2020), for GPS, as figure2.csv to figure7.csv:
 * `node paper-figures.js FOLDER SATELLITE`, for a day that was combined with `--residuals`.
 *
 * Figures 2 to 4 need centers with biases, and figure 5 needs fixed arcs. Figure 2 has blocks if the campaign has
 * `metadata` or `antex`. The paper's figure 6 has equal weights; here the centers have their estimated ones.
 */
import { log } from 'node:console';
import { createReadStream, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { argv } from 'node:process';
import { createInterface } from 'node:readline';
import { createGunzip } from 'node:zlib';

const [folder, chosen] = argv.slice(2);
const GROUP = 'GPS';

function fileOf(ending) {
  const name = readdirSync(folder).find((name) => name.endsWith(ending));
  if (!name) throw new Error(`${folder} has no ${ending}; combine with --residuals`);
  return join(folder, name);
}

async function* rowsOf(ending) {
  let names;
  for await (const line of createInterface({ input: createReadStream(fileOf(ending)).pipe(createGunzip()) })) {
    const cells = line.split(',');
    if (!names) names = cells;
    else if (cells[names.indexOf('group')] === GROUP)
      yield Object.fromEntries(names.map((name, i) => [name, cells[i]]));
  }
}

const figures = {
  2: ['center,satellite,block,codes,residualNs'],
  3: ['center,satellite,widelaneCycles'],
  4: ['center,satellite,narrowlaneCycles'],
  5: ['center,satellite,time,fixedPhaseClockPs'],
  6: ['center,satellite,time,codeClockPs'],
  7: ['center,time,phaseClockPs,rejected'],
};
const add = (figure, row) =>
  figures[figure].push(
    figures[figure][0]
      .split(',')
      .map((name) => row[name])
      .join(),
  );

// The paper shows one pair of codes: C1C-C1W, with the other sign.
for await (const row of rowsOf('DCB.csv.gz')) if (row.centers > 1) add(2, row);

const { groups } = JSON.parse(readFileSync(fileOf('SUM.json'), 'utf8'));
for (const { center, satellites } of groups.find(({ group }) => group === GROUP).centers)
  for (const { satellite, widelaneStatus, widelaneResidualCycles, arcs } of satellites) {
    if (widelaneStatus === 'fixed') add(3, { center, satellite, widelaneCycles: widelaneResidualCycles });
    for (const { datum, residualCycles } of arcs)
      if (!datum && residualCycles !== undefined) add(4, { center, satellite, narrowlaneCycles: residualCycles });
  }

for await (const row of rowsOf('RES.csv.gz')) {
  if (row.fixedPhaseClockPs && row.rejected === '0') add(5, row);
  if (row.codeClockPs && row.rejected === '0') add(6, row);
  if (row.phaseClockPs && row.satellite === chosen) add(7, row);
}

for (const [figure, lines] of Object.entries(figures)) {
  writeFileSync(`figure${figure}.csv`, `${lines.join('\n')}\n`);
  log(`figure${figure}.csv: ${lines.length - 1} rows`);
}
