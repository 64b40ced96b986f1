import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { DATA } from '../support/machine.js';
import { inScratch, machine, phasecomb, typical } from './measure.js';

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
const line = (name, ...args) => {
  const measured = phasecomb(...args, ...network);
  console.log(`${name}: ${measured.seconds.toFixed(1)} s, ${measured.megabytes.toFixed(0)} MB`);
};
line(
  '32 stations, five centers and their combination',
  'validate',
  '--config',
  ...paths('campaigns', /^five/),
  '--day',
  '2020-001',
);
inScratch((folder) =>
  line('biases from them', 'estimate', `NET=${paths('2020-001', /^GFZ.*SP3|^COD.*BIA/).join()}`, '--out', folder),
);
