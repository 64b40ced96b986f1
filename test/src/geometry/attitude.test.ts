import { expect, test } from 'vitest';
import { bodyAxes, steeringOf } from '../../../src/geometry/attitude.js';
import { turnWithEarth } from '../../../src/geometry/kepler.js';
import { dayGrid, parseDay } from '../../../src/gnss/time.js';
import { DEGREE, dot } from '../../../src/math/vector.js';

/** At the equinox, so that the orbit passes through the shadow. */
const day = parseDay('2024-080');
const epochs = dayGrid(900);

/** The steering in a circular geosynchronous orbit, with the true directions of flight and of the orbit's normal. */
function geosynchronous(satellite, degrees) {
  const [cos, sin] = [Math.cos(degrees * DEGREE), Math.sin(degrees * DEGREE)];
  const direction = (seconds, ahead = 0) => {
    const angle = (2 * Math.PI * seconds) / 86_164 + ahead;
    return turnWithEarth([Math.cos(angle), cos * Math.sin(angle), sin * Math.sin(angle)], -seconds);
  };
  const positions = [0, 1, 2].map((axis) => epochs.map((seconds) => 42_164e3 * direction(seconds)[axis]));
  const steeringAt = steeringOf({ day, epochs, positions: new Map([[satellite, positions]]) }, satellite, day);
  return Array.from(epochs, (seconds) => {
    const steering = steeringAt(seconds);
    const [x, y] = bodyAxes(steering, steering.nominalYaw);
    return {
      turning: steering.turning,
      forward: dot(x, direction(seconds, Math.PI / 2)),
      normal: dot(y, turnWithEarth([0, -sin, cos], -seconds)),
    };
  });
}

test.each([
  ['C01', 1.5],
  ['C30', 0],
  ['C60', 8],
])('%s in a geostationary orbit, inclined by %d°, flies orbit-normal all day', (satellite, degrees) => {
  for (const { turning, forward, normal } of geosynchronous(satellite, degrees)) {
    expect(turning).toBe(false);
    expect(forward).toBeCloseTo(1, 6);
    expect(normal).toBeCloseTo(-1, 6);
  }
});

test('in an inclined orbit, a satellite steers its yaw whatever its number', () => {
  expect(Math.min(...geosynchronous('C01', 55).map(({ forward }) => forward))).toBeLessThan(-0.9);
});
