import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { MAIN } from '../support/machine.js';

const RUNS = 5;
const REPORT_MEMORY = `data:text/javascript,import{isMainThread}from'node:worker_threads';isMainThread&&process.on('exit',()=>console.error(JSON.stringify(process.resourceUsage())))`;

export const machine = () => `${cpus().length} × ${cpus()[0].model}, Node.js ${process.version}`;

/** Wall time of a whole process; of one that `built` starts, also its time on all cores and its peak memory. */
export function timed(command, args, expectedStatus = 0) {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(command, args, {
    encoding: 'utf8',
    maxBuffer: 2 ** 26,
    stdio: ['ignore', expectedStatus === 0 ? 'ignore' : 'pipe', 'pipe'],
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== expectedStatus) throw new Error(`${command} ${args.join(' ')} failed: ${stderr}`);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(/\{"userCPUTime.*/.exec(stderr)?.[0] ?? '{}');
  return {
    seconds,
    cpuSeconds: (userCPUTime + systemCPUTime) / 1e6,
    megabytes: maxRSS / 1024,
    output: (stdout ?? '') + stderr,
  };
}

export const built = (main, ...args) => timed(process.execPath, ['--import', REPORT_MEMORY, main, ...args]);
export const refused = (main, ...args) => timed(process.execPath, ['--import', REPORT_MEMORY, main, ...args], 1);
export const phasecomb = (...args) => built(MAIN, ...args);

/** The run with the median time. */
export const typical = (run, runs = RUNS) =>
  Array.from({ length: runs }, run).sort((a, b) => a.seconds - b.seconds)[runs >> 1];

export function inScratch(work) {
  const folder = mkdtempSync(join(tmpdir(), 'phasecomb-bench-'));
  try {
    work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The command of an earlier release, which is timed in the same turns: PHASECOMB_EARLIER names its built checkout, or its `main.js`. */
export const EARLIER = ((path) => path && (path.endsWith('.js') ? path : join(path, 'dist/bin/main.js')))(
  process.env.PHASECOMB_EARLIER,
);

/** Prints what `measure` gives for this build, and for the earlier release with the ratios. They take turns, since a machine's speed drifts. */
export function sideBySide(name, measure, runs = 1) {
  const mains = EARLIER ? [MAIN, EARLIER] : [MAIN];
  const turns = Array.from({ length: runs }, () => mains.map(measure));
  const [now, earlier] = mains.map((_, which) => typical((__, i) => turns[i][which], runs));
  const shown = ({ seconds, megabytes }) => `${seconds.toFixed(2).padStart(7)} s${megabytes.toFixed(0).padStart(5)} MB`;
  const ratio = (key) => (now[key] / earlier[key]).toFixed(2);
  console.log(
    `  ${name.padEnd(32)}${shown(now)}${earlier ? `; earlier${shown(earlier)}; ratios ${ratio('seconds')} and ${ratio('megabytes')}` : ''}`,
  );
  return now;
}
