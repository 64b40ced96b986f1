import { describe, type FileDescription } from '../../src/formats/describe.js';
import { readProduct } from '../../src/formats/read.js';
import { describeRecording, type RecordingDescription } from '../../src/formats/rtcm/describe.js';
import { isRecording } from '../../src/formats/rtcm/frames.js';
import { packingOf, unpacked } from '../../src/formats/text/unpack.js';
import { readBytes } from '../../src/storage/files.js';

/** What a file is and holds. */
export async function inspect(file: string): Promise<FileDescription | RecordingDescription> {
  const bytes = await readBytes(file);
  try {
    return describe(readProduct(bytes, file));
  } catch (error) {
    const plain = unpacked(bytes, file);
    if (!isRecording(plain)) throw error;
    return describeRecording(plain, packingOf(bytes)?.name ?? 'none');
  }
}
