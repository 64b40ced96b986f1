import { groupBy } from '../../math/collections.js';
import type { LaneProduct } from '../../products/bias.js';
import { calendarText, fitted, linesToBytes, type Provenance } from '../text/columns.js';
import { fixed } from '../text/numbers.js';

/** Writes one day of widelane and narrowlane biases. The model has no sigmas, so they are written as zero. */
export function writeFcb({ day, records }: LaneProduct, provenance: Provenance): Buffer {
  const line = (text: string, label = 'COMMENT'): string => fitted(text, 60) + label;
  const lanes = groupBy(records, ({ lane }) => lane);
  return linesToBytes([
    line('  1.00    FCB DATA            M', 'VERSION / TYPE'),
    line(provenance.agency, 'ANALYSIS CENTER'),
    ...provenance.comments.map((comment) => line(comment)),
    line(`* ${calendarText({ day, seconds: 0 }, 6)}    86400.0`),
    ...(lanes.get('widelane') ?? []).map(({ satellite, cycles }) =>
      line(`WL  ${satellite}  2${fixed(cycles, 10, 3)}${fixed(0, 10, 3)}`),
    ),
    line('', 'END OF HEADER'),
    ...[...groupBy(lanes.get('narrowlane') ?? [], ({ start }) => start)].flatMap(([seconds, epoch]) => [
      `* ${calendarText({ day, seconds }, 6)}`,
      ...epoch.map(({ satellite, cycles }) => `P${satellite}${fixed(cycles, 26, 3)}${fixed(0, 30, 3)}`),
    ]),
  ]);
}
