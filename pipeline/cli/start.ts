#!/usr/bin/env node
/**
 * Runs the bundled command line from the bytecode that the build has stored, which saves a quarter of the start. Another
 * version of Node.js refuses that bytecode, and compiles the text.
 */
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';

const filename = fileURLToPath(new URL('command.js', import.meta.url));
const source = readFileSync(filename);
// The engine itself would take the bytecode of any text that has the same length.
const bytecode = `${filename}.${createHash('sha256').update(source).digest('hex').slice(0, 16)}`;
const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
const script = new Script(source.toString('latin1'), { filename, cachedData });
const command = script.runInThisContext() as (require: NodeJS.Require, url: string) => void;
command(createRequire(import.meta.url), import.meta.url);
