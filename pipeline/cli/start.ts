#!/usr/bin/env node
/**
 * Runs the bundled command line from the bytecode that the build has stored, which saves a quarter of the start. Another
 * version of Node.js refuses that bytecode, and compiles the text.
 */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';

const filename = fileURLToPath(new URL('command.js', import.meta.url));
const script = new Script(readFileSync(filename, 'latin1'), {
  filename,
  cachedData: readFileSync(`${filename}.bytecode`),
});
const command = script.runInThisContext() as (require: NodeJS.Require, url: string) => void;
command(createRequire(import.meta.url), import.meta.url);
