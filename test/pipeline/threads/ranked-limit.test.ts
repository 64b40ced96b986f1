import { expect, test } from 'vitest';
import { rankedLimit } from '../../../pipeline/threads/ranked-limit.js';

test('work that waits starts by its rank, two at a time, also after a failure', async () => {
  const inTurn = rankedLimit(2);
  const started = [];
  let [running, most] = [0, 0];
  const work = (name) => async () => {
    started.push(name);
    most = Math.max(most, ++running);
    await new Promise(setImmediate);
    running--;
    if (name === 'b') throw new Error(name);
  };
  const ranks = { a: 5, b: 6, c: 9, d: 7, e: 7, f: 1 };
  const results = await Promise.allSettled(Object.entries(ranks).map(([name, rank]) => inTurn(rank, work(name))));
  await Promise.all(['g', 'h'].map((name) => inTurn(0, work(name))));
  expect([started.join(''), most, results[1].status]).toEqual(['abfdecgh', 2, 'rejected']);
});
