#!/usr/bin/env node
/** Runs the bundled command line. That is CommonJS, so that a package is loaded only by the command that needs it. */
import { createRequire } from 'node:module';

createRequire(import.meta.url)('./command.cjs');
