import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { DATA } from '../support/machine.js';
import { built, inScratch, machine, phasecomb, typical } from './measure.js';

const paths = (folder, pattern) =>
  readdirSync(join(DATA, folder))
    .filter((name) => pattern.test(name))
    .map((name) => join(DATA, folder, name));
const { seconds, megabytes } = typical(() =>
  phasecomb(
    'validate',
    paths('2020-177', /^GRG/).join(),
    '--stations',
    ...paths('2020-177', /crx/),
    '--antex',
    ...paths('tables', /^igs14/),
    '--metadata',
    ...paths('tables', /metadata/),
  ),
);
console.log(`${machine()}\na static day of ESBC: ${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`);

const network = [
  '--stations',
  ...paths('2020-001/stations', /gz$/),
  '--antex',
  ...paths('tables', /^igs14|igs14_rebuilt/).reverse(),
  '--metadata',
  ...paths('tables', /metadata/),
];
const describe = ({ seconds, megabytes }) => `${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB`;
const args = ['validate', '--config', ...paths('campaigns', /^five/), '--day', '2020-001', ...network];
const today = phasecomb(...args);
console.log(`32 stations, five centers and their combination: ${describe(today)}`);
// The dist/bin/main.js of an earlier release, built.
const { PHASECOMB_EARLIER: earlier } = process.env;
if (earlier) {
  const before = built(earlier, ...args);
  console.log(
    `the earlier release: ${describe(before)}; today takes ${(today.seconds / before.seconds).toFixed(2)} of its time`,
  );
}
inScratch((folder) => {
  const product = `NET=${paths('2020-001', /^GFZ.*SP3|^COD.*BIA/).join()}`;
  console.log(`biases from them: ${describe(phasecomb('estimate', product, '--out', folder, ...network))}`);
});
