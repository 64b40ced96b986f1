// The campaign's JSON Schema and its page of the manual follow from the schema. `npm test -- -u` writes them again.
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { campaignSchema } from '../../../pipeline/campaign/schema.js';
import * as api from '../../../pipeline/index.js';

import { ROOT } from '../../support/machine.js';

const schema = z.toJSONSchema(campaignSchema, { io: 'input' });

function rows({ properties, required = [] }, prefix = '') {
  return Object.entries(properties).flatMap(([key, property]) => {
    const choices = property.enum ? ` One of ${property.enum.map((value) => `\`${value}\``).join(', ')}.` : '';
    const fallback = required.includes(key)
      ? 'required'
      : property.default === undefined || property.properties
        ? ''
        : `\`${JSON.stringify(property.default)}\``;
    const nested = property.properties
      ? rows(property, `${prefix}${key}.`)
      : property.additionalProperties?.properties
        ? rows(property.additionalProperties, `${prefix}${key}.NAME.`)
        : [];
    return [`| \`${prefix}${key}\` | ${fallback} | ${property.description}.${choices} |`, ...nested];
  });
}

test('the JSON Schema is current', async () => {
  await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot(`${ROOT}config/campaign.schema.json`);
});

test('the table of campaign keys is current', async () => {
  const page = [
    '# Campaign keys',
    '',
    'Generated from the schema. [Campaigns](campaigns.md) has examples.',
    '',
    '| Key | Default | Meaning |',
    '| --- | --- | --- |',
    ...rows(schema),
    '',
  ];
  expect(page.join('\n')).not.toContain('undefined');
  await expect(page.join('\n')).toMatchFileSnapshot(`${ROOT}docs/campaign-keys.md`);
});

test.each(readdirSync(`${ROOT}config/campaigns`))('the example campaign %s is valid', async (name) => {
  expect(
    Object.keys((await api.readCampaign(`${ROOT}config/campaigns/${name}`)).settings.centers).length,
  ).toBeGreaterThan(1);
});

test('the public API', () => {
  expect(Object.keys(api).sort()).toEqual([
    'PhasecombError',
    'campaignFromFiles',
    'combine',
    'combineDay',
    'combineFiles',
    'compare',
    'convert',
    'demo',
    'estimate',
    'explain',
    'fetchProducts',
    'freeze',
    'init',
    'inspect',
    'monitor',
    'parseDay',
    'plotTables',
    'prune',
    'readCampaign',
    'readProduct',
    'run',
    'simulate',
    'status',
    'stream',
    'study',
    'studyHtml',
    'validate',
    'validateRange',
    'worker',
    'writeBiasSinex',
    'writeOrbex',
    'writeRinexClock',
    'writeSp3',
  ]);
});
