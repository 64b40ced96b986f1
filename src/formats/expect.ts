import { PhasecombError } from '../errors.js';
import { DAY_SECONDS, formatDay, formatTimeOfDay, type Day } from '../gnss/time.js';
import { satelliteRecords, type Interval } from '../products/bias.js';
import type { Timeline } from '../products/clock.js';
import { rotationOn, timelineOf } from '../products/rotation.js';
import { epochsFrom, recordsOn, samplingSeconds, withinDay } from '../products/timeline.js';
import { spanOf } from './describe.js';
import type { ProductFile } from './read.js';

const WANTED = {
  orbit: 'orbits',
  clock: 'satellite clocks',
  bias: 'satellite biases',
  attitude: 'attitude records',
  erp: 'Earth rotation',
  frame: 'frame rotations',
  observations: 'observations',
  loading: 'ocean loading',
  antex: 'antennas',
  metadata: 'satellite metadata',
};

/** What a file is used for. */
export type FileKind = keyof typeof WANTED;

function epochsWithin(day: Day, product: Timeline): Float64Array {
  const epochs = epochsFrom(day, product);
  return epochs.subarray(...withinDay(epochs));
}

/** Throws unless the file holds that kind of product, and has something for the day. */
export function expectProduct(product: ProductFile, kind: FileKind, day: Day, file: string): void {
  const { orbit, clock, biases, lanes, stationArcs, unfixable, attitude, erp, antennas, metadata } = product;
  if (kind === 'erp' && erp && rotationOn(day, erp)) return;
  if (kind === 'loading' && product.oceanLoading) return;
  // On most days that list has nothing to say.
  if (kind === 'bias' && unfixable) return;
  const records = biases && satelliteRecords(biases);
  const part = {
    orbit,
    clock,
    bias: biases && records?.length ? { day: biases.day, records } : (lanes ?? stationArcs),
    attitude,
    erp: erp && timelineOf(erp),
    frame: product.frames,
    observations: product.observations,
    loading: undefined,
    antex: antennas,
    metadata,
  }[kind];
  if (!part) {
    const hint = 'Check the key that names it.';
    throw new PhasecombError('wrong-kind', `this ${product.format} file holds no ${WANTED[kind]}`, { file, hint });
  }
  // A single epoch is no more than a neighboring day's midnight.
  if (
    'epochs' in part ? kind !== 'erp' && epochsWithin(day, part).length > 1 : recordsOn<Interval>(day, part).length > 0
  )
    return;
  throw new PhasecombError('wrong-day', `it has nothing for ${formatDay(day)}, but covers ${spanOf(part)}`, {
    file,
    hint: 'Check the day, and the placeholders in the path.',
  });
}

/** The span of an orbit or clock file that covers only a part of the day. */
export function partialSpan(product: ProductFile, kind: FileKind, day: Day): string | undefined {
  const timeline = kind === 'orbit' || kind === 'clock' ? product[kind] : undefined;
  if (!timeline) return undefined;
  const epochs = epochsWithin(day, timeline);
  const [first, last, sampling] = [epochs[0], epochs[epochs.length - 1], samplingSeconds(epochs)];
  return first >= sampling || last + sampling < DAY_SECONDS
    ? `${formatTimeOfDay(first)} to ${formatTimeOfDay(last)}`
    : undefined;
}
