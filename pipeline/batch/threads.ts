import type { Piscina } from 'piscina';
import { messageOf } from '../../src/errors.js';
import type { DraftFailure, DraftTask, Executor } from './draft.js';

/** Left to itself, each thread lets its garbage grow to a share of the whole machine. */
const MEMORY = { maxYoungGenerationSizeMb: 24, maxOldGenerationSizeMb: 1024 };

export interface Threads<Task, Result> {
  run: (task: Task) => Promise<Result>;
  close: () => Promise<void>;
}

/** Runs a function of a module of this folder on worker threads, which are started only if there is work. The bundle must list that module. */
export function threadsFor<Task, Result>(module: string, name: string, count: number): Threads<Task, Result> {
  let pool: Promise<Piscina<Task, Result>> | undefined;
  return {
    async run(task) {
      const filename = new URL(`./${module}.js`, import.meta.url).href;
      pool ??= import('piscina').then(
        ({ Piscina }) =>
          new Piscina({
            filename,
            name,
            minThreads: 0,
            maxThreads: count,
            idleTimeout: 10_000,
            resourceLimits: MEMORY,
          }),
      );
      return (await pool).run(task);
    },
    close: async () => (await pool)?.destroy(),
  };
}

export interface Pool {
  execute: Executor;
  close: () => Promise<void>;
}

/** Drafts days side by side. */
export function threadPool(count: number): Pool {
  const { run, close } = threadsFor<DraftTask, DraftFailure | undefined>('draft', 'makeDraft', count);
  return { execute: (task) => run(task).catch(crashOf), close };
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
