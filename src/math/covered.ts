/** Inserting into one long list would take quadratic time, so the list is cut into blocks of at most this many. */
const BLOCK_SIZE = 512;

interface Interval {
  start: number;
  end: number;
}

/** The first index for which `isBeyond` holds, where it does for all after that. */
function firstBeyond<T>(items: readonly T[], isBeyond: (item: T) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isBeyond(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Intervals of a line that do not overlap, added in any order. */
export class Covered {
  private readonly blocks: Interval[][] = [];

  /** False, and nothing is added, if it overlaps an earlier one. */
  add(interval: Interval): boolean {
    const { blocks } = this;
    const endsLater = ({ end }: Interval): boolean => end > interval.start;
    if (blocks.length === 0) return blocks.push([interval]) > 0;
    const index = Math.min(
      blocks.length - 1,
      firstBeyond(blocks, (intervals) => endsLater(intervals[intervals.length - 1])),
    );
    const block = blocks[index];
    const at = firstBeyond(block, endsLater);
    if (at < block.length && block[at].start < interval.end) return false;
    block.splice(at, 0, interval);
    if (block.length > BLOCK_SIZE) blocks.splice(index + 1, 0, block.splice(BLOCK_SIZE / 2));
    return true;
  }
}
