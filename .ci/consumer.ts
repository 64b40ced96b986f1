// Uses the library through its published types. .ci/package runs it beside the demo's files.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { combine, compare, parseDay, readCampaign, readProduct, run, writeBiasSinex } from 'phasecomb';
import { convert, freeze, inspect, simulate, status, stream } from 'phasecomb';
import type { Inputs, ProductFile } from 'phasecomb';

const read = (name: string, ending: string): ProductFile =>
  readProduct(readFileSync(`phasecomb-demo/inputs/2024-001/${name}0SIMFIN_20240010000_01D_${ending}`));

const day = parseDay('2024-001');
const inputs: Inputs = {
  day,
  centers: ['AC1', 'AC5'].map((name) => ({
    name,
    orbit: read(name, '05M_ORB.SP3').orbit,
    clock: read(name, '30S_CLK.CLK').clock,
    biases: [read(name, '01D_OSB.BIA').biases!],
  })),
};

const { biases } = combine(inputs, { datum: 'phase' });
assert(biases);
const bytes = writeBiasSinex(biases, { agency: 'TST', program: 'test', created: new Date(0), comments: [] });
assert.equal(readProduct(bytes).biases?.records.length, biases.records.length);
assert.equal(compare(inputs).pairs[0].verdict, 'interoperable');

const campaign = await readCampaign('phasecomb-demo/inputs/campaign.yaml');
const plan = await run(campaign, day, day, 'products', { dryRun: true });
assert.equal(plan.days[0].reasons.length, 1);
const { days } = await run(campaign, day, day, 'products');
assert.equal(days[0].status, 'combined');
await freeze(campaign, day, day, 'products');
assert((await status(campaign, 'products')).days[0].frozen);

const biasFile = 'phasecomb-demo/inputs/2024-001/AC10SIMFIN_20240010000_01D_01D_OSB.BIA';
const { files } = await convert([biasFile], { to: 'dsb', out: 'converted' });
assert('format' in (await inspect(files)).files[0]);

const recorded = await simulate('recordings', { streams: 0.1, noise: [5, 6, 8], groups: ['GPS'] });
assert((await stream(await readCampaign(recorded.campaign), 'streamed')).epochs > 0);

// @ts-expect-error A function that is loaded on demand keeps its types.
await assert.rejects(simulate('never', { fault: ['fire:AC1'] }), { code: 'usage' });

// @ts-expect-error The types must be real ones, and not `any`.
assert.throws(() => combine(inputs, { datum: 'carrier' }), { code: 'usage' });
