import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { stringify } from 'yaml';
import { writeAntex } from '../../src/formats/antex/write.js';
import { writeBiasSinex } from '../../src/formats/bias-sinex/write.js';
import { writeFcb } from '../../src/formats/fcb/write.js';
import { longName, longNameStem } from '../../src/formats/long-name.js';
import { writeOrbex } from '../../src/formats/orbex/write.js';
import { writeRinexClock } from '../../src/formats/rinex-clock/write.js';
import { writeRinexObservations } from '../../src/formats/rinex-obs/write.js';
import { writeCoordinates } from '../../src/formats/sinex/write.js';
import { writeSp3 } from '../../src/formats/sp3/write.js';
import { DAY_SECONDS, fillDay, formatDay, type Day } from '../../src/gnss/time.js';
import type { AntennaModel } from '../../src/products/antenna.js';
import { samplingSeconds } from '../../src/products/timeline.js';
import { antennasOf } from '../../src/simulation/models.js';
import type { Published } from '../../src/simulation/publish.js';
import { simulate, type Scenario } from '../../src/simulation/simulate.js';
import { designStations, observe, RECEIVER_ANTENNA, type SimulatedStation } from '../../src/simulation/station.js';
import { swapIn } from '../../src/storage/folder-swap.js';
import { replaceFile, type FileContent } from '../../src/storage/write.js';
import { creationTime, PROGRAM } from '../program.js';
import type { TaskOptions } from '../task-options.js';

type CenterFile = FileContent & { key: 'orbit' | 'clock' | 'bias' | 'attitude' | 'antex' };

const LINE = 'SIMFIN';
const prefixOf = (center: string): string => center.padEnd(4, '0') + LINE;

/** Writes the simulated centers and the truth, a folder for each day, and returns the path of their campaign. */
export async function writeSimulation(
  scenario: Scenario,
  days: readonly Day[],
  out: string,
  {
    gzip = false,
    stations = 0,
    onProgress,
    signal,
  }: { gzip?: boolean; stations?: number } & Pick<TaskOptions, 'onProgress' | 'signal'> = {},
): Promise<string> {
  const centers: Record<string, object> = {};
  let antex: string | undefined;
  for (const [i, day] of days.entries()) {
    signal?.throwIfAborted();
    const simulation = simulate(scenario, day);
    const model = antennasOf(simulation.truth);
    const hasAntennas = stations > 0 || scenario.centers.some(({ models }) => models);
    const ideal = {
      ...simulation.ideal,
      antennas: hasAntennas
        ? [{ ...model, records: [...model.records, ...(stations > 0 ? [RECEIVER_ANTENNA] : [])] }]
        : [],
    };
    if (stations > 0) await writeStations(ideal, model, designStations(stations), join(out, 'stations'), signal);
    const files = [ideal, ...simulation.centers].flatMap((center) => {
      const ofCenter = filesOf(center, day).map((file) =>
        gzip ? { ...file, name: `${file.name}.gz`, bytes: gzipSync(file.bytes, { level: 1 }) } : file,
      );
      const template = (name: string): string =>
        `{yyyy}-{ddd}/${name.replace(fillDay('_{yyyy}{ddd}', day), '_{yyyy}{ddd}')}`;
      const paths = Object.fromEntries(ofCenter.map(({ key, name }) => [key, template(name)]));
      const { antennaOffsetsInBiases, blockIirAxes } = center;
      if (center === ideal) antex = paths.antex;
      else centers[center.name] = { ...paths, antennaOffsetsInBiases, blockIirAxes };
      return ofCenter;
    });
    await swapIn(join(out, formatDay(day)), files, (name) => name.includes(longNameStem({ prefix: LINE, day })));
    onProgress?.(i + 1, days.length);
  }
  const campaign = join(out, 'campaign.yaml');
  await writeFile(
    campaign,
    `# Simulated centers, seed ${scenario.seed}. None of this is real data.\n${stringify({ centers, antex })}`,
  );
  return campaign;
}

async function writeStations(
  ideal: Published,
  antennas: AntennaModel,
  stations: readonly SimulatedStation[],
  folder: string,
  signal?: AbortSignal,
): Promise<void> {
  const { day } = ideal.orbit;
  await replaceFile(
    join(folder, 'coordinates.snx'),
    writeCoordinates(day, new Map(stations.map(({ name, marker }) => [name, marker]))),
  );
  for (const station of stations) {
    signal?.throwIfAborted();
    await replaceFile(
      join(folder, fillDay(`${station.name}00SIM_R_{yyyy}{ddd}0000_01D_30S_MO.rnx`, day)),
      writeRinexObservations(observe(ideal, antennas, station)),
    );
  }
}

function filesOf(
  { name, orbit, clock, biases = [], lanes = [], attitude, antennas = [] }: Published,
  day: Day,
): CenterFile[] {
  const provenance = {
    agency: name.slice(0, 3),
    program: PROGRAM,
    created: creationTime(),
    comments: ['SIMULATED DATA: not for positioning'],
  };
  const file = (key: CenterFile['key'], sampling: number, ending: string, bytes: Buffer): CenterFile => ({
    key,
    name: longName({ prefix: prefixOf(name), day }, sampling, ending),
    bytes,
  });
  const headerLanes = lanes.find((product) => product.clock === 'phase');
  return [
    file('orbit', samplingSeconds(orbit.epochs), 'ORB.SP3', writeSp3(orbit, clock, provenance)),
    file('clock', samplingSeconds(clock.epochs), 'CLK.CLK', writeRinexClock(clock, provenance, { lanes: headerLanes })),
    ...biases.map((product) => file('bias', DAY_SECONDS, 'OSB.BIA', writeBiasSinex(product, provenance))),
    ...lanes
      .filter((product) => product !== headerLanes)
      .map((product) => file('bias', 900, 'FCB.FCB', writeFcb(product, provenance))),
    ...(attitude
      ? [file('attitude', samplingSeconds(attitude.epochs), 'ATT.OBX', writeOrbex(attitude, provenance))]
      : []),
    ...antennas.map((model) => file('antex', DAY_SECONDS, 'ANT.ATX', writeAntex(model))),
  ];
}
