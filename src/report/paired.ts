/** The combination against each center, on a day or over several. */
import { groupBy, sortedUnique } from '../math/collections.js';
import { COMBINED } from '../products/combined.js';
import type {
  PairedComparison,
  PooledValidation,
  ProductRates,
  PublishedValidation,
  RangeValidation,
  Validation,
} from '../results/validation.js';
import { type Cell, numberColumn, shareColumn, textColumn, titled, type TitledTable } from './table.js';

/** The sign test's level, for each comparison by itself. */
const SIGNIFICANCE = 0.05;
const WORST_SATELLITES = 3;

const NAMES = [textColumn('group'), textColumn('product', 'center')];
const FIT = [numberColumn('productMm', 'center mm', 2), numberColumn('combinedMm', 'combined mm', 2)];
const SAMPLES = numberColumn('samples', 'samples', 0);

const betterOf = ({ pValue, combinedBetter, productBetter, product }: PairedComparison): string =>
  pValue > SIGNIFICANCE ? 'not significant' : combinedBetter > productBetter ? COMBINED : product;

const groupTable = (paired: readonly PairedComparison[]): TitledTable[] =>
  titled(
    'The combination against each center',
    `The RMS of the phase residuals at the zenith, with the same samples, weights and fixed arcs. p is of the exact two-sided sign test over the stations; up to ${SIGNIFICANCE} is significant, which takes six stations at least. Each center is tried as its users get it, so an antenna convention that it does not declare counts against it.`,
    paired,
    [
      ...NAMES,
      ...FIT,
      numberColumn('stations', 'stations', 0),
      numberColumn('combinedBetter', 'combined better', 0),
      { title: 'p', decimals: 0, cell: ({ pValue }) => (pValue < 0.001 ? pValue.toExponential(0) : pValue.toFixed(3)) },
      { title: 'better', cell: betterOf },
    ],
  );

const satelliteTable = (paired: readonly PairedComparison[]): TitledTable[] =>
  titled(
    'The worst satellites of each comparison',
    'By the larger of the two RMS, over all stations.',
    paired.flatMap(({ group, product, bySatellite }) =>
      bySatellite.slice(0, WORST_SATELLITES).map((fit) => ({ group, product, ...fit })),
    ),
    [...NAMES, textColumn('satellite'), ...FIT, SAMPLES],
  );

const stationTables = (paired: readonly PairedComparison[]): TitledTable[] =>
  [...groupBy(paired, ({ group }) => group)].flatMap(([group, rows]) =>
    titled(
      `${group} at each station`,
      "The center's RMS / the combination's, in mm. A star marks where the center fits better.",
      sortedUnique(rows.flatMap(({ byStation }) => byStation.map(({ station }) => station))),
      [
        { title: 'station', cell: (station) => station },
        ...rows.map(({ product, byStation }) => ({
          title: product,
          cell: (station: string) => {
            const fit = byStation.find((row) => row.station === station);
            return (
              fit &&
              `${fit.productMm.toFixed(2)} / ${fit.combinedMm.toFixed(2)}${fit.productMm < fit.combinedMm ? ' *' : ''}`
            );
          },
        })),
      ],
    ),
  );

export const pairedTables = (paired: readonly PairedComparison[]): TitledTable[] => [
  ...groupTable(paired),
  ...satelliteTable(paired),
  ...stationTables(paired),
];

const ratesTable = (rates: readonly ProductRates[]): TitledTable[] =>
  titled('Ambiguities', 'In % of the arcs of 30 min or more that all products share.', rates, [
    textColumn('group'),
    textColumn('product'),
    numberColumn('arcs', 'arcs', 0),
    { ...shareColumn('widelaneFixed', 'WL fixed'), decimals: 1 },
    { ...shareColumn('narrowlaneFixed', 'NL fixed'), decimals: 1 },
  ]);

export const pooledTables = ({ rates, paired }: PooledValidation): TitledTable[] => [
  ...groupTable(paired),
  ...ratesTable(rates),
  ...satelliteTable(paired),
];

export const rangeTables = (range: RangeValidation): TitledTable[] => [
  ...titled(
    `Days from ${range.from} to ${range.to}`,
    'The tables below are of all validated days together.',
    range.days,
    [
      textColumn('day'),
      {
        title: 'stations',
        decimals: 0,
        cell: ({ products }) => Math.max(0, ...products.map(({ stations }) => stations.length)),
      },
      {
        title: 'tried',
        cell: ({ error, revision }) =>
          error ? `failed: ${error}` : revision ? `revision ${revision}` : 'a new combination',
      },
    ],
  ),
  ...pooledTables(range),
  ...stationTables(range.paired),
  ...titled(
    'Repeatability of the daily positions',
    'Standard deviations in mm, and last their RMS over the stations.',
    [
      ...range.repeatability
        .flatMap(({ product, stations }) => stations.map((row) => ({ product, ...row })))
        .sort((a, b) => Number(a.station > b.station) - Number(a.station < b.station)),
      ...range.repeatability.map(({ product, scatterMm }) => ({ product, scatterMm, station: 'RMS', days: undefined })),
    ],
    [
      textColumn('station'),
      textColumn('product'),
      numberColumn('days', 'days', 0),
      ...['north', 'east', 'up'].map((title, axis) => ({
        title,
        decimals: 1,
        cell: (row: { scatterMm: number[] }) => row.scatterMm[axis],
      })),
    ],
  ),
];

/** Which days the stations' figures are of. */
export const validatedDaysText = ({ days, superseded }: PublishedValidation): string =>
  [
    ...(days.length > 0
      ? [
          `Validated as published: ${days.length > 7 ? `${days.length} days from ${days[0]} to ${days[days.length - 1]}` : days.join(', ')}.`,
        ]
      : []),
    ...(superseded.length > 0 ? [`Revised since their validation, and not counted: ${superseded.join(', ')}.`] : []),
  ].join(' ');

/** A row for each day, product, station and group. */
export const validationRows = (days: readonly Validation[]): Record<string, Cell>[] =>
  days.flatMap(({ day, revision, products, paired }) =>
    products.flatMap(({ product, stations }) =>
      stations.flatMap(({ station, position, floatMm, fixedMm, rates }) =>
        (rates.length > 0 ? rates : [undefined]).map((ofGroup) => {
          const fit = paired
            .find((row) => row.product === product && row.group === ofGroup?.group)
            ?.byStation.find((row) => row.station === station);
          const named = (names: string, values?: number[]): Record<string, Cell> =>
            Object.fromEntries(names.split(' ').map((name, axis) => [name, values?.[axis]]));
          return {
            day,
            revision,
            product,
            station,
            group: ofGroup?.group,
            arcs: ofGroup?.arcs,
            widelaneFixed: ofGroup?.widelaneFixed,
            narrowlaneFixed: ofGroup?.narrowlaneFixed,
            samples: fit?.samples,
            productMm: fit?.productMm,
            combinedMm: fit?.combinedMm,
            ...named('xMeters yMeters zMeters', position),
            ...named('floatNorthMm floatEastMm floatUpMm', floatMm),
            ...named('fixedNorthMm fixedEastMm fixedUpMm', fixedMm),
          };
        }),
      ),
    ),
  );
