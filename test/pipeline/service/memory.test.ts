import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { designCenters } from '../../../src/simulation/simulate.js';
import { editFile, simulatedDays } from '../../support/campaigns.js';
import { phasecomb } from '../../support/machine.js';
import { centerIn, scratch, summaryIn } from '../../support/scenarios.js';

test("the published days remember a center's fractions, and a longer memory publishes nothing again", async () => {
  const centers = designCenters([5, 6, 8], [300]).map((design, i) => ({
    ...design,
    strategy: 'code-clock',
    models: i === 2 ? ['other-antennas'] : undefined,
  }));
  const config = (await simulatedDays(3, { centers, groups: ['GPS'], satellitesPerGroup: 14 })).campaign();
  editFile(config, (text) => JSON.stringify(JSON.parse(text), (key, value) => (key === 'antex' ? undefined : value)));
  const out = scratch();
  const run = (from, to) =>
    JSON.parse(
      phasecomb(['run', '--config', config, '--from', from, '--to', to, '--out', out, '--no-report', '--json']).stdout,
    ).days.map(({ status }) => status);
  const fixedOn = (day) => centerIn({ summary: summaryIn(join(out, day)) }, 'AC3').fixedArcs;

  run('2024-001', '2024-002');
  rmSync(join(out, '.phasecomb'), { recursive: true, force: true });
  expect(run('2024-001', '2024-003').slice(0, 2)).toEqual(['unchanged', 'unchanged']);
  expect(['2024-001', '2024-002', '2024-003'].map(fixedOn)).toEqual([0, 14, 14]);
});
