/** Figures over many stations and days. */
import { type Group, GROUPS } from '../../gnss/satellites.js';
import { type Day, parseDay } from '../../gnss/time.js';
import { groupBy, sumBy } from '../../math/collections.js';
import { fitLine, mean, rms, signTest } from '../../math/statistics.js';
import { dot, plus, type Vector, vectorFrom } from '../../math/vector.js';
import { figure } from '../../results/figure.js';
import type {
  PairedComparison,
  PairedFit,
  PooledValidation,
  ProductRates,
  Repeatability,
  Validation,
} from '../../results/validation.js';
import { siteAt } from '../model/site.js';

/** Plate motion is up to 8 mm in a month, so over a longer span a line is taken out of the positions. */
const TREND_DAYS = 30;

function pooledFit(fits: readonly PairedFit[]): PairedFit {
  const samples = sumBy(fits, (fit) => fit.samples);
  const over = (key: 'productMm' | 'combinedMm'): number =>
    figure(Math.sqrt(sumBy(fits, (fit) => fit.samples * fit[key] ** 2) / samples), 1, 3) ?? NaN;
  return { samples, productMm: over('productMm'), combinedMm: over('combinedMm') };
}

/** One comparison for each group and product. A station or a satellite may come many times. */
export function poolPaired(
  parts: readonly Pick<PairedComparison, 'product' | 'group' | 'byStation' | 'bySatellite'>[],
): PairedComparison[] {
  const worst = ({ productMm, combinedMm }: PairedFit): number => Math.max(productMm, combinedMm);
  return Array.from(groupBy(parts, ({ group, product }) => `${group} ${product}`).values(), (rows) => {
    const byStation = Array.from(
      groupBy(
        rows.flatMap((row) => row.byStation),
        ({ station }) => station,
      ),
      ([station, fits]) => ({ station, ...pooledFit(fits) }),
    );
    const bySatellite = Array.from(
      groupBy(
        rows.flatMap((row) => row.bySatellite),
        ({ satellite }) => satellite,
      ),
      ([satellite, fits]) => ({ satellite, ...pooledFit(fits) }),
    ).sort((a, b) => worst(b) - worst(a));
    const combinedBetter = byStation.filter((fit) => fit.combinedMm < fit.productMm).length;
    const productBetter = byStation.filter((fit) => fit.productMm < fit.combinedMm).length;
    return {
      product: rows[0].product,
      group: rows[0].group,
      stations: byStation.length,
      combinedBetter,
      productBetter,
      pValue: Number(signTest(combinedBetter, productBetter).toPrecision(3)),
      ...pooledFit(byStation),
      byStation,
      bySatellite,
    };
  }).sort(byGroup);
}

const byGroup = (a: { group: Group }, b: { group: Group }): number => GROUPS.indexOf(a.group) - GROUPS.indexOf(b.group);

export const pooledPartOf = ({ products, paired }: Validation): PooledValidation => ({
  paired,
  rates: products.flatMap(({ product, rates }) =>
    rates.map(({ group, arcs, widelaneFixed, narrowlaneFixed }) => ({
      product,
      group,
      arcs,
      widelaneFixed,
      narrowlaneFixed,
    })),
  ),
});

export function poolDays(days: readonly PooledValidation[]): PooledValidation {
  const rates = Array.from(
    groupBy(
      days.flatMap((day) => day.rates),
      ({ group, product }) => `${group} ${product}`,
    ).values(),
    (rows): ProductRates => {
      const arcs = sumBy(rows, (row) => row.arcs);
      const share = (key: 'widelaneFixed' | 'narrowlaneFixed'): number | undefined =>
        figure(sumBy(rows, (row) => Math.round(row.arcs * (row[key] ?? 0))) / arcs, 1, 4);
      return { ...rows[0], arcs, widelaneFixed: share('widelaneFixed'), narrowlaneFixed: share('narrowlaneFixed') };
    },
  );
  return { rates: rates.sort(byGroup), paired: poolPaired(days.flatMap((day) => day.paired)) };
}

/** For the stations that have a position on two days or more. */
export function repeatabilityOf(days: readonly Pick<Validation, 'day' | 'products'>[]): Repeatability[] {
  const positions = days.flatMap(({ day, products }) =>
    products.flatMap(({ product, stations }) =>
      stations.flatMap(({ station, position }) =>
        position ? { product, station, day: parseDay(day), position: vectorFrom((axis) => position[axis]) } : [],
      ),
    ),
  );
  return [...groupBy(positions, ({ product }) => product)].flatMap(([product, ofProduct]) => {
    const stations = [...groupBy(ofProduct, ({ station }) => station)]
      .filter(([, series]) => series.length > 1)
      .map(([station, series]) => ({ station, days: series.length, scatterMm: scatterOf(series) }));
    const scatterMm = [0, 1, 2].map(
      (axis) => figure(rms(Float64Array.from(stations, (row) => row.scatterMm[axis])), 1, 2) ?? NaN,
    );
    return stations.length > 0 ? { product, scatterMm, stations } : [];
  });
}

function scatterOf(series: readonly { day: Day; position: Vector }[]): number[] {
  const [start] = series;
  const times = Float64Array.from(series, ({ day }) => day - start.day);
  const hasTrend = series.length > 2 && times[times.length - 1] > TREND_DAYS;
  return siteAt(start.position).axes.map((axis) => {
    const meters = Float64Array.from(series, ({ position }) => dot(axis, plus(position, start.position, -1)));
    const { offset, slope } = hasTrend ? fitLine(times, meters) : { offset: mean(meters), slope: 0 };
    const squares = sumBy(meters.keys(), (i) => (meters[i] - offset - slope * times[i]) ** 2);
    return figure(Math.sqrt(squares / (series.length - (hasTrend ? 2 : 1))), 1e3, 2) ?? NaN;
  });
}
