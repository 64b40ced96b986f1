/** Where values lie along an axis, from 0 to 1. */
export interface Scale<T = number> {
  at: (value: T) => number;
  ticks: { at: number; text: string; href?: string }[];
  label?: string;
  /** Its labels stand upright, since there are many. */
  crowded?: boolean;
}

/** Few enough for a phone's width. */
const TICKS = 5;

/** In plain digits, with a true minus sign. Only what is tiny has an exponent. */
const numberText = (value: number): string =>
  (value !== 0 && Math.abs(value) < 1e-4 ? value.toExponential(0) : String(Number(value.toPrecision(10)))).replaceAll(
    '-',
    '−',
  );

function scaleThrough(
  warp: (value: number) => number,
  [low, high]: readonly number[],
  ticks: readonly number[],
  label?: string,
): Scale {
  const at = (value: number): number => (warp(value) - warp(low)) / (warp(high) - warp(low));
  return { at, label, ticks: ticks.map((value) => ({ at: at(value), text: numberText(value) })) };
}

const rangeOf = (values: readonly number[]): [number, number] =>
  values.reduce<[number, number]>(
    ([low, high], value) => [Math.min(low, value), Math.max(high, value)],
    [Infinity, -Infinity],
  );

export const fixedScale = (ticks: readonly number[], label?: string): Scale =>
  scaleThrough((value) => value, rangeOf(ticks), ticks, label);

/** From zero or below to a round number. */
export function linearScale(values: readonly number[], label?: string): Scale {
  const [low, high] = rangeOf([0, ...values]);
  const rough = (high - low || 1) / TICKS;
  const step =
    [1, 2, 5, 10].map((times) => times * 10 ** Math.floor(Math.log10(rough))).find((candidate) => candidate >= rough) ??
    rough;
  const first = Math.floor(low / step);
  const count = Math.max(1, Math.ceil(high / step) - first);
  return fixedScale(
    Array.from({ length: count + 1 }, (_, i) => (first + i) * step),
    label,
  );
}

export function logScale(values: readonly number[], label?: string): Scale {
  const [low, high] = rangeOf(values);
  const decades = Math.log10(high / low);
  const all = Array.from({ length: Math.ceil(decades) + 3 }, (_, i) => Math.floor(Math.log10(low)) + i).flatMap(
    (power) => (decades < 1.5 ? [1, 2, 5] : decades < 3 ? [1, 3] : [1]).map((times) => times * 10 ** power),
  );
  const ticks = all.slice(
    all.findLastIndex((tick) => tick <= low),
    all.findIndex((tick) => tick > high) + 1,
  );
  const every = Math.ceil(ticks.length / 8);
  return scaleThrough(
    Math.log,
    rangeOf(ticks),
    ticks.filter((_, i) => i % every === 0),
    label,
  );
}

/** Linear up to about the knee and logarithmic beyond, so that one wild value does not flatten the rest. */
export function kneeScale(values: readonly number[], knee: number, label?: string): Scale {
  const decades = Math.ceil(Math.log10(Math.max(knee, ...rangeOf(values).map(Math.abs)) / knee));
  const every = Math.ceil((decades + 1) / 4);
  const sizes = Array.from({ length: decades + 1 }, (_, i) => knee * 10 ** i).filter(
    (_, i) => (decades - i) % every === 0,
  );
  const ticks = [0, ...sizes, ...sizes.map((size) => -size)];
  return scaleThrough((value) => Math.asinh((2 * value) / knee), rangeOf(ticks), ticks, label);
}

/** A place for each name. Names that link somewhere are all shown, and others, such as days, thinned out. */
export function pointScale(names: readonly string[], hrefOf?: (name: string) => string): Scale<string> {
  const places = new Map(names.map((name, i) => [name, i]));
  const at = (name: string): number => ((places.get(name) ?? -1) + 0.5) / names.length;
  const every = hrefOf ? 1 : Math.ceil(names.length / 4);
  const ticks = names
    .filter((_, i) => i % every === 0)
    .map((name) => ({ at: at(name), text: name, href: hrefOf?.(name) }));
  return { at, ticks, crowded: hrefOf !== undefined };
}
