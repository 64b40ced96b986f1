import { epochAt, formatEpoch, type GpsSeconds } from '../../src/gnss/time.js';
import { getOrCreate } from '../../src/math/collections.js';
import type { CenterStatus, StreamStatus } from '../../src/results/stream.js';
import { StreamCombiner, type CenterEpoch } from '../../src/streams/combine/combiner.js';
import { Mountpoint } from '../../src/transport/ntrip/mountpoint.js';
import { StreamInputs } from './inputs.js';

const SILENT_SECONDS = 60;

/** Keeps count of who takes part, and tells when that changes. */
export class StreamWatch {
  mountpoint?: Mountpoint;
  upload?: string;
  private last: GpsSeconds | undefined;
  private epochs = 0;
  private readonly centers = new Map<string, { epochs: number; at: GpsSeconds; state: string }>();

  constructor(
    private readonly inputs: StreamInputs,
    private readonly combiner: StreamCombiner,
    private readonly onEvent: (message: string, isBad?: boolean) => void,
  ) {}

  note(time: GpsSeconds, centers: readonly CenterEpoch[], isSent: boolean): void {
    if (isSent) [this.last, this.epochs] = [time, this.epochs + 1];
    for (const { name, states } of centers) {
      const center = getOrCreate(this.centers, name, () => ({ epochs: 0, at: time, state: 'late' }));
      if (states.size > 0) [center.epochs, center.at] = [center.epochs + 1, time];
      const state = states.size > 0 ? 'receiving' : time - center.at < SILENT_SECONDS ? 'late' : 'silent';
      if ((state === 'silent') !== (center.state === 'silent'))
        this.onEvent(`${name}: ${state} at ${formatEpoch(epochAt(time))}`, state === 'silent');
      center.state = state;
    }
  }

  status(): StreamStatus {
    const centers = this.inputs.inputs.map(({ feed: { name: center }, live }): CenterStatus => {
      const { epochs = 0, state = 'silent' } = this.centers.get(center) ?? {};
      return {
        center,
        state: live && live.state !== 'connected' ? live.state : state,
        epochs,
        latencySeconds: live?.latencySeconds,
        skipped: live && Object.fromEntries(live.reader.skipped),
      };
    });
    const epoch = this.last === undefined ? undefined : formatEpoch(epochAt(this.last));
    return {
      schemaVersion: 1,
      epoch,
      epochs: this.epochs,
      clients: this.mountpoint?.clientCount,
      upload: this.upload,
      centers,
      groups: this.combiner.status(),
    };
  }
}
