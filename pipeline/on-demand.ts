/** The simulator and the streams' code are loaded at the first call, which keeps the library's import quick. */

function onDemand<F extends (...args: never[]) => Promise<unknown>>(load: () => Promise<F>): F {
  return (async (...args) => (await load())(...args)) as F;
}

export const convert = onDemand(async () => (await import('./tools/convert.js')).convert);
export const demo = onDemand(async () => (await import('./tools/demo.js')).demo);
export const inspect = onDemand(async () => (await import('./tools/inspect.js')).inspect);
export const simulate = onDemand(async () => (await import('./tools/simulate-centers.js')).simulate);
export const stream = onDemand(async () => (await import('./stream/stream.js')).stream);
