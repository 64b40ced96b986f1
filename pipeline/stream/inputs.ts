/** A campaign's centers as feeds, from recordings or casters, and the order of their epochs. */

import { basename, resolve } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import { RtcmReader } from '../../src/formats/rtcm/read.js';
import {
  type Day,
  epochOfWallClock,
  fillDay,
  type GpsSeconds,
  gpsSecondsOf,
  leapSeconds,
} from '../../src/gnss/time.js';
import { maxBy, remembering } from '../../src/math/collections.js';
import type { ReferencePoint } from '../../src/products/stream.js';
import type { Report } from '../../src/results/findings.js';
import { EphemerisCopies } from '../../src/streams/ssr/copies.js';
import { Ephemerides, inWeekOf } from '../../src/streams/ssr/ephemerides.js';
import { Feed } from '../../src/streams/ssr/feed.js';
import type { Notice } from '../../src/streams/ssr/notices.js';
import { type AntennaTables, pointByName } from '../../src/streams/ssr/reference-point.js';
import { type Caster, casterName, type LinkOptions, NtripLink } from '../../src/transport/ntrip/client.js';
import { readRecordings, startOf } from '../../stages/acquire/recordings.js';
import { excludedOn } from '../campaign/dated-changes.js';
import type { Campaign } from '../campaign/schema.js';
import { moverFor } from './tables.js';

const isAddress = (source: string): boolean => /^ntrips?:\/\//.test(source);

/** A live epoch that lies further ahead of this machine's clock would leave all other centers behind. */
const MAX_AHEAD_SECONDS = 60;

/** So often a wait looks up, for the signal and the status. */
const IDLE_MS = 250;

function wallClock(): GpsSeconds {
  const { day, seconds } = epochOfWallClock(new Date());
  return gpsSecondsOf(day, seconds + leapSeconds(day));
}

export function casterOf(address: string, { folder, settings }: Campaign): Caster {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url?.hostname || url.pathname.length < 2)
    throw new PhasecombError('campaign', "a caster's address lacks its host or its mountpoint", {
      hint: 'Write it as ntrip://caster.example.org:2101/SSRA00CNE0.',
    });
  const keys = new Map(Object.entries(settings.stream.casters)).get(url.hostname);
  return { url, ...keys, certificate: keys?.certificate && resolve(folder, keys.certificate) };
}

export interface InputOptions {
  day?: Day;
  /** For recordings: how many of their seconds go by in one. */
  speed: number;
  tables: AntennaTables;
  link: Omit<LinkOptions, 'onState' | 'onData'>;
  report: Report;
  notice: Notice;
  onEvent: (message: string, isBad?: boolean) => void;
}

interface Input {
  feed: Feed;
  /** Only for a caster. */
  live?: { state: string; latencySeconds?: number; reader: RtcmReader };
}

export class StreamInputs {
  readonly inputs: Input[] = [];
  point: ReferencePoint = 'antenna';
  private readonly ephemerides = new Ephemerides();
  private readonly links: NtripLink[] = [];
  private wake = (): void => undefined;
  private last = -Infinity;
  private origin: { time: GpsSeconds; ms: number } | undefined;

  constructor(
    private readonly campaign: Campaign,
    private readonly options: InputOptions,
  ) {}

  get isLive(): boolean {
    return this.inputs.some(({ live }) => live);
  }

  /** A caster may begin with epochs that an earlier run has sent. A replay is meant to repeat them. */
  goOnFrom(time: GpsSeconds): void {
    if (this.isLive && this.options.day === undefined && time <= wallClock()) this.last = time;
  }

  /** The centers stand in the campaign's order, after the `timeCenter`. */
  async open(): Promise<void> {
    const { folder, settings } = this.campaign;
    const { day, tables, report, notice } = this.options;
    const centers = [];
    for (const [name, center] of Object.entries(settings.centers).sort(
      ([a], [b]) => Number(b === settings.timeCenter) - Number(a === settings.timeCenter),
    )) {
      const sources = [center.stream ?? []].flat();

      if (center.role === 'comparison' || center.role === 'orbit-only')
        throw new PhasecombError('campaign', `centers.${name}: a stream cannot be ${center.role}`, {
          hint: 'Leave it out, or make it float.',
        });
      const casters = sources.filter(isAddress).map((address) => casterOf(address, this.campaign));
      const files = sources
        .filter((source) => !isAddress(source))
        .map((path) => resolve(folder, day === undefined ? path : fillDay(path, day)));
      const recordings = await readRecordings(files, (finding) => {
        report({ ...finding, center: name });
      });
      if (!recordings.first && casters.length === 0)
        throw new PhasecombError('wrong-kind', `the recordings of ${name} hold no corrections`, { file: files[0] });
      const recorded = isAddress(sources[0]) ? undefined : recordings.first;
      centers.push({
        name,
        center,
        casters,
        recordings,
        recorded,
        point: center.referencePoint ?? pointByName(basename(recorded?.file ?? casters[0].url.pathname)),
      });
    }

    const points = new Set(centers.map(({ point }) => point));
    this.point = points.size === 1 ? centers[0].point : 'antenna';
    if (points.size > 1 && tables.antennas.length === 0)
      throw new PhasecombError(
        'campaign',
        `the streams' positions are of different points: ${[...points].join(' and ')}`,
        { hint: 'Give the campaign an antex.' },
      );
    const copies = new EphemerisCopies();
    for (const { recordings } of centers) for (const message of recordings.ephemerides) copies.add(message);
    const ephemerides = copies.agreed(report);
    const near =
      day === undefined && centers.some(({ casters }) => casters.length > 0) ? wallClock() : startOf(day, ephemerides);
    for (const message of ephemerides) this.ephemerides.add(message, near);

    for (const { name, center, casters, recordings, recorded, point } of centers) {
      const feed = new Feed({
        name,
        near,
        notice,
        ephemerides: this.ephemerides,
        mover: moverFor(point, this.point, tables, notice),
        metadata: tables.metadata,
        reversedBiases: center.reversedBiases,
        recorded: recorded && recordings.corrections(),
        isFloat: center.role === 'float',
        excludeOn: remembering((day: Day) => excludedOn(this.campaign, name, day)),
      });
      const input: Input = { feed };
      this.inputs.push(input);
      casters.forEach((caster, i) => {
        this.listen(caster, input, near, !recorded && i === 0);
      });
    }
  }

  /** A center's further mountpoints give ephemerides alone. */
  private listen(caster: Caster, input: Input, near: GpsSeconds, givesCorrections: boolean): void {
    const { day, link, notice, onEvent } = this.options;
    const { feed } = input;
    const live: Input['live'] = { state: 'connecting', reader: new RtcmReader() };
    if (givesCorrections) input.live = live;
    const onState = (state: string): void => {
      if (state !== live.state) onEvent(`${feed.name}: ${casterName(caster)}: ${state}`, state !== 'connected');
      live.state = state;
    };
    const onData = (chunk: Buffer): void => {
      const now = day === undefined ? wallClock() : Math.max(near, this.last);
      for (const message of live.reader.messages(chunk))
        if (message.kind === 'ephemeris') this.ephemerides.add(message, now);
        else if (!givesCorrections) continue;
        else if (
          day === undefined &&
          message.kind !== 'codeBias' &&
          inWeekOf(now, message.secondsOfWeek) > now + MAX_AHEAD_SECONDS
        )
          notice(
            'records-skipped',
            "corrections that are ahead of this machine's clock are left out. Check that clock, or give --day for a replay",
            { center: feed.name },
          );
        else {
          const before = feed.newest;
          feed.receive(message, performance.now(), now);
          if (day === undefined && feed.newest > before) live.latencySeconds = now - feed.newest;
        }
      // Cut frames come with every connection, and the status counts them.
      for (const what of live.reader.skipped.keys())
        if (givesCorrections && what.includes(' bias of '))
          notice('records-skipped', `skipped: ${what}`, { center: feed.name });
      this.wake();
    };
    this.links.push(new NtripLink(caster, { ...link, onState, onData }));
  }

  /** Waits for the next epoch: until every caster has gone beyond it, or its time is up. Undefined at the end of the recordings, or on the signal. */
  async next(signal: AbortSignal, onIdle: () => Promise<void>): Promise<GpsSeconds | undefined> {
    const { intervalSeconds, waitSeconds } = this.campaign.settings.stream;
    const leading = this.inputs.filter(({ live }) => Boolean(live) === this.isLive).map(({ feed }) => feed);
    while (!signal.aborted) {
      const first = maxBy(
        leading.flatMap((feed) => feed.firstAfter(this.last) ?? []),
        ({ time, arrivalMs }) => -time - 1e-9 * arrivalMs,
      );
      if (!first && !this.isLive) return undefined;
      const time = Math.ceil((first?.time ?? NaN) / intervalSeconds) * intervalSeconds;
      let dueMs = Infinity;
      if (!this.isLive) {
        this.origin ??= { time, ms: performance.now() };
        dueMs = this.origin.ms + (1000 * (time - this.origin.time)) / this.options.speed;
      } else if (first)
        dueMs = leading.every(({ newest }) => newest > time)
          ? 0
          : first.arrivalMs + 1000 * (time - first.time + waitSeconds);
      const waitMs = dueMs - performance.now();
      if (waitMs <= 0) {
        this.ephemerides.forgetBefore(time);
        return (this.last = time);
      }
      await new Promise((wake) => {
        const timer = setTimeout(wake, Math.min(waitMs, IDLE_MS));
        this.wake = () => {
          clearTimeout(timer);
          wake(undefined);
        };
      });
      await onIdle();
    }
    return undefined;
  }

  close(): void {
    for (const link of this.links) link.close();
  }
}
