import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { antennasOf } from '../../src/simulation/models.js';
import { designCenters } from '../../src/simulation/simulate.js';
import { ROOT } from '../support/machine.js';
import { DAY, simulated } from '../support/scenarios.js';

function fingerprint(values) {
  const [hash, seen] = [createHash('sha256'), new Set()];
  const add = (value) => {
    if (typeof value !== 'object' || value === null) hash.update(`${value} `);
    else if (seen.has(value) || !seen.add(value)) return;
    else if (ArrayBuffer.isView(value)) hash.update(value);
    else for (const entry of value.entries?.() ?? Object.entries(value)) entry.forEach(add);
  };
  add(values);
  return hash.digest('hex');
}

test('no stage changes an argument', async () => {
  const [called, changing] = [new Set(), new Set()];
  const watched =
    (name, stage) =>
    (...args) => {
      const before = fingerprint(args);
      const result = stage(...args);
      called.add(name);
      if (fingerprint(args) !== before) changing.add(name);
      return result;
    };
  const centers = designCenters([5, 6, 8], [300]).map((design, i) => ({
    ...design,
    models: [['slow-yaw', 'iir-axes'], ['long-yaw', 'other-antennas'], ['offsets-in-biases']][i],
  }));
  const faults = [
    { kind: 'whole-jump', center: 'AC1' },
    { kind: 'outliers', center: 'AC2' },
  ];
  const day = simulated({ centers, faults, groups: ['GPS', 'Galileo'], satellitesPerGroup: 8, allSignals: true });
  day.centers[2].referenceCodes = { E: ['C1X', 'C5X'] };

  vi.resetModules();
  for (const file of readdirSync(`${ROOT}stages`, { recursive: true }).filter((name) =>
    /^(?!data|acquire).*\.ts$/.test(name),
  ))
    vi.doMock(`${ROOT}stages/${file}`, async (original) =>
      Object.fromEntries(
        Object.entries(await original()).map(([name, value]) => [
          name,
          typeof value === 'function' ? watched(name, value) : value,
        ]),
      ),
    );
  // By its full path this is the source, whose imports can be mocked, and not the build.
  const api = await import(`${ROOT}pipeline/index.ts`);
  const inputs = { day: DAY, centers: day.centers, antennas: [antennasOf(day.truth)], referenceClock: day.ideal.clock };
  api.combine(inputs);
  api.combine(inputs, { clockCenter: 'AC1' });
  api.compare(inputs);

  expect([...called]).toEqual(
    expect.arrayContaining(['unifyAttitude', 'toReferenceCodes', 'assemble', 'comparePairs']),
  );
  expect([...changing]).toEqual([]);
});
