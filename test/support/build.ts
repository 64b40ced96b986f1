import { execFileSync } from 'node:child_process';
import { ROOT } from './machine.js';

/** The command's tests run what users run, which is the build. */
export function setup() {
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--noCheck'], { cwd: ROOT, stdio: 'inherit' });
  execFileSync('npm', ['run', '--silent', 'bundle'], { cwd: ROOT, stdio: 'inherit' });
}
