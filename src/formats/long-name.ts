import { DAY_SECONDS, fillDay, zeroPad, type Day } from '../gnss/time.js';

/** `30S`, `05M` or `01D`. What two digits cannot tell exactly is `00U`, for unspecified. */
function samplingField(seconds: number): string {
  const units = Object.entries({ D: DAY_SECONDS, H: 3600, M: 60, S: 1 });
  const [letter, size] = units.find(([, unit]) => seconds % unit === 0 && seconds / unit < 100) ?? ['U', Infinity];
  return zeroPad(seconds / size, 2) + letter;
}

/** A product line's day. An ultra-rapid product has a second, predicted one. */
export interface LineDay {
  prefix: string;
  day: Day;
  ultraRapid?: boolean;
}

/** What the IGS long names of its files begin with. */
export const longNameStem = ({ prefix, day, ultraRapid }: LineDay): string =>
  `${prefix}_${fillDay('{yyyy}{ddd}{hh}', day)}00_${ultraRapid ? '02D' : '01D'}_`;

export const longName = (lineDay: LineDay, samplingSeconds: number, ending: string): string =>
  `${longNameStem(lineDay)}${samplingField(samplingSeconds)}_${ending}`;

/** By its long name, or by the short one that ends in the hour. */
export const isUltraRapidName = (name: string): boolean => /ULT_\d{11}_02D_|^[a-z]{3}\d{5}_\d\d\./i.test(name);
