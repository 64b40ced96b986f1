// A client that shares no code with us positions a station from the combined files.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readProduct } from '../../pipeline/index.js';
import { calendarText } from '../../src/formats/text/columns.js';
import { DATA, lacks, lacksData, phasecomb } from '../support/machine.js';
import { find, scratch } from '../support/scenarios.js';

const SIGNALS = ['C1C', 'L1C', 'C2W', 'L2W'];

/** RTKLIB reads compact RINEX only through another program. */
function plainRinex({ day, epochs, signals, antenna, eccentricityMeters }) {
  const header = [
    ['     3.04           OBSERVATION DATA    G', 'RINEX VERSION / TYPE'],
    [' '.repeat(20) + antenna, 'ANT # / TYPE'],
    [
      eccentricityMeters
        .toReversed()
        .map((meters) => meters.toFixed(4).padStart(14))
        .join(''),
      'ANTENNA: DELTA H/E/N',
    ],
    [`G    4 ${SIGNALS.join(' ')}`, 'SYS / # / OBS TYPES'],
    ['', 'END OF HEADER'],
  ].map(([text, label]) => text.padEnd(60) + label);
  const body = [...epochs].flatMap((seconds, t) => {
    const rows = [...signals].flatMap(([name, tracked]) => {
      const values = SIGNALS.map((signal) => tracked.get(signal)?.values[t]);
      return name[0] === 'G' && values.every(Boolean)
        ? name + values.map((value) => `${value.toFixed(3).padStart(14)}  `).join('')
        : [];
    });
    return [`> ${calendarText({ day, seconds }, 7)}  0${`${rows.length}`.padStart(3)}`, ...rows];
  });
  return `${[...header, ...body].join('\n')}\n`;
}

test.skipIf(lacksData || lacks('rnx2rtkp'))('RTKLIB puts ESBC where our own validation does', () => {
  const [inputs, cwd] = [join(DATA, '2020-177'), scratch()];
  const [observations, antex] = [find(inputs, /MO\.crx/), join(DATA, 'tables/igs14.atx.gz')];
  const put = (name, content) => writeFileSync(join(cwd, name), content);
  const centers = {
    COD: { orbit: find(inputs, /COD.*SP3/), erp: 'typed.erp' },
    GRG: { orbit: find(inputs, /GRG.*SP3/), clock: find(inputs, /GRG.*CLK/) },
  };
  // No center's file of this day is at hand. RTKLIB uses the pole for the pole tide alone, so round values serve.
  put(
    'typed.erp',
    'version 2\nMJD X Y UT1-UTC LOD Xsig Ysig UTsig LODsig Nr Nf Nt Xrt Yrt\n59025.50 150000 430000 -2400000 0 1 1 1 1 9 0 9 0 0\n',
  );
  put('campaign.json', JSON.stringify({ centers, exclude: ['E', 'C', 'J', 'R'] }));
  const day = ['--config', 'campaign.json', '--day', '2020-177'];
  phasecomb(['combine', ...day, '--out', '.', '--no-report'], { cwd });
  const { products } = JSON.parse(
    phasecomb(['validate', ...day, '--json', '--stations', observations, '--antex', antex], { cwd }).stdout,
  );

  put('site.obs', plainRinex(readProduct(readFileSync(observations)).observations));
  // It takes the time of transmission from the broadcast clocks.
  put('site.nav', gunzipSync(readFileSync(find(inputs, /MN\.rnx/))));
  put('igs14.atx', gunzipSync(readFileSync(antex)));
  const options = {
    ...{
      'pos1-posmode': 'ppp-static',
      'pos1-frequency': 2,
      'pos1-sateph': 'precise',
      'pos1-elmask': 10,
      'pos2-armode': 'off',
    },
    ...{ 'pos1-ionoopt': 'dual-freq', 'pos1-tropopt': 'est-ztd', 'pos1-tidecorr': 'otl', 'out-solformat': 'xyz' },
    ...{ 'pos1-posopt1': 'on', 'pos1-posopt2': 'on', 'pos1-posopt3': 'on', 'ant1-anttype': '*' },
    ...{ 'file-satantfile': 'igs14.atx', 'file-rcvantfile': 'igs14.atx' },
  };
  put(
    'ppp.conf',
    Object.entries(options)
      .map(([key, value]) => `${key}=${value}\n`)
      .join(''),
  );
  const ours = [/SP3$/, /CLK$/].map((ending) => find(join(cwd, '2020-177'), ending));
  const positionWith = (more) => {
    put('more.conf', readFileSync(join(cwd, 'ppp.conf')) + more);
    const printed = execFileSync('rnx2rtkp', ['-k', 'more.conf', 'site.obs', 'site.nav', ...ours], {
      cwd,
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    return printed.toString().trimEnd().split('\n').at(-1).split(/\s+/).slice(2, 5).map(Number);
  };
  const [position, withoutPole] = [`file-eopfile=${find(join(cwd, '2020-177'), /ERP$/)}\n`, ''].map(positionWith);
  const distanceTo = (other) => Math.hypot(...other.map((meters, i) => meters - position[i]));
  expect(distanceTo(products[0].stations[0].position)).toBeLessThan(0.04);
  // That it has read our Earth rotation shows in the pole tide.
  expect(distanceTo(withoutPole)).toBeGreaterThan(0.0005);
});
