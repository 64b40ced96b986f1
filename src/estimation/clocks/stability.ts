import { hadamardDeviation, median } from '../../math/statistics.js';

/** The Hadamard deviation, median over the clocks, at each of these averaging times that their sampling allows. */
export const stabilityOf = (
  clocks: readonly Float64Array[],
  intervalSeconds: number,
  tausSeconds: readonly number[],
): { tauSeconds: number; deviation: number }[] =>
  tausSeconds
    .filter((tauSeconds) => tauSeconds % intervalSeconds === 0)
    .flatMap((tauSeconds) => {
      const deviation = median(
        clocks.map((clock) => hadamardDeviation(clock, tauSeconds / intervalSeconds, tauSeconds)),
      );
      return deviation > 0 ? [{ tauSeconds, deviation: Number(deviation.toPrecision(3)) }] : [];
    });
