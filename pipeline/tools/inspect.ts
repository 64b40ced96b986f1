import { PhasecombError } from '../../src/errors.js';
import { describe, type FileDescription } from '../../src/formats/describe.js';
import { readProduct } from '../../src/formats/read.js';
import { describeRecording, type RecordingDescription } from '../../src/formats/rtcm/describe.js';
import { isRecording } from '../../src/formats/rtcm/frames.js';
import { packingOf, unpacked } from '../../src/formats/text/unpack.js';
import { readBytes } from '../../src/storage/files.js';
import type { TaskOptions } from '../task-options.js';

export type Described = FileDescription | RecordingDescription;
export type Inspected = { file: string } & (Described | { error: string });

export interface InspectOptions extends Pick<TaskOptions, 'onProgress' | 'signal'> {
  /** Hears why a file cannot be read, with the code and the line. */
  onError?: (error: PhasecombError) => void;
}

/** What each file is and holds. One that cannot be read has an `error`, and stops no other. */
export async function inspect(
  paths: readonly string[],
  { onProgress, onError, signal }: InspectOptions = {},
): Promise<{ files: Inspected[] }> {
  const files: Inspected[] = [];
  for (const file of paths) {
    signal?.throwIfAborted();
    try {
      files.push({ file, ...(await describeFile(file)) });
    } catch (error) {
      if (!(error instanceof PhasecombError)) throw error;
      onError?.(error);
      files.push({ file, error: error.message });
    }
    onProgress?.(files.length, paths.length);
  }
  return { files };
}

async function describeFile(file: string): Promise<Described> {
  const bytes = await readBytes(file);
  try {
    return describe(readProduct(bytes, file));
  } catch (error) {
    if (error instanceof PhasecombError && error.code === 'too-large') throw error;
    const plain = unpacked(bytes, file);
    if (!isRecording(plain)) throw error;
    return describeRecording(plain, packingOf(bytes)?.name ?? 'none');
  }
}
