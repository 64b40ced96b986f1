/** Days as `monitor` keeps them, drawn from an error model with no combination behind them. */
import { parseDay } from '../../src/gnss/time.js';
import { blankDigest } from '../../src/results/digest.js';

export const FIRST_DAY = parseDay('2024-001');
const SATELLITES = Array.from({ length: 32 }, (_, i) => `G${String(i + 1).padStart(2, '0')}`);

/**
 * A center's log error scatters by `scatter` about its level, with a correlation of 0.3 from day to day. One day in 30 is
 * three times as far off, and all centers share a further 10 %. `factor(center, day)` scales an error, and `edit` changes a day.
 */
export function digests({ seed = 1, days = 60, centers = 3, scatter = 0.1, factor = () => 1, edit = () => undefined }) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  const uniform = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return ((state >>> 0) + 0.5) / 2 ** 32;
  };
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  const logs = Array(centers).fill(0);
  return Array.from({ length: days }, (_, t) => {
    const common = 0.1 * normal();
    const errors = logs.map((previous, i) => {
      logs[i] = 0.3 * previous + 0.954 * scatter * normal();
      return (6 + i) * factor(i, t) * Math.exp(common + logs[i] * (uniform() < 1 / 30 ? 3 : 1));
    });
    const group = {
      group: 'GPS',
      weightsFrom: centers > 2 ? 'differences' : 'equal',
      satellites: SATELLITES,
      blocks: SATELLITES.map((_, i) => (i % 2 ? 'IIF' : 'III')),
      fixable: 32 - Number(uniform() < 0.3),
      continuous: 31 - Math.floor(3 * uniform()),
      disputes: [],
      centers: errors.map((ps, i) => ({
        center: `AC${i + 1}`,
        role: 'integer',
        clockWeight: 1 / centers,
        clockSigmaPs: centers > 2 ? ps : Math.hypot(...errors) / Math.SQRT2,
        fixedShare: 1,
        satelliteScatterPs: new Float32Array(32).fill(ps),
      })),
    };
    const digest = { ...blankDigest(FIRST_DAY + t, 'published'), revision: 1, groups: [group] };
    edit(digest, t);
    return digest;
  });
}
