import { expect, test } from 'vitest';
import { receiverGroupOf } from '../../../src/biases/receiver-groups.js';

const members = [
  ['AAAA', 'G', '@MP0', 'JAVAD DELTA'],
  ['BBBB00DEU', 'G', '@MP1', 'JAVAD DELTA'],
  ['CCCC', '', '@MP1TRI', 'TRIMBLE NETR9'],
  ['DDDD', 'G', '@SEPT', 'SEPT POLARX5'],
].map(([station, system, group, receiver]) => ({ station, system, group, receiver }));

test.each([
  ['AAAA00FRA', 'JAVAD DELTA', 'G', '@MP0'],
  ['BBBB00DEU', 'JAVAD DELTA', 'G', '@MP1'],
  ['BBBB00DEU', 'JAVAD DELTA', 'E', undefined],
  ['NEW1', 'JAVAD DELTA', 'G', undefined],
  ['AAAA', 'TRIMBLE NETR9', 'E', '@MP1TRI'],
  ['NEW1', 'TRIMBLE ALLOY', 'G', undefined],
  ['NEW1', 'SEPT ASTERX4', 'G', '@SEPT'],
  ['NEW1', undefined, 'G', undefined],
])('%s with %s is in system %s of the group %s', (station, receiver, system, group) => {
  expect(receiverGroupOf(members, { station, receiver }, system)).toBe(group);
});
