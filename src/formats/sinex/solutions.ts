/** The blocks of SINEX that give the stations' positions. */
import { secondsFrom, type Day } from '../../gnss/time.js';
import { limit } from '../../limits.js';
import { getOrCreate } from '../../math/collections.js';
import { norm, vectorFrom } from '../../math/vector.js';
import type { Interval } from '../../products/bias.js';
import type { StationSolution } from '../../products/coordinates.js';
import type { Scanner } from '../text/scanner.js';
import { parseInterval, parseTimeTag } from '../text/sinex.js';

const SPAN = { site: [2, 5], point: [7, 8], solution: [10, 13], start: [17, 28], end: [30, 41] } as const;
const ESTIMATE = {
  type: [8, 13],
  site: [15, 18],
  point: [20, 21],
  solution: [23, 26],
  epoch: [28, 39],
  unit: [41, 44],
  value: [48, 68],
} as const;
const UNKNOWNS = ['STAX', 'STAY', 'STAZ', 'VELX', 'VELY', 'VELZ'];

export class SolutionReader {
  private readonly spans = new Map<string, Interval>();
  private readonly estimates = new Map<string, { site: string; seconds: number; values: number[] }>();

  constructor(
    private readonly scanner: Scanner,
    private readonly day: Day,
  ) {}

  readSpan(): void {
    const { scanner } = this;
    const interval = parseInterval(this.day, scanner.field(SPAN.start), scanner.field(SPAN.end));
    if (interval) this.spans.set(this.keyOf(SPAN), interval);
    else scanner.skip('unreadable span of a solution');
    limit('records', this.spans.size);
  }

  readEstimate(): void {
    const { scanner, estimates } = this;
    const place = UNKNOWNS.indexOf(scanner.field(ESTIMATE.type));
    if (place < 0) return;
    const site = scanner.field(ESTIMATE.site).toUpperCase();
    const estimate = getOrCreate(estimates, this.keyOf(ESTIMATE), () => ({
      site,
      seconds: NaN,
      values: [NaN, NaN, NaN, 0, 0, 0],
    }));
    limit('records', 3 * estimates.size);
    const epoch = parseTimeTag(scanner.field(ESTIMATE.epoch));
    if (epoch && place < 3) estimate.seconds = secondsFrom(this.day, epoch);
    // The unit also shows that the columns are in their places.
    const isInMeters = /^m(\/yr?)?$/i.test(scanner.field(ESTIMATE.unit));
    const [value, earlier] = [isInMeters ? scanner.number(ESTIMATE.value) : NaN, estimate.values[place]];
    if (earlier && earlier !== value) scanner.skip('a coordinate is repeated with another value');
    else estimate.values[place] = value;
    if (Number.isNaN(value)) scanner.skip('unreadable coordinate, or one that is not in meters');
  }

  finish(): StationSolution[] {
    return [...this.estimates].flatMap(([key, { site, seconds, values }]) => {
      const [position, metersPerYear] = [0, 3].map((first) => vectorFrom((i) => values[first + i]));
      const moves = norm(metersPerYear) !== 0;
      if (values.every(Number.isFinite) && !(moves && Number.isNaN(seconds)))
        return {
          site,
          position,
          ...(!Number.isNaN(seconds) && { seconds }),
          motion: moves ? { seconds, metersPerYear } : undefined,
          start: -Infinity,
          end: Infinity,
          ...this.spans.get(key),
        };
      this.scanner.note('station skipped: it lacks a coordinate', true);
      return [];
    });
  }

  private keyOf({ site, point, solution }: typeof SPAN | typeof ESTIMATE): string {
    return [site, point, solution].map((columns) => this.scanner.field(columns)).join();
  }
}
