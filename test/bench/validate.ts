import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { DATA } from '../support/machine.js';
import { machine, phasecomb, typical } from './measure.js';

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
