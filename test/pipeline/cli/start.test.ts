import { spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { editFile } from '../../support/campaigns.js';
import { ROOT } from '../../support/machine.js';
import { scratch } from '../../support/scenarios.js';

test('stored bytecode never stands in for another text of the same length', () => {
  const folder = scratch();
  for (const path of ['dist/bin', 'package.json']) cpSync(join(ROOT, path), join(folder, path), { recursive: true });
  editFile(join(folder, 'dist/bin/command.js'), (text) => text.replace('a day of six centers', 'a day of ten centers'));
  const { stdout } = spawnSync(process.execPath, [join(folder, 'dist/bin/main.js'), '--help'], { encoding: 'utf8' });
  expect(stdout).toContain('a day of ten centers');
});
