/**
 * Writes what a release stores and prints, for the tests of later releases:
 *
 *     node scripts/store-release.js BUILT_CHECKOUT test/fixtures/release-N
 *
 * Two simulated centers of QZSS, the smallest group, are fetched from loopback for three days, and two are published.
 * The folder also has an earlier revision, a frozen day, the draft that a killed run leaves, a stream's state, and the validation of another day.
 */
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import {
  copyFileSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFile,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import process from 'node:process';
import { promisify } from 'node:util';

const [checkout, folder] = process.argv.slice(2).map((path) => resolve(path));
const archive = mkdtempSync(join(tmpdir(), 'phasecomb-'));
const env = { SOURCE_DATE_EPOCH: '1700000000' };
const phasecomb = async (line) =>
  (
    await promisify(execFile)(process.execPath, [join(checkout, 'dist/bin/main.js'), ...line.split(' ')], {
      cwd: folder,
      env,
    })
  ).stdout;
const printed = async (line) =>
  JSON.parse((await phasecomb(`${line} --json`)).replaceAll(folder, '.').replaceAll(archive, '.'));

mkdirSync(folder, { recursive: true });
const server = createServer(({ url }, response) =>
  readFile(join(archive, url), (error, bytes) => response.writeHead(error ? 404 : 200).end(bytes)),
).listen(0, '127.0.0.1');
await once(server, 'listening');

const line = (name) => `    ${name}:
      names:
        orbit: ${name}0SIMFIN_{yyyy}{ddd}0000_01D_05M_ORB.SP3.gz
        bias: ${name}0SIMFIN_{yyyy}{ddd}0000_01D_01D_OSB.BIA.gz
      mirrors: { archive: simulated, path: '{yyyy}-{ddd}' }`;
writeFileSync(
  join(folder, 'campaign.yaml'),
  `schemaVersion: 1
centers:
  AC1: { product: AC1 }
  AC2: { product: AC2 }
orbitIntervalSeconds: 900
output: { gzip: true }
fetch: { cache: cache }
catalog:
  archives:
    simulated: { url: 'http://127.0.0.1:${server.address().port}' }
  products:
${line('AC1')}
${line('AC2')}
`,
);

const day = '--config campaign.yaml --day 2024-001';
const json = {
  simulate: await printed(`simulate --out ${archive} --days 3 --groups QZSS --noise 5,6 --interval 300 --gzip`),
  fetch: await printed('fetch --config campaign.yaml --from 2024-001 --to 2024-003'),
  run: await printed('run --config campaign.yaml --from 2024-001 --to 2024-002 --out products --no-report'),
  combine: await printed(`combine ${day} --out ${archive} --no-report`),
  compare: await printed(`compare ${day}`),
  inspect: await printed('inspect cache/AC1/2024-001/AC10SIMFIN_20240010000_01D_01D_OSB.BIA.gz'),
};

await phasecomb('run --config campaign.yaml --from 2024-001 --to 2024-002 --out products');
await phasecomb('run --config campaign.yaml --day 2024-001 --out products --no-report --force');
json.freeze = await printed(`freeze ${day} --out products`);
json.status = await printed('status --config campaign.yaml --out products');
json.prune = await printed('prune --config campaign.yaml --out products --older-than 0 --dry-run');
json.study = await printed('compare --config campaign.yaml --from 2024-001 --to 2024-003');

json.explain = await printed('explain --out products --day 2024-001 J01');
json.monitor = await printed('monitor --out products');
json.plan = await printed('run --config campaign.yaml --from 2024-001 --to 2024-003 --out products --dry-run');

// A draft is still there when its day is announced.
const draft = '.phasecomb/CMB0OPSFIN-2024-003';
const copy = ['sh', '-c', `cp -r ${archive}/${draft} products/${draft}`];
const campaign = readFileSync(join(folder, 'campaign.yaml'), 'utf8');
writeFileSync(join(folder, 'killed.yaml'), `${campaign}publish: { command: ${JSON.stringify(copy)} }\n`);
await phasecomb(`run --config killed.yaml --day 2024-003 --out ${archive} --no-report`);
rmSync(join(folder, 'killed.yaml'));

await phasecomb('simulate --out recordings --groups GPS --noise 5,6 --streams 0.08');
json.stream = await printed('stream --config recordings/campaign.yaml --out stream');

const network = `${archive}/network`;
await phasecomb(`simulate --out ${network} --groups GPS --noise 5,6 --interval 300 --stations 1`);
const station = `${network}/stations/${readdirSync(`${network}/stations`).find((name) => name.endsWith('.rnx'))}`;
json.validate = await printed(
  `validate --config ${network}/campaign.yaml --day 2024-001 --coordinates ${network}/stations/coordinates.snx --stations ${station}`,
);

const published = `--config ${network}/campaign.yaml --day 2024-001 --out ${network}/products`;
await phasecomb(`run ${published} --no-report`);
await phasecomb(`validate ${published} --stations ${station}`);
cpSync(`${network}/products/validations`, join(folder, 'validations'), { recursive: true });

copyFileSync(join(checkout, 'config/campaign.schema.json'), join(folder, 'campaign.schema.json'));
const flags = {};
for (const [, name] of (await phasecomb('--help')).split('Commands:')[1].matchAll(/^ {2}(?!help)(\w+)/gm))
  flags[name] = [...(await phasecomb(`${name} --help`)).matchAll(/^ {2}(--[\w-]+)/gm)].map(([, flag]) => flag);
const exports = Object.keys(await import(join(checkout, 'dist/pipeline/index.js')));
writeFileSync(join(folder, 'interface.json'), JSON.stringify({ exports, flags, json }));
server.close();
rmSync(archive, { recursive: true });
