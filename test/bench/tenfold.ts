/** Each command on a usual amount of work, and on ten times as much. */
import { appendFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { inScratch, machine, phasecomb } from './measure.js';

/** What each command costs, with so many times the epochs, hours, stations or days. */
function costsAt(times, folder) {
  const costs = {};
  const time = (name, ...args) => (costs[name] = phasecomb(...args));
  const at = (...path) => join(folder, ...path);
  const filesIn = (path, pattern) =>
    readdirSync(at(path), { recursive: true })
      .filter((name) => pattern.test(name))
      .map((name) => at(path, name));
  const simulate = (name, flags) => ['simulate', '--out', at(name), ...flags.split(' ')];
  const dayOf = (name) => ['--config', at(name, 'campaign.yaml'), '--day', '2024-001'];

  time('simulate', ...simulate('dense', `--noise 5,6,8 --interval ${30 / times}`));
  appendFileSync(at('dense', 'campaign.yaml'), `clockIntervalSeconds: ${30 / times}\n`);
  time('inspect', 'inspect', ...filesIn('dense', /AC\d/));
  time('convert', 'convert', ...filesIn('dense', /AC1.*CLK/), '--to', 'clock', '--out', at('converted'));
  time('compare', 'compare', ...dayOf('dense'));
  time('combine', 'combine', ...dayOf('dense'), '--out', at('combined'));

  phasecomb(...simulate('streams', `--noise 5,6,8 --streams ${0.5 * times}`));
  time('stream', 'stream', ...dayOf('streams'), '--out', at('streamed'));

  phasecomb(...simulate('network', `--noise 5 --interval 300 --stations ${4 * times}`));
  const product = [`AC1=${filesIn('network', /AC1/).join()}`, '--antex', ...filesIn('network', /ATX$/)];
  const stations = ['--stations', ...filesIn('network', /rnx$/)];
  time('validate', 'validate', ...product, ...stations);
  time('estimate', 'estimate', ...product, ...stations, '--out', at('estimated'));

  phasecomb(...simulate('days', `--noise 5,6,8 --interval 300 --days ${3 * times}`));
  const days = [
    '--config',
    at('days', 'campaign.yaml'),
    '--from',
    '2024-001',
    '--to',
    `2024-${`${3 * times}`.padStart(3, '0')}`,
  ];
  time('a study', 'compare', ...days);
  for (const name of ['run', 'status', 'freeze']) time(name, name, ...days, '--out', at('published'));
  return costs;
}

const text = ({ cpuSeconds, megabytes }) =>
  `${cpuSeconds.toFixed(1).padStart(6)} s${megabytes.toFixed(0).padStart(6)} MB`;

console.log(`${machine()}\nCPU time and peak memory`);
inScratch((folder) => {
  const [usual, large] = [1, 10].map((times) => costsAt(times, join(folder, `${times}`)));
  for (const [name, cost] of Object.entries(usual))
    console.log(
      `  ${name.padEnd(10)}${text(cost)}${text(large[name])}, ${(large[name].cpuSeconds / cost.cpuSeconds).toFixed(1)} times as long`,
    );
});
