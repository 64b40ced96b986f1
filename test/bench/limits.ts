/**
 * Each reader on a file of 20,000 records and of ten times as many, and on small files that unpack past the limit. The
 * argument, if there is one, is the folder of another built release to measure in place of this one. ONLY chooses cases by a pattern.
 */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { constants, deflateRawSync, gzipSync } from 'node:zlib';
import AdmZip from 'adm-zip';
import { lacks, MAIN } from '../support/machine.js';
import { antenna, SAMPLES } from '../support/samples.js';
import { built, inScratch, machine, refused } from './measure.js';

const main = process.argv[2] ? resolve(process.argv[2], 'dist/bin/main.js') : MAIN;
const USUAL_RECORDS = 20_000;
const PACKED_BYTES = 17e6;

const pad = (value, width, fill = '0') => `${value}`.padStart(width, fill);
const lines = (count, line) => Array.from({ length: count }, (_, i) => `${line(i)}\n`).join('');
const before = (text, mark) => text.slice(0, text.indexOf(mark));
const dateOf = (seconds) => new Date(Date.UTC(2024, 0, 1, 0, 0, seconds)).toISOString().slice(0, 19);
const timeOf = (seconds) => dateOf(seconds).replace(/\D/g, ' ');
const siteOf = (i) => pad(i.toString(36).toUpperCase(), 4, '0');

/** Records come in epochs of 25 satellites. */
const prnOf = (i) => `G${pad(1 + (i % 25), 2)}`;
const epochOf = (i) => Math.floor(i / 25);
const inEpochs = (count, head, record) =>
  lines(count, (i) => (i % 25 ? '' : `${head(epochOf(i))}\n`) + record(prnOf(i), i));

/** The sample with so many changed copies of one of its lines. */
const grown = (name, line, change) => (count) =>
  SAMPLES[name].replace(line, (found) => lines(count, (i) => change(found.trimEnd(), i)));
const spanOf = (i, year) => `${year}:001:${pad(epochOf(i), 5)} ${year}:001:${pad(epochOf(i) + 1, 5)}`;

/** Every satellite has all types in every epoch, and no value ever changes. */
function compact(epochs, satellites, typeLines, typeCount) {
  const [names, first] = [Array.from({ length: satellites }, (_, i) => `G${pad(i + 1, 2)}`), '3&20000000000 '];
  const head = SAMPLES.COMPACT.replace(/^G .*OBS TYPES\n/m, typeLines);
  const [opening, same] = [first, '0 '].map((value) => lines(satellites, () => value.repeat(typeCount).trimEnd()));
  const timeLine = (t) =>
    t === 0 ? `> ${timeOf(0)}.0000000  0${pad(satellites, 3, ' ')}      ${names.join('')}` : `  ${timeOf(30 * t)}`;
  return before(head, '> 2024') + lines(epochs, (t) => `${timeLine(t)}\n\n${(t === 0 ? opening : same).trimEnd()}`);
}

const READERS = {
  'RINEX clock': (count) =>
    before(SAMPLES.CLOCK_200, 'AS ') +
    lines(count, (i) => `AS ${prnOf(i)}  ${timeOf(epochOf(i))} 1 0.123456789012E-03`),
  SP3: (count) =>
    `${before(SAMPLES.SP3_D, '*  2024')}${inEpochs(
      count,
      (t) => `*  ${timeOf(t)}.00000000`,
      (prn) => `P${prn}  15000.123456 -20000.654321   9000.000001   -123.456789`,
    )}EOF\n`,
  ORBEX: (count) =>
    `${before(SAMPLES.ORBEX, '## ')}${inEpochs(
      count,
      (t) => `## ${timeOf(t)}.000000000000  25`,
      (prn) => ` ATT ${prn}              4${'  0.5000000000000000'.repeat(4)}`,
    )}-EPHEMERIS/DATA\n%END_ORBEX\n`,
  'RINEX observation': (count) =>
    before(SAMPLES.OBSERVATIONS, '> 2024') +
    inEpochs(
      count,
      (t) => `> ${timeOf(30 * t)}.0000000  0 25`,
      (prn) => `${prn}  20000000.000   100000000.500          45.000`,
    ),
  Hatanaka: (count) => compact(count / 25, 25, '$&', 3),
  'Bias-SINEX': grown('BIAS', / OSB .*-1\.5000.*\n/, (line, i) =>
    line.replace('G07', prnOf(i)).replace(/2024:\S+ \S+/, spanOf(i, 2024)),
  ),
  'Bias-SINEX, draft': grown('DRAFT', / {6}G048.*\n/, (line, i) =>
    line.replace('G07', prnOf(i)).replace(/24:\S+ \S+/, spanOf(i, 24)),
  ),
  'SGG FCB': (count) =>
    before(SAMPLES.FCB, '\n* 2024  1  1  0  0  0.000000\n') +
    '\n' +
    inEpochs(
      count,
      (t) => `* ${timeOf(86400 - count / 25 + t)}.000000`,
      (prn) => `P${prn}${pad('-0.125', 26, ' ')}${pad('0.009', 30, ' ')}`,
    ),
  'bias table': (count) =>
    before(SAMPLES.TABLE, 'G07') + lines(count, (i) => `${prnOf(i)},UPD_IF,${dateOf(epochOf(i))},,0.125,cycles`),
  'widelane table': (count) =>
    before(SAMPLES.WSB, ' 2023') +
    lines(count / 40, (i) => ` ${timeOf(86400 * i).slice(0, 10)} 12 ${'  0.250'.repeat(40)}`),
  'JPL wlpb list': grown('WLPB', /GPS48.*\n/, (line, i) => line.replace('ABCD', siteOf(i))),
  'CODE DCB': grown('DCB', /G {5}ABCD.*\n/, (line, i) => line.replace('ABCD', siteOf(i))),
  IONEX: grown('IONEX', / {3}G {2}abcd.*\n/, (line, i) => line.replace('abcd', siteOf(i))),
  'unfixed satellites': grown('ELIMSAT', / +GPS07.*\n/, (line, i) =>
    line
      .replace('2024 001', `${1990 + Math.floor(i / 9000)} ${pad(1 + (epochOf(i) % 360), 3)}`)
      .replace('GPS07', `GPS${prnOf(i).slice(1)}`),
  ),
  'SINEX coordinates': (count) =>
    SAMPLES.COORDINATES.replace(/(.*ABCD.*\n)+/, (site) =>
      lines(Math.floor(count / 3), (i) => site.trimEnd().replaceAll('ABCD', siteOf(i))),
    ),
  'SINEX metadata': grown('METADATA', / G901.*\n/, (line, i) =>
    line.replace('G07', prnOf(i)).replace(/2010:\S+ \S+/, spanOf(i, 2010)),
  ),
  ANTEX: (count) =>
    SAMPLES.ANTEX +
    lines(Math.floor(count / 13), (i) => antenna(`TYPE${siteOf(i)}        NONE`, 2008, undefined, 1000).join('\n')),
  ERP: grown('ERP', /60311.*\n/, (line, i) => line.replace('60311.500', (60311 + i / 20).toFixed(3))),
  BLQ: (count) =>
    SAMPLES.BLQ.replace(/ {2}AAAA[^]*?1\.9\n/, (site) =>
      lines(count / 8, (i) => site.trimEnd().replace('AAAA', siteOf(i))),
    ),
  'SINEX summary': grown('FRAME_SUMMARY', /.*day: 0, T.*\n/, (line, i) =>
    line.replace(
      'ac1',
      siteOf(i % 40000)
        .slice(1)
        .toLowerCase(),
    ),
  ),
};

const ZEROS = Buffer.alloc(1e7);
const repeated = (bytes) => Buffer.concat(Array(105).fill(bytes));
/** So long that its ratio is no reason to refuse it. The end is never reached. */
const padded = (bytes) => Buffer.concat([bytes], PACKED_BYTES);
const deflated = () => padded(repeated(deflateRawSync(ZEROS, { finishFlush: constants.Z_FULL_FLUSH })));

/** An archive of stored bytes, which is then declared to be deflated from 900 MB. */
function understatedZip() {
  const archive = new AdmZip();
  archive.addFile('large', deflated()).header.method = 0;
  const bytes = archive.toBuffer();
  for (const at of [0, bytes.lastIndexOf('PK\x01\x02') + 2]) {
    bytes.writeUInt16LE(8, at + 8);
    bytes.writeUInt32LE(9e8, at + 22);
  }
  return bytes;
}

const manyTypes = lines(
  3,
  (k) =>
    `${k ? '      ' : 'G   39'}${lines(13, (i) => ` C${'125'[k]}${String.fromCharCode(65 + i)}`).replaceAll('\n', '')}  SYS / # / OBS TYPES`,
);

const TOO_LARGE = {
  gzip: () => Buffer.concat([gzipSync('').subarray(0, 10), deflated()]),
  'gzip, many members': () => padded(repeated(gzipSync(ZEROS))),
  'gzip in gzip': () => gzipSync(padded(repeated(gzipSync(ZEROS))), { level: 0 }),
  zip: understatedZip,
  '.Z': () => !lacks('compress') && padded(execFileSync('sh', ['-c', 'head -c 1050000000 /dev/zero | compress -c'])),
  bzip2: () => !lacks('bzip2') && padded(repeated(execFileSync('bzip2', { input: ZEROS }))),
  'Hatanaka, gzipped': () => padded(gzipSync(compact(8000, 99, manyTypes, 39))),
};

const text = ({ cpuSeconds, megabytes }) =>
  `${cpuSeconds.toFixed(2).padStart(7)} s${megabytes.toFixed(0).padStart(6)} MB`;

console.log(`${machine()}\nCPU time and peak memory of \`inspect\``);
inScratch((folder) => {
  const file = join(folder, 'input');
  const inspect = (content, run = built) => (writeFileSync(file, content), run(main, 'inspect', file));
  const chosen = (cases) => Object.entries(cases).filter(([name]) => new RegExp(process.env.ONLY ?? '').test(name));

  console.log(`  ${'two records'.padEnd(20)}${text(inspect(SAMPLES.ERP))}`);
  for (const [name, make] of chosen(READERS))
    console.log(`  ${name.padEnd(20)}${[1, 10].map((times) => text(inspect(make(times * USUAL_RECORDS)))).join('')}`);

  console.log('17 MB that unpack past a limit');

  process.env.NODE_OPTIONS = '--max-old-space-size=256';
  for (const [name, make] of chosen(TOO_LARGE)) {
    const content = make();
    if (!content) continue;
    const result = inspect(content, refused);
    console.log(`  ${name.padEnd(20)}${text(result)}  ${/over [\d,]+ \w+/.exec(result.output) ?? result.output}`);
  }
});
