import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { messageOf, PhasecombError, systemCodeOf } from '../../src/errors.js';
import { formatDay } from '../../src/gnss/time.js';
import { sha256 } from '../../src/storage/files.js';
import { crashOf, type Pool } from './draft-pool.js';
import type { DraftFailure, DraftTask, Executor } from './draft.js';

const NAME = 'phasecomb';
/** A worker renews its hold on a day all the time; once it has not for this long, another takes the day. */
const HOLD_MS = 10_000;
const MAX_TAKEOVERS = 3;
const POLL_MS = 500;
/** A run that waited for Redis any longer would keep the later ones out of the folder. */
const MAX_DOWN_MS = 120_000;
const KEEP_RESULTS = { age: 86_400 };

type Result = DraftFailure | null | undefined;

/** The two packages are optional, and the address may hold a password, so no message repeats it. */
async function connect(
  address: string,
  onError: (message: string) => void,
): Promise<{ bull: typeof import('bullmq'); connection: Redis }> {
  if (!/^rediss?:\/\//.test(address) || !URL.canParse(address))
    throw new PhasecombError('usage', 'the queue is no redis:// or rediss:// address');
  const [bull, { Redis }] = await Promise.all([import('bullmq'), import('ioredis')]).catch((error: unknown) => {
    if (!systemCodeOf(error)?.endsWith('MODULE_NOT_FOUND')) throw error;
    throw new PhasecombError('queue', 'the queue needs two more packages', {
      hint: 'Install bullmq and ioredis beside phasecomb.',
    });
  });
  const connection = new Redis(address, { lazyConnect: true, maxRetriesPerRequest: null });
  try {
    // The first error tells the cause, where `connect` only says that the connection closed.
    await new Promise((resolve, reject) => {
      connection.on('error', reject).connect().then(resolve, reject);
    });
  } catch (error) {
    connection.disconnect();
    throw new PhasecombError('queue', `no Redis answers at ${new URL(address).host} (${messageOf(error)})`, {
      hint: 'Check the address and the password.',
    });
  }
  connection.on('error', (error) => {
    onError(`Redis: ${messageOf(error)}`);
  });
  return { bull, connection };
}

/** Drafts days on whichever workers listen to the queue. */
export async function queuePool(address: string, warn: (message: string) => void, signal?: AbortSignal): Promise<Pool> {
  const { bull, connection } = await connect(address, warn);
  const queue = new bull.Queue<DraftTask, Result>(NAME, { connection }).on('error', () => undefined);
  let downSince: number | undefined;
  connection.on('close', () => (downSince ??= Date.now())).on('ready', () => (downSince = undefined));
  const watchdog = async (): Promise<never> => {
    while (downSince === undefined || Date.now() - downSince < MAX_DOWN_MS)
      await sleep(POLL_MS, undefined, { ref: false, signal });
    throw new Error(`Redis has not answered for ${MAX_DOWN_MS / 1000} s`);
  };
  const givenUp = watchdog();
  givenUp.catch(() => undefined);
  if ((await queue.getWorkersCount()) === 0) warn('no worker is listening yet; start one with `phasecomb worker`');
  /** It asks after the job instead of waiting for an event, which a Redis that has lost the job would never send. */
  const resultOf = async (task: DraftTask): Promise<Result> => {
    // A run that follows a killed one joins the jobs that are still under way, instead of racing them.
    const jobId = sha256(JSON.stringify({ ...task, created: undefined }));
    const add = (): Promise<unknown> =>
      queue.add('day', task, { jobId, removeOnComplete: KEEP_RESULTS, removeOnFail: KEEP_RESULTS });
    if ((await queue.getJob(jobId))?.finishedOn) await queue.remove(jobId);
    await add();
    for (;;) {
      await sleep(POLL_MS);
      const job = await queue.getJob(jobId);
      if (job?.finishedOn) return (await job.isFailed()) ? crashOf(job.failedReason) : job.returnvalue;
      if (job) continue;
      warn(`Redis has lost the job of ${formatDay(task.day)}, so it is queued again`);
      await add();
    }
  };
  const failure = (error: unknown): DraftFailure => ({
    error: { code: 'queue', problem: messageOf(error), details: {} },
    findings: [],
  });
  return {
    execute: async (task) => (await Promise.race([resultOf(task), givenUp]).catch(failure)) ?? undefined,
    async close() {
      connection.disconnect();
      await queue.close().catch(() => undefined);
    },
  };
}

/** Takes days from the queue until the returned function is called, which lets the current ones finish. */
export async function serveQueue(
  address: string,
  execute: Executor,
  concurrency: number,
  warn: (message: string) => void,
): Promise<() => Promise<void>> {
  const { bull, connection } = await connect(address, warn);
  const options = {
    connection,
    concurrency,
    lockDuration: HOLD_MS,
    stalledInterval: HOLD_MS / 4,
    maxStalledCount: MAX_TAKEOVERS,
  };
  const worker = new bull.Worker<DraftTask, Result>(NAME, ({ data }) => execute(data), options);
  worker.on('error', (error) => {
    warn(messageOf(error));
  });
  await worker.waitUntilReady();
  return async () => {
    await worker.close();
    connection.disconnect();
  };
}
