/** A manifest for a day that has none: one of the first release, or one whose manifest was lost. No product is changed. */
import { join } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import type { LineDay } from '../../src/formats/long-name.js';
import { readProduct } from '../../src/formats/read.js';
import { GROUP_SYSTEMS } from '../../src/gnss/satellites.js';
import { basePairOf } from '../../src/gnss/signals.js';
import type { CombinedProducts } from '../../src/products/combined.js';
import { SUMMARY_VERSION, type Summary } from '../../src/results/summary.js';
import { namesIn, readBytes, readRecord, sha256 } from '../../src/storage/files.js';
import { remove } from '../../src/storage/write.js';
import type { Boundary } from '../../stages/data/boundaries.js';
import { boundariesOf } from '../../stages/deliver/boundaries.js';
import { summaryName, type Part } from '../../stages/deliver/emit.js';
import type { DaySettings } from '../campaign/settings.js';
import { contentHash, continuousIn, type Manifest, MANIFEST_VERSION, type PublishedFile } from './manifest.js';

/** The first release kept the centers' ends of the day in this hidden file. */
export const firstReleaseRecord = (prefix: string): string => `.${prefix}.record`;

interface FirstReleaseRecord {
  schemaVersion: 1;
  files: PublishedFile[];
  closing: Boundary;
}

const PARTS: Record<string, Part> = {
  'ORB.SP3': 'orbit',
  'CLK.CLK': 'clock',
  'OSB.BIA': 'biases',
  'ATT.OBX': 'attitude',
  'ERP.ERP': 'erp',
};

export async function manifestFromFiles(folder: string, lineDay: LineDay): Promise<Manifest | undefined> {
  const { prefix, day, ultraRapid } = lineDay;
  const summary = await readRecord<Summary>(join(folder, summaryName(lineDay, 'json')), SUMMARY_VERSION);
  if (!summary) return undefined;
  const record = await readRecord<FirstReleaseRecord>(join(folder, firstReleaseRecord(prefix)), 1);
  const files: PublishedFile[] = [];
  const products: Partial<CombinedProducts> = {};
  for (const name of summary.products) {
    const part = Object.entries(PARTS).find(([ending]) => name.includes(ending))?.[1];
    const listed = record?.files.find((file) => file.name === name)?.sha256;
    try {
      const bytes = await readBytes(join(folder, name));
      if (part) Object.assign(products, { [part]: readProduct(bytes, name)[part] });
      files.push({ name, sha256: listed ?? sha256(bytes), part, content: part && contentHash(bytes) });
    } catch (error) {
      if (!(error instanceof PhasecombError)) throw error;
      files.push({ name, sha256: listed ?? 'unknown', part });
    }
  }

  const satellites = summary.groups.flatMap((group) => group.satellites);
  const constellation = {
    groups: new Map(summary.groups.map((group) => [group.group, group.satellites.map(({ satellite }) => satellite)])),
    vehicles: new Map(satellites.flatMap(({ satellite, svn }) => (svn ? [[satellite, svn] as const] : []))),
    basePairs: new Map(
      summary.groups.map(({ group }) => [
        group,
        basePairOf(group, products.biases?.clockReferences.get(GROUP_SYSTEMS[group])),
      ]),
    ),
  };
  const { orbit = { day, epochs: new Float64Array(), positions: new Map(), frame: '' } } = products;
  const { combined, fixable, codeBiases } = boundariesOf([], constellation, { ...products, orbit });
  const { program, created, inputs, clockIntervalSeconds, codeBiasDatum, revision = 1 } = summary;
  const { datum, orbitIntervalSeconds, output } = summary.options as DaySettings;
  return {
    schemaVersion: MANIFEST_VERSION,
    day: summary.day,
    revision,
    created,
    program,
    change: 'taken over as it was',
    earlier: [],
    files,
    inputs,
    superseded: [],
    settings: summary.options,
    edition: {
      day,
      program,
      created,
      datum,
      codeBiasDatum,
      clockIntervalSeconds,
      orbitIntervalSeconds,
      ultraRapid,
      ...output,
    },
    continuous: continuousIn(products.biases?.discontinuities),
    edges: { combined, fixable, codeBiases, centers: record?.closing.centers ?? {} },
  };
}

/** The first release's drafts hold hard links to its products, and nothing that is still needed. */
export async function removeFirstReleaseDrafts(stateFolder: string): Promise<void> {
  // The notes, of which there may be thousands, have endings.
  for (const name of (await namesIn(stateFolder)).filter((name) => !name.includes('.'))) {
    const isOld = await readRecord(join(stateFolder, name, 'record'), 1).catch(() => undefined);
    if (isOld) await remove(join(stateFolder, name));
  }
}
