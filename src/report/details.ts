/** The tables of a day that both its text summary and its report show. */
import type { CombinationSummary, HelmertSummary } from '../results/summary.js';
import { numberColumn, shareColumn, textColumn, titled, type Column, type TitledTable } from './table.js';

const axes = (
  key: 'translationMm' | 'rotationMicroarcseconds',
  letter: string,
  unit: string,
): Column<HelmertSummary>[] =>
  ['X', 'Y', 'Z'].map((axis, i) => ({ title: `${letter}${axis} ${unit}`, cell: (row) => row[key][i], decimals: 1 }));

const HELMERT_COLUMNS: Column<HelmertSummary>[] = [
  textColumn('center'),
  ...axes('translationMm', 'T', 'mm'),
  ...axes('rotationMicroarcseconds', 'R', 'uas'),
  numberColumn('scalePpb', 'scale ppb', 2),
];
const HELMERT_NOTE =
  "T is the translation and R the rotation (microarcseconds) from a center's orbits to the combined ones.";

export function detailTables({
  groups,
  helmerts,
  earthRotation,
  stationClocks,
  ensemble,
  predicted,
  testimony,
}: CombinationSummary): TitledTable[] {
  const timeScales = groups.flatMap(({ group, timeReference, centers }) =>
    centers
      .filter(({ timeOffsetNs }) => timeOffsetNs !== undefined)
      .map((center) => ({
        ...center,
        group,
        center: center.center + (center.center === timeReference && !ensemble ? ' (followed)' : ''),
      })),
  );
  return [
    ...titled(
      'What the stations showed where the centers were tied',
      "The arcs were fixed with that center's product alone. WL and NL are their median distances from whole cycles.",
      testimony,
      [
        textColumn('satellite'),
        textColumn('center'),
        textColumn('verdict'),
        numberColumn('stations', 'stations', 0),
        numberColumn('receivers', 'receiver types', 0),
        { title: 'fixed arcs', cell: (row) => `${row.fixedArcs}/${row.arcs}`, decimals: 0 },
        numberColumn('widelaneCycles', 'WL cyc', 2),
        numberColumn('narrowlaneCycles', 'NL cyc', 2),
      ],
    ),
    ...titled(
      'Residuals by block of satellites',
      "Each is the median size over the block's satellites, in the units of the centers' table.",
      groups.flatMap(({ blocks = [] }) => blocks),
      [
        textColumn('block'),
        textColumn('center'),
        numberColumn('satellites', 'sats', 0),
        numberColumn('orbitRmsMm', 'orbit mm', 1),
        numberColumn('clockScatterPs', 'clock ps', 1),
        numberColumn('dcbResidualNs', 'DCB ns', 3),
        numberColumn('widelaneResidualCycles', 'WL cyc', 3),
        numberColumn('narrowlaneResidualCycles', 'NL cyc', 3),
      ],
    ),
    ...titled(
      'The predicted half',
      "% is a center's share of the weight; mm and ps are its RMS from the combined prediction.",
      predicted?.centers,
      [
        textColumn('group'),
        textColumn('center'),
        shareColumn('orbitWeight', 'orbit %'),
        numberColumn('orbitRmsMm', 'orbit mm', 1),
        shareColumn('clockWeight', 'clock %'),
        numberColumn('clockScatterPs', 'clock ps', 0),
      ],
    ),
    ...titled(
      `Station clocks: ${stationClocks?.stations ?? 0} combined`,
      "% is a center's share of the weight; ps is its RMS after a constant per station, at the median station that it shares.",
      stationClocks?.centers,
      [
        textColumn('center'),
        numberColumn('stations', 'stations', 0),
        shareColumn('clockWeight', 'clock %'),
        numberColumn('clockScatterPs', 'clock ps', 1),
        numberColumn('outliers', 'outliers', 0),
      ],
    ),
    ...titled("Time scales less the product's", "The offset is at the day's start.", timeScales, [
      textColumn('group'),
      textColumn('center'),
      numberColumn('timeOffsetNs', 'offset ns', 3),
      numberColumn('timeDriftNsPerDay', 'drift ns/day', 3),
    ]),
    ...titled(
      `The ensemble time scale, which ${ensemble?.continued ? 'continues the day before' : 'starts anew'}`,
      "% is a clock's share of the weight. Its Allan deviation is for 15 min.",
      ensemble?.members,
      [
        textColumn('name', 'clock'),
        { ...shareColumn('weight', '%'), decimals: 1 },
        { title: 'Allan deviation', cell: (row) => row.allanDeviation.toExponential(1), decimals: 0 },
      ],
    ),
    ...titled("Transformations from each center's frame", HELMERT_NOTE, helmerts, HELMERT_COLUMNS),
    ...titled('Transformations of the predicted half', HELMERT_NOTE, predicted?.helmerts, HELMERT_COLUMNS),
    ...titled(
      "Earth rotation in the day's middle, each center less the combination",
      'The pole is in microarcseconds, UT1 and the length of day in microseconds.',
      earthRotation,
      [
        textColumn('center'),
        numberColumn('x', 'x uas', 1),
        numberColumn('y', 'y uas', 1),
        numberColumn('xRate', 'x rate uas/d', 1),
        numberColumn('yRate', 'y rate uas/d', 1),
        numberColumn('ut1', 'UT1 us', 1),
        numberColumn('lod', 'LOD us', 1),
      ],
    ),
  ];
}
