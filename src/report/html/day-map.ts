import { DAY_SECONDS } from '../../gnss/time.js';
import type { PlotData } from '../../results/plot-data.js';
import type { GroupSummary, SatelliteSummary, Summary } from '../../results/summary.js';
import { hourText } from '../fixability.js';
import { box, canvas, label, layer, linked } from './chart.js';
import { figureOf } from './figures.js';
import { markup, type Content, type Markup } from './markup.js';

/** They differ in lightness, and so hold in gray too. */
const STATES = {
  fixable: '#2166ac',
  unchecked: '#92c5de',
  float: '#f4a340',
  withheld: '#4d1a00',
  missing: '#ececec',
};

const ROW_PIXELS = 12;
const PANEL_PIXELS = 105;
/** Of a panel, for the satellites' names and the gap to the next. */
const NAME_SHARE = 0.27;

interface MapSpan {
  satellite: string;
  state: keyof typeof STATES;
  from: string;
  to: string;
  startSeconds: number;
  endSeconds: number;
}

function spansOf({ satellite, status, withheld }: SatelliteSummary, plots: PlotData): MapSpan[] {
  const covered = plots.flatMap(({ coverage }) => coverage[satellite] ?? []);
  const spanOf = (state: MapSpan['state'], startSeconds: number, endSeconds: number): MapSpan => ({
    satellite,
    state,
    from: hourText(startSeconds),
    to: hourText(endSeconds),
    startSeconds,
    endSeconds,
  });
  const state = status === 'fixable' || status === 'unchecked' || status === 'float' ? status : undefined;
  return [
    ...(state ? covered.map(([start, end]) => spanOf(state, start, end)) : []),
    ...withheld.map((span) => spanOf('withheld', span.startSeconds, span.endSeconds)),
  ];
}

/** Every satellite against the time of day, a panel per group. */
export function dayMap({ groups }: Summary, plots: PlotData): Content {
  const rowCount = Math.max(...groups.map(({ satellites }) => satellites.length));
  const width = 1 / groups.length;
  const names = Math.min(NAME_SHARE * width, 0.06);
  const panel = ({ group, satellites }: GroupSummary, column: number): Content => {
    const xOf = (seconds: number): number => column * width + names + ((width - names - 0.012) * seconds) / DAY_SECONDS;
    const row = (satellite: SatelliteSummary, i: number): Content => {
      const [top, bottom] = [1 - i / rowCount, 1 - (i + 0.84) / rowCount];
      const bar = (state: MapSpan['state'], start: number, end: number, tip: string): Markup =>
        box(
          [xOf(start), bottom],
          [Math.max(xOf(end), xOf(start) + 0.002), top],
          STATES[state],
          `${satellite.satellite}: ${tip}`,
        );
      return linked(`#${satellite.satellite}`, [
        label([xOf(0), bottom], satellite.satellite, markup`dx="-3" dy="-1.5" text-anchor="end" font-size="9.5"`),
        bar('missing', 0, DAY_SECONDS, 'no clock'),
        spansOf(satellite, plots).map(({ state, from, to, startSeconds, endSeconds }) =>
          bar(
            state,
            startSeconds,
            endSeconds,
            `${state} from ${from} to ${to}${satellite.because ? `, because ${satellite.because}` : ''}`,
          ),
        ),
      ]);
    };
    return [
      label([xOf(0), 1], group, markup`dy="-18" font-weight="bold"`),
      [0, 12, 24].map((hour, i) =>
        label(
          [xOf(3600 * hour), 1],
          hour === 24 ? '24 h' : hour,
          markup`dy="-4" font-size="9.5" text-anchor="${['start', 'middle', 'end'][i]}"`,
        ),
      ),
      satellites.map(row),
    ];
  };
  const legend = Object.entries(STATES).map(
    ([state, color]) => markup`<span class="bar" style="width:14px;background:${color}"></span>${state} &ensp;`,
  );
  const keys = Object.entries(STATES).map(([name, color]) => layer({ name, color, index: -1 }, ''));
  const rows = groups.flatMap(({ satellites }) =>
    satellites.flatMap((satellite) => spansOf(satellite, plots).map((span) => ({ ...span }))),
  );
  return figureOf('Satellites through the day', [legend, 'Choose a satellite to see why.'], rows, () =>
    canvas(ROW_PIXELS * rowCount, PANEL_PIXELS * groups.length, [keys, groups.map(panel)], '32px 0 2px 8px'),
  );
}
