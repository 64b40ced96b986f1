import { execFileSync } from 'node:child_process';
import { ROOT } from './machine.js';

/** Tests run what users run, which is the build. PHASECOMB_BUILT says that it is up to date. */
export function setup() {
  if (process.env.PHASECOMB_BUILT) return;
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--noCheck'], { cwd: ROOT, stdio: 'inherit' });
  execFileSync('npm', ['run', '--silent', 'bundle'], { cwd: ROOT, stdio: 'inherit' });
}
