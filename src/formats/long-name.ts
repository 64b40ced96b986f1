import { DAY_SECONDS, fillDay, zeroPad, type Day } from '../gnss/time.js';

/** `30S`, `05M` or `01D`. What two digits cannot tell exactly is `00U`, for unspecified. */
function samplingField(seconds: number): string {
  const units = Object.entries({ D: DAY_SECONDS, H: 3600, M: 60, S: 1 });
  const [letter, size] = units.find(([, unit]) => seconds % unit === 0 && seconds / unit < 100) ?? ['U', Infinity];
  return zeroPad(seconds / size, 2) + letter;
}

/** What the IGS long names of one product line and day begin with. */
export const longNameStem = (prefix: string, day: Day): string => `${prefix}_${fillDay('{yyyy}{ddd}', day)}0000_01D_`;

export const longName = (prefix: string, day: Day, samplingSeconds: number, ending: string): string =>
  `${longNameStem(prefix, day)}${samplingField(samplingSeconds)}_${ending}`;
