// Uses the library through its published types. .ci/package runs it beside the demo's files.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { combine, compare, parseDay, readCampaign, readProduct, run, writeBiasSinex } from 'phasecomb';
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

const { days } = await run(await readCampaign('phasecomb-demo/inputs/campaign.yaml'), day, day, 'products');
assert.equal(days[0].status, 'combined');

// @ts-expect-error The types must be real ones, and not `any`.
assert.throws(() => combine(inputs, { datum: 'carrier' }), { code: 'usage' });
