import { dot, vectorFrom, type Vector } from '../math/vector.js';

/** WGS 84. */
export const EARTH_GM = 3.986004418e14;
export const EARTH_RATE = 7.2921151467e-5;

/** Turns a vector with the Earth for so many seconds: from Earth-fixed to inertial, or back for a negative time. */
export function turnWithEarth(vector: Vector, seconds: number): Vector {
  const cos = Math.cos(EARTH_RATE * seconds);
  const sin = Math.sin(EARTH_RATE * seconds);
  return [cos * vector[0] - sin * vector[1], sin * vector[0] + cos * vector[1], vector[2]];
}

/** The two-body orbit through an inertial state, by Lagrange's f and g. NaN for a state that is no ellipse. */
export function keplerOrbit(position: Vector, velocity: Vector): (seconds: number) => Vector {
  const radius = Math.sqrt(dot(position, position));
  const axis = 1 / (2 / radius - dot(velocity, velocity) / EARTH_GM);
  const motion = Math.sqrt(EARTH_GM / axis ** 3);
  const eCos = 1 - radius / axis;
  const eSin = dot(position, velocity) / (motion * axis ** 2);
  return (seconds) => {
    // Kepler's equation for the change in eccentric anomaly; five Newton steps suffice up to e = 0.5.
    let angle = motion * seconds;
    for (let i = 0; i < 5; i++) {
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      angle -= (angle - eCos * sin + eSin * (1 - cos) - motion * seconds) / (1 - eCos * cos + eSin * sin);
    }
    const f = 1 - (axis / radius) * (1 - Math.cos(angle));
    const g = seconds - (angle - Math.sin(angle)) / motion;
    return vectorFrom((i) => f * position[i] + g * velocity[i]);
  };
}
