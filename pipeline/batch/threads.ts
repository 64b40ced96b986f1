import type { Piscina } from 'piscina';
import { messageOf } from '../../src/errors.js';
import type { DraftFailure, DraftTask, Executor } from './draft.js';

export interface Pool {
  execute: Executor;
  close: () => Promise<void>;
}

/** Drafts days on worker threads, which are started only if there is work. */
export function threadPool(threads: number): Pool {
  let pool: Promise<Piscina<DraftTask, DraftFailure | undefined>> | undefined;
  return {
    async execute(task) {
      pool ??= import('piscina').then(
        ({ Piscina }) =>
          new Piscina({
            filename: new URL('./draft.js', import.meta.url).href,
            name: 'makeDraft',
            minThreads: 0,
            maxThreads: threads,
            idleTimeout: 10_000,
          }),
      );
      return (await pool).run(task).catch(crashOf);
    },
    close: async () => (await pool)?.destroy(),
  };
}

/** A crash costs its day, like any other failure. */
export const crashOf = (error: unknown): DraftFailure => ({
  error: {
    code: 'crashed',
    problem: `the combination crashed (${messageOf(error)})`,
    details: { hint: '`phasecomb combine` on that day shows where.' },
  },
  findings: [],
});
