import { DAY_SECONDS, secondsToGpsTime, type Day } from '../gnss/time.js';
import { DEGREE, type Vector } from '../math/vector.js';

const ASTRONOMICAL_UNIT_METERS = 1.495978707e11;
/** 2000-01-01 12:00. */
const J2000 = 51_544.5;

/** Days of UT from J2000 at the start of a day of GPS time. UT1 − UTC turns the Earth by under 0.004°. */
export const daysSinceJ2000 = (day: Day): number => day - J2000 - (secondsToGpsTime('UTC', day) ?? 0) / DAY_SECONDS;

/** From the ecliptic and equinox of date to Earth-fixed axes. */
export function fromEcliptic(days: number, longitude: number, latitude: number, meters: number): Vector {
  const obliquity = (23.439 - 4e-7 * days) * DEGREE;
  const sidereal = (280.46061837 + 360.98564736629 * days) * DEGREE;
  const [x, y, z] = [
    meters * Math.cos(latitude) * Math.cos(longitude),
    meters * Math.cos(latitude) * Math.sin(longitude),
    meters * Math.sin(latitude),
  ];
  const equatorial = y * Math.cos(obliquity) - z * Math.sin(obliquity);
  return [
    x * Math.cos(sidereal) + equatorial * Math.sin(sidereal),
    equatorial * Math.cos(sidereal) - x * Math.sin(sidereal),
    y * Math.sin(obliquity) + z * Math.cos(obliquity),
  ];
}

/** The Sun's Earth-fixed position through a day, to 0.01°: the Astronomical Almanac's low-precision formulas. */
export function sunOn(day: Day): (seconds: number) => Vector {
  const start = daysSinceJ2000(day);
  return (seconds) => {
    const days = start + seconds / DAY_SECONDS;
    const anomaly = (357.528 + 0.9856003 * days) * DEGREE;
    const longitude = 280.46 + 0.9856474 * days + 1.915 * Math.sin(anomaly) + 0.02 * Math.sin(2 * anomaly);
    return fromEcliptic(
      days,
      longitude * DEGREE,
      0,
      (1.00014 - 0.01671 * Math.cos(anomaly)) * ASTRONOMICAL_UNIT_METERS,
    );
  };
}
