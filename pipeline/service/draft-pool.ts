import { messageOf } from '../../src/errors.js';
import { threadsFor } from '../threads/pool.js';
import type { DraftFailure, DraftTask, Executor } from './draft.js';

export interface Pool {
  execute: Executor;
  close: () => Promise<void>;
}

/** Drafts days side by side, the earliest first: no day can be published before the one before it. */
export function threadPool(count: number, signal?: AbortSignal): Pool {
  const { run, close } = threadsFor<DraftTask, DraftFailure | undefined>('service/draft', 'makeDraft', count, signal);
  return { execute: (task) => run(task, task.day).catch(crashOf), close };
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
