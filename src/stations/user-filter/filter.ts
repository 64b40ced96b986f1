/** A forward Kalman filter on uncombined codes and phases (Naciri and Bisnath 2021). */
import { SPEED_OF_LIGHT } from '../../gnss/signals.js';
import { maxBy } from '../../math/collections.js';
import { median } from '../../math/statistics.js';
import { condition, copyOf, valueOfTerms, zeros, type Estimates, type Terms } from '../../math/symmetric.js';
import type { Sample, Source } from '../model/samples.js';
import { ionosphereFree } from '../model/signals.js';
import { elevationFactor } from '../static/epoch-equations.js';

/** One satellite at one epoch. */
export interface Sighting {
  source: Source;
  sample: Sample;
  /** The bands that are used, the base pair first. An ambiguity holds for as long as its `pass` stays the same. */
  phases: { band: number; pass: string }[];
}

/**
 * At the zenith. Multipath lasts for minutes, so a code counts for less than its noise would allow. So does a further
 * phase: its antenna and bias errors last for a pass, and fixed widelanes would magnify them a hundredfold.
 */
const SIGMA_METERS = { code: 0.45, phase: 0.003, furtherPhase: 0.03 };
/** The wet delay at the start, and its random walk over an hour. */
const WET_METERS = { start: 0.3, walk: 0.006 };
/** What is not known at all. */
const FREE_METERS = 100;
/** A satellite whose ionosphere-free phase misfits by so many sigmas has slipped. */
const SLIP_SIGMAS = 4;
const MAX_RETRIES = 3;

/** The position comes first: north, east and up from the site that the samples were computed for. */
const [WET, IONOSPHERE] = [3, 4];

export class Filter {
  estimates: Estimates = { values: new Float64Array(0), covariance: [] };
  /** The places of the unknowns beyond the first five, by name. */
  private places = new Map<string, number>();

  constructor(private readonly kinematic: boolean) {}

  /** A pass has its ambiguity there, in cycles, and a group its receiver clock. */
  placeOf(name: string): number {
    return this.places.get(name) ?? NaN;
  }

  update(sightings: readonly Sighting[], sinceSeconds: number): void {
    const fresh = this.arrange(sightings);
    this.estimates.covariance[WET][WET] += (WET_METERS.walk ** 2 * sinceSeconds) / 3600;
    const clock = median(sightings.map(({ source, sample }) => ionosphereFree(source, sample.codes)));
    const [before, slipped] = [this.estimates, sightings.filter(({ phases }) => fresh.has(phases[0].pass))];
    for (let retry = 0; ; retry++) {
      this.estimates = copyOf(before);
      for (const place of this.kinematic ? [0, 1, 2] : []) this.forget(place, 0, FREE_METERS);
      for (const group of new Set(sightings.map(({ source }) => source.group)))
        this.forget(this.placeOf(group), clock, FREE_METERS);
      for (const sighting of sightings) this.observe(sighting, (pass) => slipped.includes(sighting) || fresh.has(pass));
      const worst = maxBy(sightings, (sighting) => this.misfitOf(sighting));
      if (!worst || retry === MAX_RETRIES || this.misfitOf(worst) < SLIP_SIGMAS) return;
      slipped.push(worst);
    }
  }

  /** Gives a place to every unknown that these sightings need, and to no other. Returns those that are new. */
  private arrange(sightings: readonly Sighting[]): Set<string> {
    const names = new Set(
      sightings.flatMap(({ source, phases }) => [
        source.group,
        ...phases.flatMap(({ band, pass }) => (band < 2 ? pass : [pass, codeBiasName(source, band)])),
      ]),
    );
    const fresh = new Set([...names].filter((name) => !this.places.has(name)));
    if (fresh.size === 0 && names.size === this.places.size) return fresh;
    const { values, covariance } = this.estimates;
    const from = [0, 1, 2, WET, IONOSPHERE]
      .map((place) => (place < values.length ? place : -1))
      .concat(Array.from(names, (name) => this.places.get(name) ?? -1));
    this.places = new Map(Array.from(names, (name, i) => [name, IONOSPHERE + 1 + i]));
    this.estimates = { values: Float64Array.from(from, (place) => values[place] ?? 0), covariance: zeros(from.length) };
    from.forEach((place, i) => {
      const row = this.estimates.covariance[i];
      if (place < 0) row[i] = (i === WET ? WET_METERS.start : FREE_METERS) ** 2;
      else from.forEach((other, j) => (row[j] = other < 0 ? 0 : covariance[place][other]));
    });
    return fresh;
  }

  private forget(place: number, value: number, sigma: number): void {
    const { values, covariance } = this.estimates;
    for (const row of covariance) row[place] = 0;
    covariance[place].fill(0)[place] = sigma ** 2;
    values[place] = value;
  }

  private geometryOf({ source, sample: { sight, wetFactor } }: Sighting): Terms {
    return [
      [0, -sight[0]],
      [1, -sight[1]],
      [2, -sight[2]],
      [WET, wetFactor],
      [this.placeOf(source.group), 1],
    ];
  }

  /** The slant ionosphere is free at every epoch, so one place serves all satellites in turn. */
  private observe(sighting: Sighting, isNew: (pass: string) => boolean): void {
    const { source, sample, phases } = sighting;
    const [geometry, scale] = [this.geometryOf(sighting), elevationFactor(sample)];
    this.forget(IONOSPHERE, 0, FREE_METERS);
    for (const { band, pass } of phases) {
      const { hz, hasCodeBias } = source.bands[band];
      const [delay, wavelength, ambiguity] = [(source.bands[0].hz / hz) ** 2, SPEED_OF_LIGHT / hz, this.placeOf(pass)];
      // The clock and the ionosphere take up the receiver's biases on the first two codes. A further code has its own.
      const receiverBias: Terms = band < 2 ? [] : [[this.placeOf(codeBiasName(source, band)), 1]];
      if (hasCodeBias && !Number.isNaN(sample.codes[band]))
        condition(
          this.estimates,
          [...geometry, [IONOSPHERE, delay], ...receiverBias],
          sample.codes[band],
          (SIGMA_METERS.code * scale) ** 2,
        );
      if (isNew(pass))
        this.forget(ambiguity, (sample.phases[band] - sample.codes[0]) / wavelength, (3 * FREE_METERS) / wavelength);
      condition(
        this.estimates,
        [...geometry, [IONOSPHERE, -delay], [ambiguity, wavelength]],
        sample.phases[band],
        (SIGMA_METERS[band < 2 ? 'phase' : 'furtherPhase'] * scale) ** 2,
      );
    }
  }

  /** In sigmas. */
  private misfitOf(sighting: Sighting): number {
    const { source, sample, phases } = sighting;
    const ambiguities = [0, 1].map(
      (k) => (this.estimates.values[this.placeOf(phases[k].pass)] * SPEED_OF_LIGHT) / source.bands[k].hz,
    );
    const meters =
      ionosphereFree(source, sample.phases) -
      ionosphereFree(source, ambiguities) -
      valueOfTerms(this.estimates, this.geometryOf(sighting));
    return Math.abs(meters) / (3 * SIGMA_METERS.phase * elevationFactor(sample));
  }
}

const codeBiasName = ({ group, bands }: Source, band: number): string => `${group} ${bands[band].signal}`;
