import { join, resolve } from 'node:path';
import * as z from 'zod';
import { messageOf, PhasecombError } from '../../src/errors.js';
import { writeRtcm } from '../../src/formats/rtcm/write.js';
import { today, type Day } from '../../src/gnss/time.js';
import type { Report } from '../../src/results/findings.js';
import type { StreamStatus } from '../../src/results/stream.js';
import { withLock } from '../../src/storage/lock.js';
import { replaceFile } from '../../src/storage/write.js';
import { StreamCombiner } from '../../src/streams/combine/combiner.js';
import { StreamEncoder } from '../../src/streams/ssr/encode.js';
import { ionosphereSource } from '../../src/streams/ssr/ionosphere.js';
import { casterName, NtripLink } from '../../src/transport/ntrip/client.js';
import { Mountpoint } from '../../src/transport/ntrip/mountpoint.js';
import { onlyExcludes } from '../campaign/dated-changes.js';
import { filesOf } from '../campaign/day-files.js';
import { parseFlags } from '../campaign/schema-errors.js';
import type { Campaign } from '../campaign/schema.js';
import { catalogTables } from '../campaign/settings.js';
import { PROGRAM } from '../program.js';
import type { TaskOptions } from '../task-options.js';
import { stateFolderOf, StreamFolder } from './folder.js';
import { casterOf, StreamInputs } from './inputs.js';
import { noticeBoard } from './notices.js';
import { tablesOf, type TableFiles } from './tables.js';
import { StreamWatch } from './watch.js';

export interface StreamOptions extends Omit<TaskOptions, 'onProgress'> {
  /** The day on which recordings, or a caster's replay of them, begin. */
  day?: Day;
  /** Serves the stream as an NTRIP mountpoint at this port of loopback, or at HOST:PORT. */
  serve?: number | string;
  /** How much faster than real time recordings are played; by default at once, unless they are sent somewhere. */
  speed?: number;
  /** Ends the stream as `signal` does, but the promise is then fulfilled with the result so far. */
  stop?: AbortSignal;
  /** Called every few seconds, and at the end. A stream has no count of epochs to come. */
  onStatus?: (status: StreamStatus) => void;
}

export type StreamResult = StreamStatus & { files: string[] };

const optionsSchema = z.object({
  day: z.int().optional(),
  serve: z.coerce
    .string()
    .regex(/^(.+:)?\d+$/, 'give a port, or HOST:PORT')
    .transform((text) => ({
      host: text.replace(/:?\d+$/, '').replace(/^\[|\]$/g, '') || '127.0.0.1',
      port: Number(/\d+$/.exec(text)),
    }))
    .refine(({ port }) => port < 65_536, 'a port is under 65536')
    .optional(),
  speed: z.number().positive().optional(),
});

const STATUS_MS = 5000;

/** Combines a campaign's streams until the recordings end, or it is stopped. */
export async function stream(campaign: Campaign, out: string, options: StreamOptions = {}): Promise<StreamResult> {
  options.signal?.throwIfAborted();
  const result = await combineStreams(campaign, out, options);
  options.signal?.throwIfAborted();
  if (result.epochs === 0 && !options.stop?.aborted)
    throw new PhasecombError('too-few-centers', 'no epoch could be combined', {
      hint: 'The warnings say why. Check --day, and that some stream has the ephemerides.',
    });
  return result;
}

async function combineStreams(campaign: Campaign, folder: string, options: StreamOptions): Promise<StreamResult> {
  const { settings } = campaign;
  const { day, serve, speed: wantedSpeed } = parseFlags(optionsSchema, options);
  const report: Report = (finding) => options.onFinding?.(finding);
  const onEvent = (message: string, isBad?: boolean): void =>
    (isBad ? options.onWarning : options.onMessage)?.(message);
  const ended = AbortSignal.any([options.signal ?? [], options.stop ?? []].flat());
  for (const [name, center] of Object.entries(settings.centers))
    if (!center.stream)
      throw new PhasecombError('campaign', `centers.${name} has no stream`, {
        hint: "Give it a caster's address or a recording.",
      });
  const { ionosphereCenter } = settings.stream;
  const names = Object.keys(settings.centers);
  if (ionosphereCenter !== undefined && !names.includes(ionosphereCenter))
    throw new PhasecombError('campaign', `stream.ionosphereCenter names ${ionosphereCenter}, which is no center`, {
      hint: `Name one of ${names.join(', ')}.`,
    });
  for (const { why } of settings.changes?.filter((change) => !onlyExcludes(change)) ?? [])
    onEvent(`of the dated change "${why}", a stream follows only the satellites and centers that it leaves out`, true);
  // Its own product line, so that it never replaces a daily product.
  const [out, prefix] = [resolve(folder), `${settings.output.prefix.slice(0, 7)}RTS`];
  const tableFiles = tableFilesOf(campaign, day);
  const board = noticeBoard(report);
  const link = { ...settings.fetch, agent: PROGRAM.replace(' ', '/') };
  const upload = settings.stream.upload === undefined ? undefined : casterOf(settings.stream.upload, campaign);
  const speed = wantedSpeed ?? ((serve ?? upload) ? 1 : Infinity);
  const inputs = new StreamInputs(campaign, {
    day,
    speed,
    link,
    report,
    onEvent,
    notice: board.notice,
    tables: await tablesOf(tableFiles, report),
  });

  return withLock(stateFolderOf(out, prefix), async (assertHeld) => {
    const outlets: (Mountpoint | NtripLink)[] = [];
    let days: StreamFolder | undefined;
    try {
      await inputs.open();
      const { intervalSeconds, format, provider } = settings.stream;
      const products = {
        ...tableFiles,
        prefix,
        intervalSeconds,
        clockVersion: settings.output.clockVersion,
        referencePoint: inputs.point,
        isCombined: true,
      };
      days = await StreamFolder.open(out, products, report);
      inputs.goOnFrom(days.state.time);
      const combiner = new StreamCombiner({ ...settings, intervalSeconds }, board.notice, days.state.counters);
      const encoder = new StreamEncoder({ format, provider, solution: 0, iodSsr: days.state.iodSsr }, intervalSeconds);
      const feeds = inputs.inputs.map(({ feed }) => feed).sort((a, b) => names.indexOf(a.name) - names.indexOf(b.name));
      const ionosphereAt = ionosphereSource(feeds, ionosphereCenter, board.notice);
      const watch = new StreamWatch(inputs, combiner, onEvent);

      if (serve) {
        const name =
          settings.stream.mountpoint ??
          `SSR${inputs.point === 'center-of-mass' ? 'C' : 'A'}00${prefix.slice(0, 3)}${format === 'igs' ? 1 : 0}`;
        watch.mountpoint = new Mountpoint({ name, agent: link.agent, onClient: encoder.startOver });
        outlets.push(watch.mountpoint);
        const port = await watch.mountpoint.listen(serve.port, serve.host).catch((error: unknown) => {
          throw new PhasecombError('write-failed', `cannot serve (${messageOf(error)})`, {
            hint: 'Choose another port.',
          });
        });
        onEvent(`serving ntrip://${serve.host}:${port}/${name}`);
      }
      if (upload) {
        const onState = (state: string): void => {
          if (state !== watch.upload) onEvent(`upload: ${casterName(upload)}: ${state}`, state !== 'connected');
          watch.upload = state;
          encoder.startOver();
        };
        outlets.push(new NtripLink(upload, { ...link, onState }));
      }

      let toldMs = -Infinity;
      const tell = async (isLast = false): Promise<void> => {
        if (!isLast && performance.now() < toldMs + STATUS_MS) return;
        toldMs = performance.now();
        board.flush();
        assertHeld();
        await days?.saveState();
        await replaceFile(join(out, `${prefix}_status.json`), `${JSON.stringify(watch.status(), null, 1)}\n`);
        options.onStatus?.(watch.status());
      };

      for (let time; (time = await inputs.next(ended, tell)) !== undefined;) {
        const centers = inputs.inputs.map(({ feed }) => ({ name: feed.name, states: feed.statesAt(time) }));
        const states = combiner.step(time, centers);
        watch.note(time, centers, states.size > 0);
        if (states.size > 0) {
          // Were a counter sent first, a crash could make the next run send it again for other cycles.
          if (combiner.hasNewCounters) await days.saveState();
          if (await days.turnTo(time)) encoder.startOver();
          const bytes = Buffer.concat(
            encoder.messagesAt(time, states, ionosphereAt(time)).map((message) =>
              writeRtcm(message, (satellite) => {
                board.notice('records-skipped', 'left out of a message wherever a value is too large for it', {
                  satellite,
                });
              }),
            ),
          );
          for (const outlet of outlets) outlet.send(bytes);
          await days.append(time, bytes);
        }
        await tell();
      }
      await tell(true);
      return { ...watch.status(), files: days.written };
    } finally {
      inputs.close();
      for (const outlet of outlets) outlet.close();
      await days?.close();
    }
  });
}

function tableFilesOf(campaign: Campaign, day: Day = today()): TableFiles {
  if (catalogTables(campaign.settings).length > 0)
    throw new PhasecombError('campaign', 'a stream takes its antex and metadata from files, not from the catalog', {
      hint: 'Give their paths.',
    });
  const { antex, metadata } = filesOf(campaign, day);
  return { antex, metadata };
}
