import { setFlagsFromString } from 'node:v8';
import { Command, CommanderError } from 'commander';
import { PhasecombError } from '../../src/errors.js';
import { DESCRIPTION, EXIT, VERSION } from '../program.js';
import { COMMAND_HELP, GENERAL_HELP } from './help.js';
import type { CommonFlags, Terminal } from './terminal.js';

const DAY = 'the day, as 2020-001, 2020-01-01 or 2086:3';

const program = new Command('phasecomb').description(DESCRIPTION).version(VERSION).exitOverride();

/**
 * Node.js 20 has no middle compiler tier, and by default spends a third of a short run optimizing functions that are
 * nearly done. A young generation that keeps its size saves 25 MB, and threads start with a larger one. It is too small
 * to be worth collecting in parallel. Only a full collection frees the grids that are no longer needed, so one is made
 * whenever the heap has grown by 60 %. Node.js 22 and 24 would pay for these savings with a tenth more time. Node.js's own
 * modules load more slowly once a flag has changed, so this comes after the imports.
 */
function tuneEngine(command: string): void {
  if (!process.versions.node.startsWith('20.')) return;
  // A station's thread begins each station with a small heap, and would collect it in full five times on the way.
  const growth = ['validate', 'estimate'].includes(command) ? 300 : 60;
  setFlagsFromString(
    `--interrupt-budget=400000 --semi-space-growth-factor=1 --min-semi-space-size=8 --no-parallel-scavenge --heap-growing-percent=${growth}`,
  );
}

/** Declares a command. Its code is loaded only when it runs, which keeps `--help` and the other commands quick. */
function command(
  usage: string,
  description: string,
  load: () => Promise<{ run: (flags: never, terminal: Terminal) => Promise<void> }>,
): Command {
  const declared = program.command(usage).description(description);
  return declared.action(async () => {
    const flags = { ...declared.opts<CommonFlags>(), files: declared.args };
    const [{ run }, { Terminal }] = await Promise.all([load(), import('./terminal.js')]);
    tuneEngine(declared.name());
    const terminal = new Terminal(flags);
    try {
      // Commander has checked the flags against the declarations below, which the compiler cannot see.
      await run(flags as never, terminal);
    } catch (error) {
      if (!(error instanceof PhasecombError)) throw error;
      terminal.fail(error);
    } finally {
      terminal.finish();
    }
  });
}

command('demo', 'simulate a day of six centers and combine it, offline', () => import('./demo.js')).option(
  '--out <folder>',
  'where the inputs and products go',
  'phasecomb-demo',
);

const CONFIG = ['--config <file>', 'the campaign, in YAML or JSON'] as const;
const OFFLINE = ['--offline', 'use the cache alone'] as const;
const NO_REPORT = ['--no-report', 'write no HTML report'] as const;
const RESIDUALS = ['--residuals', "write the centers' residuals as CSV: each epoch, and each pair of codes"] as const;
const OUT = ['--out <folder>', "where the days' folders are"] as const;
const REFRESH = ['--refresh', 'ask the archives for corrections, however old the products are'] as const;
const REPLACE = ['--replace', 'publish even if the result is worse, or the day is frozen'] as const;
const METRICS = ['--metrics <file>', "write the days' state there, in Prometheus's text format"] as const;
const HOUR = ['--hour <hour>', 'the ultra-rapid product that begins at 00, 06, 12 or 18 h'] as const;
const JOBS = ['--jobs <count>', 'days at once; by default one per core'] as const;

const STATION_JOBS = ['--jobs <count>', 'stations at once; by default one per core'] as const;
const LOADING = ['--loading <file>', 'ocean loading coefficients, in the BLQ format'] as const;

const withRange = (declared: Command): Command =>
  declared
    .option('--week <week>', 'a GPS week, or `this`, or -2 for two weeks back')
    .option('--from <day>', 'the first day, also as `today`, or -3 for three days back')
    .option('--to <day>', 'the last day')
    .option('--day <day>', 'a single day');

command('init [files...]', 'write a campaign, for files and folders or from the catalog', () => import('./init.js'))
  .option('--catalog <products>', 'without files: final (the default), rapid, ultra-rapid or mgex')
  .option('--out <file>', 'where it goes; nothing is overwritten', 'campaign.yaml');

command(
  'combine [files...]',
  'combine the products in these files and folders, or a day of a campaign',
  () => import('./combine.js'),
)
  .option(...CONFIG)
  .option('--day <day>', `${DAY}; without --config, by default every day that has orbits`)
  .option(...HOUR)
  .requiredOption('--out <folder>', "where the day's folder goes")
  .option(...REFRESH)
  .option(...REPLACE)
  .option(...OFFLINE)
  .option(...RESIDUALS)
  .option(...NO_REPORT);

withRange(command('run', 'fetch, combine and align a week or a range of days', () => import('./run.js')))
  .requiredOption(...CONFIG)
  .option(...HOUR)
  .requiredOption('--out <folder>', "where the days' folders go")
  .option(...JOBS)
  .option('--queue <address>', 'hand the days to the workers of this redis:// queue')
  .option('--force', 'combine unchanged days too, and refresh their inputs')
  .option('--dry-run', 'tell which days would be published and why; fetch and write nothing')
  .option(...REFRESH)
  .option(...REPLACE)
  .option(...METRICS)
  .option(...OFFLINE)
  .option(...RESIDUALS)
  .option(...NO_REPORT);

withRange(command('fetch', "download a campaign's products into the cache", () => import('./fetch.js')))
  .requiredOption(...CONFIG)
  .option('--dry-run', 'list the addresses, and download nothing')
  .option(...REFRESH)
  .option(...OFFLINE);

withRange(command('status', 'tell which days are published, frozen, late or degraded', () => import('./status.js')))
  .requiredOption(...CONFIG)
  .requiredOption(...OUT)
  .option(...METRICS);

command(
  'explain [satellite]',
  "tell why a satellite is fixable or not, or what a day's revisions changed",
  () => import('./explain.js'),
)
  .requiredOption(...OUT)
  .requiredOption('--day <day>', DAY)
  .option(...HOUR)
  .option('--prefix <prefix>', 'the product line, where the folder has several');

withRange(
  command(
    'monitor',
    'raise alerts from the published days, and write a web site of them',
    () => import('./monitor.js'),
  ),
)
  .requiredOption(...OUT)
  .option('--site <folder>', 'write static pages there')
  .option('--metrics <file>', "write each center's figures there, in Prometheus's text format")
  .option('--prefix <prefix>', 'the product line, where the folder has several');

withRange(command('freeze', 'keep published days from ever changing', () => import('./freeze.js')))
  .requiredOption(...CONFIG)
  .requiredOption(...OUT)
  .option('--thaw', 'let them change again, whatever their age');

command('prune', 'remove old downloads and earlier revisions', () => import('./prune.js'))
  .requiredOption(...CONFIG)
  .option('--out <folder>', 'the output folder; without it, only the cache is pruned')
  .option('--older-than <days>', 'leave what changed within so many days', '60')
  .option('--dry-run', 'list what would go, and remove nothing');

command('worker', 'combine the days that `run --queue` hands out', () => import('./worker.js'))
  .requiredOption('--queue <address>', 'a redis:// address')
  .option(...JOBS);

withRange(
  command(
    'compare [products...]',
    'compare products in pairs, on a day or over a range: each is NAME=FILE,FILE,..., or from a folder or --config',
    () => import('./compare.js'),
  ),
)
  .option(...CONFIG)
  .option('--html <file>', 'write the matrices, histograms and time series there')
  .option(...JOBS)
  .option(...REFRESH)
  .option('--antex <files...>', 'antenna models, for products that are named by their files')
  .option('--no-corrections', 'correct for the radial orbit difference alone, not for attitude and antennas')
  .option('--csv', 'print a row per day, pair and satellite')
  .option(...RESIDUALS)
  .option('--out <folder>', "where the days' folders of residuals go", '.')
  .option(...OFFLINE);

command(
  'plots <report>',
  "write the numbers of each of an HTML report's plots as CSV",
  () => import('./plots.js'),
).requiredOption('--out <folder>', 'where the files go; nothing is overwritten');

withRange(
  command(
    'validate [products...]',
    'position stations with each product, on a day or over a range, and compare the combination with each center',
    () => import('./validate.js'),
  ),
)
  .option(
    '--stations <files...>',
    "RINEX observations, plain or compact; by default the campaign's, or those in the products' folder",
  )
  .option('--config <file>', 'a campaign: its combination and its centers, in place of NAME=FILE,FILE,...')
  .option('--out <folder>', 'try the days that are published there, and keep the results for `run` and `monitor`')
  .option('--csv', 'print a row per day, product, station and group')
  .option('--antex <files...>', "antenna models, after the campaign's")
  .option('--metadata <file>', 'satellite metadata SINEX, to match antennas by vehicle')
  .option('--coordinates <file>', 'SINEX with the reference positions')
  .option(...LOADING)
  .option(...STATION_JOBS)
  .option('--convergence', 'measure how many minutes a receiver needs')
  .option('--next <products...>', "with it, the next day's NAME=FILE,FILE,..., to go over midnight with")
  .option('--kinematic', 'a position per epoch')
  .option('--html <file>', "write the day's report there, with a section on this")
  .option(...OFFLINE);

command(
  'estimate <product...>',
  "estimate phase biases for one center's NAME=ORBIT,CLOCK,CODE_BIASES from stations",
  () => import('./estimate.js'),
)
  .option('--stations <files...>', "RINEX observations, plain or compact; by default those in the products' folder")
  .requiredOption('--antex <files...>', 'the antenna model that the clocks were made with')
  .requiredOption('--out <folder>', "where the day's folder goes")
  .option('--day <day>', `${DAY}; by default the orbit file's`)
  .option('--metadata <file>', 'satellite metadata SINEX, to match antennas by vehicle')
  .option('--integer-clocks', 'write clocks too, corrected by the fixed ambiguities')
  .option('--clusters', 'fix further arcs by their differences from nearby stations')
  .option('--no-receiver-groups', 'write no widelane biases by make of receiver')
  .option(...LOADING)
  .option(...STATION_JOBS);

command('stream', 'combine real-time streams or recordings, epoch by epoch', () => import('./stream.js'))
  .requiredOption(...CONFIG)
  .requiredOption('--out <folder>', "where the days' recordings and products go")
  .option('--day <day>', 'the day on which recordings begin; by default that of their ephemerides')
  .option('--serve <port>', 'serve it as an NTRIP mountpoint on loopback, or on HOST:PORT')
  .option(
    '--speed <factor>',
    'play recordings so many times faster than real time; by default 1 if they are sent anywhere',
  );

command('inspect <files...>', 'tell what each file is and holds', () => import('./inspect.js'));

command('convert <files...>', "write one center's biases and clock in another form", () => import('./convert.js'))
  .requiredOption(
    '--to <form>',
    "osb or dsb (Bias-SINEX), header (CNES/CLS's form), clock (another version), tgd, or products (of a stream's recording)",
  )
  .option('--out <folder>', 'where the files go; tgd is printed', '.')
  .option('--datum <datum>', 'code or phase: which ionosphere-free bias becomes zero')
  .option('--reference <codes...>', 'new reference codes, as in G:C1C,C2W; put it after the files')
  .option('--day <day>', "the day to take; by default the clock's, or all that the biases cover")
  .option(
    '--antex <files...>',
    "for products: the antenna model that leads from the stream's positions to the center of mass",
  )
  .option('--metadata <file>', 'for products: satellite metadata SINEX, to match antennas by vehicle')
  .option(
    '--reference-point <point>',
    "for products: antenna, ionosphere-free or center-of-mass; by default by the file's name",
  )
  .option('--reversed-biases', "for products: the stream's biases are to be subtracted")
  .option('--clock-version <version>', '3.00 or 3.04', '3.00')
  .option('--prefix <prefix>', 'first field of the file names', 'CNV0OPSFIN');

command('simulate', 'write simulated centers, their campaign and the truth', () => import('./simulate.js'))
  .requiredOption('--out <folder>', 'where the files go')
  .option('--day <day>', DAY, '2024-001')
  .option('--days <count>', 'how many days from that one on', '1')
  .option('--seed <number>', 'the same seed gives the same values', '1')
  .option('--noise <ps,...>', 'the clock noise of each center, and so their number', '5,6,6,8,10,15')
  .option('--groups <name,...>', 'of GPS, Galileo, BDS-2, BDS-3, QZSS and GLONASS', 'GPS,Galileo')
  .option('--interval <seconds,...>', "the sampling of each center's clocks; the last holds for the rest", '30')
  .option(
    '--fault <fault...>',
    'KIND:CENTER or KIND:CENTER:SATELLITE; a kind is outliers, whole-jump, fractional-jump, gap, wrong-bias, time-jump, drift, tilt, leaves, enters or orbit-aside',
  )
  .option(
    '--model <model...>',
    'KIND:CENTER; a kind is slow-yaw, long-yaw, iir-axes, other-antennas, offsets-in-biases, block-offsets or reversed-dcbs',
  )
  .option('--stations <count>', 'stations that observe the true satellites, with their coordinates', '0')
  .option('--streams <hours>', 'recordings of so many hours of their real-time streams, in place of the files')
  .option('--colored', 'give the clocks slow, correlated errors, as real centers have them')
  .option('--all-signals', 'give the centers that have OSBs the further frequencies too')
  .option('--gzip', 'compress the files');

const withHelp = (declared: Command, lines: string[] = []): Command =>
  declared.addHelpText('after', () =>
    lines.map((line) => (line.startsWith('- ') ? '' : '\n') + declared.createHelp().boxWrap(line, 80)).join('\n'),
  );

withHelp(program, GENERAL_HELP);
for (const declared of program.commands)
  withHelp(declared, COMMAND_HELP[declared.name()])
    .option('--json', 'print the result as JSON')
    .option('--log-json', 'log as JSON lines')
    .option('--verbose', 'log each warning by itself, and the notes too')
    .option('--quiet', 'log errors only');

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

// A file size limit then fails the write, as a full disk does, instead of ending the process.
process.on('SIGXFSZ', () => undefined);

program.parseAsync().catch((error: unknown) => {
  if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error.exitCode === 0 ? 0 : EXIT.usage;
});
