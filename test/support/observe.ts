// A station's RINEX file of the simulator's true satellites. Light time, Sagnac and relativity are worked out here anew.
import { bodyAxes, steeringOf } from '../../src/geometry/attitude.js';
import { interpolateOrbit } from '../../src/geometry/interpolation.js';
import { antennaAxes, windUpCycles } from '../../src/geometry/wind-up.js';
import { dot, norm, plus, scaled, unit } from '../../src/math/vector.js';
import { siteAt, tideAt, troposphereAt } from '../../src/positioning/site.js';
import { Random } from '../../src/simulation/random.js';
import { hertzOf, osbAt } from './receiver.js';

const [C, EARTH_RATE] = [299792458, 7.2921151467e-5];
const SIGNALS = { G: ['1C', '2W', '5Q'], E: ['1C', '5Q', '7Q', '6C'], C: ['2I', '6I'] };
const line = (text, label) => text.padEnd(60) + label;

export const RECEIVER_ANTENNA = {
  type: 'SIMULATED       NONE',
  angles: { firstDegrees: 0, stepDegrees: 90 },
  frequencies: new Map(['G1', 'G2'].map((band) => [band, { offsetMeters: [0, 0, 0.1], variationMeters: [0, 0] }])),
};

/** Every minute for `hours`. At `slip`, a satellite's phases jump without a flag. */
export function observe(ideal, antennas, name, marker, { hours = 12, slip } = {}) {
  const { day } = ideal.orbit;
  const site = siteAt(marker);
  const troposphere = troposphereAt(site, day);
  const random = new Random(name);
  const epochs = Float64Array.from({ length: 60 * hours }, (_, t) => 60 * (t + 1));
  const rows = Array.from(epochs, () => []);
  const stations = Array.from(epochs, (seconds) => plus(plus(marker, site.axes[2], 0.6), tideAt(site, day, seconds)));
  for (const [satellite, positions] of ideal.orbit.positions) {
    const [now, earlier] = [0, 0.15].map((back) =>
      interpolateOrbit(
        ideal.orbit.epochs,
        positions,
        epochs.map((seconds) => seconds - back),
      ),
    );
    const steeringAt = steeringOf(ideal.orbit, satellite, day);
    const own = { biases: { records: ideal.biases[0].records.filter((record) => record.satellite === satellite) } };
    const { frequencies } = antennas.records.find((antenna) => antenna.satellite === satellite);
    const cycles = SIGNALS[satellite[0]].map(() => random.integer(1000));
    let windUp = 0;
    epochs.forEach((seconds, t) => {
      const at = (path) => path.map((axis) => axis[t]);
      const velocity = scaled(plus(at(now), at(earlier), -1), 1 / 0.15);
      const receiverClock = 2e-4 + 1e-9 * seconds;
      let [range, sent] = [0];
      for (let i = 0; i < 3; i++) {
        sent = plus(at(now), velocity, -range / C - receiverClock);
        range =
          norm(plus(sent, stations[t], -1)) + (EARTH_RATE * (sent[0] * stations[t][1] - sent[1] * stations[t][0])) / C;
      }
      const down = unit(plus(stations[t], sent, -1));
      const sine = -dot(down, site.axes[2]);
      if (sine < 0.1) return;
      const steering = steeringAt(seconds);
      windUp = windUpCycles(down, bodyAxes(steering, steering.nominalYaw), antennaAxes(marker), windUp);
      const middle = plus(at(now), at(earlier));
      const clock =
        ideal.clock.clockSeconds.get(satellite)[ideal.clock.epochs.indexOf(seconds)] - dot(middle, velocity) / C ** 2;
      const { dryMeters, wetFactor } = troposphere(sine);
      const radii = norm(sent) + norm(marker);
      const common =
        range +
        0.00887 * Math.log((radii + range) / (radii - range)) +
        C * (receiverClock - clock) +
        dryMeters +
        wetFactor * (0.1 + 0.02 * Math.sin(seconds / 9000));
      const fields = SIGNALS[satellite[0]].flatMap((signal, k) => {
        const hz = hertzOf(satellite, `L${signal}`);
        const offset = frequencies.get(satellite[0] + signal[0]).offsetMeters[2];
        // The truth's biases are without antenna offsets, and so hold each frequency's difference from the first's.
        const [f1, f2] = SIGNALS[satellite[0]].map((base) => hertzOf(satellite, `L${base}`));
        const [z1, z2] = SIGNALS[satellite[0]].map((base) => frequencies.get(satellite[0] + base[0]).offsetMeters[2]);
        const meters =
          common -
          offset * dot(down, steering.orbital[2]) +
          offset -
          (f1 ** 2 * z1 - f2 ** 2 * z2) / (f1 ** 2 - f2 ** 2);
        const ionosphere = (2 / (0.3 + sine)) * (1575.42e6 / hz) ** 2;
        const slipped = slip?.satellite === satellite && seconds >= slip.seconds ? slip.cycles[k] : 0;
        return [
          meters + ionosphere + C * osbAt(own, satellite, `C${signal}`, seconds) + k + random.normal(0.2),
          ((meters - ionosphere + C * osbAt(own, satellite, `L${signal}`, seconds) + random.normal(0.001)) * hz) / C +
            windUp +
            cycles[k] +
            0.37 * k +
            slipped,
        ];
      });
      rows[t].push(satellite + fields.map((value) => `${value.toFixed(3).padStart(14)}  `).join(''));
    });
  }
  const clockText = (seconds) =>
    [seconds / 3600, (seconds / 60) % 60].map((part) => String(Math.floor(part)).padStart(2, '0')).join(' ');
  return [
    line('     4.00           OBSERVATION DATA    M', 'RINEX VERSION / TYPE'),
    line(name, 'MARKER NAME'),
    line(' '.repeat(20) + RECEIVER_ANTENNA.type, 'ANT # / TYPE'),
    line(marker.map((meters) => (meters + 30).toFixed(4).padStart(14)).join(''), 'APPROX POSITION XYZ'),
    line('        0.5000        0.0000        0.0000', 'ANTENNA: DELTA H/E/N'),
    ...Object.entries(SIGNALS).map(([system, signals]) =>
      line(
        `${system}    ${2 * signals.length}${signals.map((signal) => ` C${signal} L${signal}`).join('')}`,
        'SYS / # / OBS TYPES',
      ),
    ),
    line('', 'END OF HEADER'),
    ...rows.flatMap((own, t) => [
      `> 2024 01 01 ${clockText(epochs[t])}  0.0000000  0${String(own.length).padStart(3)}`,
      ...own,
    ]),
    '',
  ].join('\n');
}
