/** A published day as its users get it, and where its validation is kept. */
import { join } from 'node:path';
import { PhasecombError } from '../../src/errors.js';
import { longNameStem } from '../../src/formats/long-name.js';
import { recordText } from '../../src/formats/record-text.js';
import { type Day, formatDay } from '../../src/gnss/time.js';
import type { CenterProducts } from '../../src/products/center.js';
import { COMBINED } from '../../src/products/combined.js';
import type { Report } from '../../src/results/findings.js';
import { type Summary, SUMMARY_VERSION } from '../../src/results/summary.js';
import {
  STORED_VALIDATION_VERSION,
  type StoredValidation,
  storedValidationPath,
  type Validation,
} from '../../src/results/validation.js';
import { pooledPartOf } from '../../src/stations/static/pooling.js';
import { namesIn, readRecord } from '../../src/storage/files.js';
import { checkWritable, replaceFile } from '../../src/storage/write.js';
import { load } from '../../stages/acquire/load.js';
import { summaryName } from '../../stages/deliver/emit.js';
import type { Campaign } from '../campaign/schema.js';
import { withSpan } from '../campaign/ultra-rapid.js';
import { PROGRAM } from '../program.js';

export interface PublishedProduct {
  product: CenterProducts;
  revision: number;
  /** Keeps the result beside the days' folders, whose files never change. */
  store: (validation: Validation) => Promise<void>;
}

/** Throws before any work is done, if the campaign's days cannot be validated there. */
export function checkPublished(campaign: Campaign, out: string): void {
  if (withSpan(campaign).settings.ultraRapid)
    throw new PhasecombError('usage', '--out takes daily products, and these are ultra-rapid', {
      hint: "Name a product's files, as in combined=FILE,FILE.",
    });
  checkWritable(join(out, 'validations'));
}

export async function readPublished(
  { settings }: Campaign,
  out: string,
  day: Day,
  report: Report,
): Promise<PublishedProduct> {
  const { prefix } = settings.output;
  const folder = join(out, formatDay(day));
  const summary = await readRecord<Summary>(join(folder, summaryName({ prefix, day }, 'json')), SUMMARY_VERSION);
  const names = (await namesIn(folder)).filter((name) => name.startsWith(longNameStem({ prefix, day })));
  const [orbit, clock, bias, attitude, erp] = ['ORB.SP3', 'CLK.CLK', 'OSB.BIA', 'ATT.OBX', 'ERP.ERP'].map((ending) =>
    names
      .filter((name) => name.replace(/\.gz$/, '').endsWith(ending))
      .map((name) => join(folder, name))
      .at(0),
  );
  if (!summary || !orbit || !clock)
    throw new PhasecombError('unreadable-file', `${prefix} has no summary, orbit and clock here`, {
      file: folder,
      hint: 'Run that day first, or leave out --out to combine it anew.',
    });
  const files = { name: COMBINED, orbit, clock, bias: bias ? [bias] : [], attitude, erp };
  const { centers, inputs } = await load({ centers: [files], options: { stationClocks: false } }, day, report);
  const error = inputs.find((input) => input.error)?.error;
  if (error)
    throw new PhasecombError('malformed', `the published day is damaged: ${error}`, { hint: 'Run that day again.' });
  const { revision = 1 } = summary;
  const hashes = inputs.flatMap(({ sha256 }) => sha256 ?? []);
  return {
    product: centers[0],
    revision,
    store: (validation) => {
      const record: StoredValidation = {
        schemaVersion: STORED_VALIDATION_VERSION,
        program: PROGRAM,
        day: validation.day,
        revision,
        hashes,
        ...pooledPartOf(validation),
      };
      const file = join(out, storedValidationPath(prefix, validation.day));
      // Reading refuses the record of a later release.
      return readRecord<StoredValidation>(file, STORED_VALIDATION_VERSION).then(() =>
        replaceFile(file, recordText(record)),
      );
    },
  };
}
