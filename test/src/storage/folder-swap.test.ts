import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { swapIn } from '../../../src/storage/folder-swap.js';
import { scratch } from '../../support/scenarios.js';

const ours = (name) => name.startsWith('our');
const contents = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
const FAILING = [
  { name: 'our.a', bytes: 'new' },
  { name: 'no/such/folder', bytes: 'new' },
];

async function withEarlierSet() {
  const out = scratch();
  const folder = join(out, 'day');
  await swapIn(
    folder,
    [
      { name: 'our.a', bytes: 'old' },
      { name: 'our.b', bytes: 'old' },
    ],
    ours,
  );
  writeFileSync(join(folder, 'notes.txt'), 'mine');
  return { out, folder, before: contents(folder) };
}

test("a new set replaces the whole earlier one, and keeps the user's files", async () => {
  const { out, folder } = await withEarlierSet();
  await swapIn(folder, [{ name: 'our.a', bytes: 'new' }], ours);
  expect(contents(folder)).toEqual({ 'our.a': 'new', 'notes.txt': 'mine' });
  expect(readdirSync(out)).toEqual(['day']);
});

test('a failure leaves the earlier set, and nothing else', async () => {
  const { out, folder, before } = await withEarlierSet();
  await expect(swapIn(folder, FAILING, ours)).rejects.toMatchObject({ code: 'write-failed' });
  expect(contents(folder)).toEqual(before);
  expect(readdirSync(out)).toEqual(['day']);
});

test('what a run killed in the middle of the swap left is put back and cleared up', async () => {
  const { out, folder, before } = await withEarlierSet();
  renameSync(folder, join(out, '.day.old'));
  mkdirSync(join(out, '.day.new-99999999'));
  await expect(swapIn(folder, FAILING, ours)).rejects.toThrow();
  expect(contents(folder)).toEqual(before);
  expect(readdirSync(out)).toEqual(['day']);
});
