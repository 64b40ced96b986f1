// The time of an epoch, from the centers' bytes to ours, and the memory over a week.

import { gpsSecondsOf, parseDay, zeroPad } from '../../src/gnss/time.js';
import { getOrCreate } from '../../src/math/collections.js';
import { percentile } from '../../src/math/statistics.js';
import { simulate } from '../../src/simulation/simulate.js';
import { simulatedStates } from '../../src/simulation/stream.js';
import { StreamCombiner } from '../../src/streams/combine/combiner.js';
import { Ephemerides } from '../../src/streams/ssr/ephemerides.js';
import { mean } from '../support/receiver.js';
import { bytesOf, encoderOf, OPTIONS, receiver, streamCenters } from '../support/streams.js';

/** The simulator has 97 such satellites, so some come again under free numbers. */
const TWINS = [...Array(23).keys()].map((i) =>
  i < 12 ? [`E${zeroPad(i + 1, 2)}`, `E${i + 25}`] : [`G${zeroPad(i - 11, 2)}`, `G${i + 21}`],
);

function play(scenario, days, hours, onEpoch, twins = []) {
  const intervalSeconds = scenario.centers[0].intervalSeconds;
  const ephemerides = new Ephemerides();
  const takers = scenario.centers.map(({ name }) => ({
    name,
    encoder: encoderOf(intervalSeconds),
    take: receiver(name, gpsSecondsOf(FIRST), [], ephemerides),
  }));
  const [combiner, encoder] = [
    new StreamCombiner({ ...OPTIONS, intervalSeconds }, () => undefined),
    encoderOf(intervalSeconds),
  ];
  const renamed = new WeakMap();
  for (let day = FIRST; day < FIRST + days; day++) {
    const { centers, truth } = simulate(scenario, day);
    const sources = centers.map((center) => simulatedStates(center, truth, { hours }));
    for (let sent; (sent = sources.map((source) => source.next().value))[0];) {
      const { time } = sent[0];
      const bytes = sent.map(({ states }, i) => {
        for (const [from, satellite] of twins) {
          const state = states.get(from);
          states.set(satellite, {
            ...state,
            broadcast: getOrCreate(renamed, state.broadcast, () => ({ ...state.broadcast, satellite })),
          });
        }
        return bytesOf(takers[i].encoder, time, states);
      });
      const start = performance.now();
      const states = combiner.step(
        time,
        takers.map(({ name, take }, i) => ({ name, states: take(time, bytes[i]) })),
      );
      bytesOf(encoder, time, states);
      onEpoch(performance.now() - start, states, time);
    }
  }
}

const FIRST = parseDay('2024-001');
const times = [];
let last;
play(
  { seed: 1, groups: ['GPS', 'Galileo', 'BDS-2', 'BDS-3'], centers: streamCenters([5, 6, 6, 8, 10, 15], 5) },
  1,
  0.6,
  (ms, states) => {
    times.push(ms);
    last = states;
  },
  TWINS,
);
const integer = [...last.values()].filter(({ counters }) => counters.size > 0).length;
const warm = times.slice(60);
console.log(
  `Six centers, ${integer} of ${last.size} satellites integer: ${mean(warm).toFixed(1)} ms an epoch, and ${percentile(warm, 0.95).toFixed(1)} ms for the slowest twentieth`,
);

const megabytes = [];
if (!process.argv.includes('--quick'))
  play(
    {
      seed: 1,
      groups: ['GPS'],
      colored: true,
      centers: streamCenters([6, 8, 10]),
      faults: [
        { kind: 'gap', center: 'AC1' },
        { kind: 'outliers', center: 'AC2' },
      ],
    },
    7,
    24,
    (_, __, time) => {
      if (time % 86_400 !== 43_200) return;
      globalThis.gc();
      megabytes.push((process.memoryUsage().heapUsed / 1e6).toFixed(1));
    },
  );
console.log(`The heap at each noon of a week of three centers: ${megabytes.join(', ')} MB`);
