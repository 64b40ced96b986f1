import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { promisify } from 'node:util';
import type { Day } from '../../src/gnss/time.js';
import { namesIn } from '../../src/storage/files.js';
import { isWriteFailure, remove, replaceFile } from '../../src/storage/write.js';
import type { Campaign } from '../campaign/schema.js';
import type { Manifest } from './manifest.js';
import { ProductFolder } from './product-folder.js';

const TIMEOUT_SECONDS = 600;
const MARKER_ENDING = '.unannounced';

/** Calls the campaign's command for each new revision. A call that fails, or that a kill prevents, is made by the next run. */
export class Announcer {
  constructor(
    private readonly folder: ProductFolder,
    private readonly campaign: Campaign,
    private readonly warn: (message: string) => void,
  ) {}

  async expect(day: Day): Promise<void> {
    if (this.campaign.settings.publish.command) await replaceFile(markerOf(this.folder, day), '');
  }

  async catchUp(): Promise<void> {
    if (!(await namesIn(this.folder.stateFolder)).some((name) => name.endsWith(MARKER_ENDING))) return;
    for (const day of await this.folder.days()) {
      const manifest = isUnannounced(this.folder, day) ? await this.folder.open(day) : undefined;
      if (manifest) await this.announce(day, manifest);
    }
  }

  async announce(day: Day, manifest: Manifest): Promise<void> {
    const { command } = this.campaign.settings.publish;
    if (!command) return;
    try {
      await promisify(execFile)(command[0], [...command.slice(1), ...this.folder.pathsOf(day, manifest)], {
        cwd: this.campaign.folder,
        env: { ...process.env, PHASECOMB_DAY: manifest.day, PHASECOMB_REVISION: String(manifest.revision) },
        timeout: 1000 * TIMEOUT_SECONDS,
        maxBuffer: 2 ** 26,
      });
      await remove(markerOf(this.folder, day));
    } catch (error) {
      if (isWriteFailure(error)) {
        this.warn(`${manifest.day} is announced, but the next run will announce it again: ${error.message}`);
        return;
      }
      // Its first line repeats all arguments, which may hold a secret.
      const { code, signal, stderr = '' } = error as { code?: number | string; signal?: string; stderr?: string };
      const cause = [String(code ?? signal), stderr.trim().split('\n').at(-1)].filter(Boolean).join(': ');
      this.warn(`${manifest.day} is published, but ${command[0]} failed (${cause}). The next run calls it again.`);
    }
  }
}

const markerOf = (folder: ProductFolder, day: Day): string => folder.draftFolderOf(day) + MARKER_ENDING;

export const isUnannounced = (folder: ProductFolder, day: Day): boolean => existsSync(markerOf(folder, day));
