/** Runs so many pieces of work at once. Of those that wait, the one of the lowest rank is next. */
export function rankedLimit(count: number): <T>(rank: number, work: () => Promise<T>) => Promise<T> {
  const waiting: { rank: number; start: () => void }[] = [];
  let free = count;
  return async (rank, work) => {
    if (free > 0) free--;
    else
      await new Promise<void>((start) => {
        waiting.splice(waiting.findLastIndex((other) => other.rank <= rank) + 1, 0, { rank, start });
      });
    try {
      return await work();
    } finally {
      const next = waiting.shift();
      if (next) next.start();
      else free++;
    }
  };
}
