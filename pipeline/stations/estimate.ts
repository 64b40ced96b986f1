import { join, resolve } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import { writeBiasSinex } from '../../src/formats/bias-sinex/write.js';
import { longName } from '../../src/formats/long-name.js';
import { writeRinexClock } from '../../src/formats/rinex-clock/write.js';
import { DAY_SECONDS, formatDay } from '../../src/gnss/time.js';
import { samplingSeconds } from '../../src/products/timeline.js';
import type { EstimatedSatellite } from '../../src/results/estimate.js';
import type { Finding, Report } from '../../src/results/findings.js';
import { checkNew, writeNew } from '../../src/storage/write.js';
import type { EstimateOptions as MethodOptions } from '../../stages/stations/estimate-biases.js';
import { loadDay, type DayRequest } from '../campaign/load-day.js';
import { estimateAll } from '../daily/estimated-biases.js';
import { onThreads } from '../daily/with-stations.js';
import { creationTime, PROGRAM } from '../program.js';
import { stationsOf, type StationRequest } from './request.js';

export interface EstimateOptions
  extends MethodOptions, Omit<DayRequest, 'files' | 'config'>, Pick<StationRequest, 'stations' | 'loading' | 'jobs'> {
  /** Called after each station. */
  onProgress?: (done: number, count: number) => void;
  /** Called with each finding as it is made. The result has them all. */
  onFinding?: Report;
  /** Stops the work between two stations. Nothing is written then, and the promise is rejected with the signal's reason. */
  signal?: AbortSignal;
}

export interface EstimateResult {
  day: string;
  center: string;
  files: string[];
  satellites: EstimatedSatellite[];
  findings: Finding[];
}

/** Estimates one center's phase biases from stations, and writes them under `out`. `products` is `NAME=ORBIT,CLOCK,CODE_BIASES`, or a folder. */
export async function estimate(
  products: readonly string[],
  out: string,
  options: EstimateOptions = {},
): Promise<EstimateResult> {
  const { onProgress, onFinding, signal } = options;
  const request = { ...options, files: products, onStation: onProgress };
  signal?.throwIfAborted();
  const findings: Finding[] = [];
  const record: Report = (finding) => {
    findings.push(finding);
    onFinding?.(finding);
  };
  const loaded = await loadDay(request, record);
  const { day, centers } = loaded;
  const withClocks = centers.filter(({ orbit, clock }) => orbit && clock);
  if (withClocks.length !== 1)
    throw new PhasecombError(
      'usage',
      `biases are estimated for one product with orbits and clocks, and there are ${withClocks.length}`,
      {
        hint: `Name it as NAME=ORBIT,CLOCK,CODE_BIASES, with files of ${formatDay(day)}.`,
      },
    );
  const [{ name }] = withClocks;
  const agency = name
    .toUpperCase()
    .replace(/[^A-Z0-9]/g, '')
    .padEnd(3, '0')
    .slice(0, 3);
  const line = { prefix: `${agency}0ESTFIN`, day };

  const [folder, biasName] = [join(resolve(out), formatDay(day)), longName(line, DAY_SECONDS, 'OSB.BIA')];
  checkNew([join(folder, biasName)]);

  const stations = await stationsOf(request, loaded, record);
  const estimated = (await onThreads(estimateAll(loaded, [name], stations, request, record))).get(name);
  signal?.throwIfAborted();
  if (!estimated?.satellites.some(({ stations }) => stations > 0))
    throw new PhasecombError('too-few-centers', 'the stations agree on no satellite', {
      hint: `The warnings say why. ${centers.some(({ biases }) => biases?.length) ? 'Check the stations and --antex' : 'Name a file with the biases of the codes that the stations track'}.`,
    });

  const comments = [
    `Phase biases from stations, for ${estimated.clock ? 'the clocks beside this file' : `the clocks of ${name}`}`,
  ];
  const provenance = { agency, program: PROGRAM, created: creationTime(), comments };
  const { biases, clock, satellites } = estimated;
  const files = [
    { name: biasName, bytes: writeBiasSinex(biases, provenance) },
    ...(clock
      ? [{ name: longName(line, samplingSeconds(clock.epochs), 'CLK.CLK'), bytes: writeRinexClock(clock, provenance) }]
      : []),
  ];
  const written = await writeNew(folder, files);
  return {
    day: formatDay(day),
    center: name,
    files: written,
    satellites,
    findings,
  };
}
