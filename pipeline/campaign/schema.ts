import * as z from 'zod';
import { GROUPS, SYSTEMS } from '../../src/gnss/satellites.js';
import { dayOfLabel } from '../../src/gnss/time.js';
import { DCB_CONVENTIONS, ROLES } from '../../src/products/center.js';
import { REFERENCE_POINTS } from '../../src/products/stream.js';
import { centerName, exclude, gate, optionsSchema } from '../../stages/data/options.js';
import { catalogChangesSchema, entryName, template, type Catalog } from './catalog-schema.js';

const path = template().min(1);

const paths = z.union([path, z.array(path)], 'give one path or a list of paths');
const fromCatalog = z.strictObject({ product: entryName });

const code = z.string().regex(/^C\d[A-Z]$/, 'name a code such as C1X');

const angle = z.number().min(-10_000).max(10_000);

const source = path.regex(/^(ntrips?:\/\/|(?!\w+:\/\/))/, 'an address begins with ntrip:// or ntrips://');

const center = z.strictObject({
  product: entryName
    .optional()
    .describe('A product line of the [catalog](fetching.md), for the files that have no path here'),
  orbit: path.optional().describe('SP3 file. A center without one contributes biases alone'),
  clock: path.optional().describe("RINEX clock file; without it, the SP3 file's clocks are used"),
  codeClock: path.optional().describe('With decoupled clocks, the code clock; `clock` is then the phase clock'),
  bias: paths
    .optional()
    .describe('Biases in any of the [formats](formats.md): one path or a list. Without phase biases a center is float'),
  attitude: z
    .union([path, z.literal(true)], 'give a path, or true')
    .optional()
    .describe("ORBEX file; `true` fetches the product line's"),
  erp: z
    .union([path, z.literal(true)], 'give a path, or true')
    .optional()
    .describe("Earth rotation file; `true` fetches the product line's"),
  antex: paths.optional().describe("Its antenna model, if that is not the campaign's"),
  antennaOffsetsInBiases: z
    .boolean()
    .optional()
    .describe(
      'Whether antenna offsets are applied in its biases; by default what its products prove, or else its headers say',
    ),
  antennaOffsetsInDcbs: z
    .enum(DCB_CONVENTIONS)
    .optional()
    .describe('How its DCBs hold the antenna offsets, if not as its other biases do'),
  antennaOffsetsExcept: z
    .array(z.enum(GROUPS))
    .optional()
    .describe('Groups for which its headers hold, in place of the two keys above'),
  zOffsetsMeters: z
    .record(z.string(), z.number().min(-10).max(10))
    .optional()
    .describe(
      'The ionosphere-free z-offsets that its Galileo clocks were made with, by block or SVN, as in `{ GAL-2: 0.8 }`. It is float for the other Galileo satellites',
    ),
  blockIirAxes: z
    .enum(['auto', 'igs', 'manufacturer'])
    .default('auto')
    .describe(
      '`manufacturer` if its wind-up has the x axis of GPS Block IIR away from the Sun; `auto` is `igs` unless its products prove that',
    ),
  referenceCodes: z
    .partialRecord(z.enum(SYSTEMS), z.tuple([code, code]))
    .optional()
    .describe('The codes that clocks and widelanes refer to where the files do not say, as in `{ E: [C1X, C5X] }`'),
  stream: z
    .union([source, z.array(source).min(1)], 'give an ntrip:// or ntrips:// address or a recording, or a list of them')
    .optional()
    .describe(
      'For [`stream`](streams.md): an `ntrip://` or `ntrips://` address, or a recording; or a list that also names where the ephemerides are',
    ),
  referencePoint: z
    .enum(REFERENCE_POINTS)
    .optional()
    .describe(
      "What its stream's positions are of; by default the center of mass if the name has `SSRC`, and else the first frequency's antenna",
    ),
  reversedBiases: z
    .boolean()
    .optional()
    .describe("Its stream's biases are to be subtracted from the observations, against the standard"),
  estimateBiases: z.boolean().optional().describe("Its phase biases come from the campaign's `stations`"),
  required: z.boolean().default(false).describe('A day without this center fails, and waits for it'),
  clockSigmaPs: z
    .number()
    .positive()
    .optional()
    .describe(
      'Its usual clock error. Where a group has only two centers and both have this key, it sets their weights',
    ),
  rotationMicroarcseconds: z
    .tuple([angle, angle, angle], 'give three angles, as in [17, -132, 63]')
    .optional()
    .describe('Rotates its orbit and pole first, about x, y and z, in place of what `frameFile` says'),
  role: z
    .enum(ROLES)
    .default('integer')
    .describe(
      'The most that the center may contribute. `comparison` is measured against the combination, with no weight',
    ),
  exclude: exclude.describe('Satellites, system letters or groups that this center does not contribute'),
});

export const prefix = z.string().regex(/^[A-Z0-9]{10}$/, 'a prefix has ten capitals or digits, as in CMB0OPSFIN');

export const DEFAULT_PREFIXES = { daily: 'CMB0OPSFIN', ultraRapid: 'CMB0OPSULT' };

const output = z.strictObject({
  prefix: prefix
    .default(DEFAULT_PREFIXES.daily)
    .describe(
      `First field of the long file names; its first three characters are the agency in the headers. For ultra-rapid products ${DEFAULT_PREFIXES.ultraRapid} takes the default's place`,
    ),
  clockVersion: z
    // YAML reads an unquoted version as a number.
    .preprocess((value) => (typeof value === 'number' ? value.toFixed(2) : value), z.enum(['3.00', '3.04']))
    .prefault('3.00')
    .describe('RINEX clock version'),
  gzip: z.boolean().default(false).describe('Compress the clock, orbit and bias files'),
});

const midnight = z.strictObject({
  align: z.boolean().default(true).describe("Shift the phase biases so that they continue the day before's"),
  extrapolatedGateCycles: gate(0.25).describe(
    'Takes the place of `narrowlaneGateCycles` at a midnight that a day does not reach',
  ),
});

const fetch = z.strictObject({
  cache: z
    .string()
    .min(1)
    .optional()
    .describe('Folder for downloads; by default `phasecomb` in `$XDG_CACHE_HOME` or `~/.cache`'),
  localMirrors: z
    .array(template('product', 'kind').min(1))
    .default([])
    .describe('Folders on this machine that are searched before any archive'),
  recheckDays: z
    .number()
    .min(0)
    .default(45)
    .describe("For how long after a product's day its archive is asked for corrections and finer files"),
  timeoutSeconds: z.number().positive().max(3600).default(60).describe('How long a server may be silent'),
  retries: z.int().min(0).max(10).default(2).describe('Further tries after a passing fault, before the next mirror'),
  backoffSeconds: z.number().min(0).max(600).default(2).describe('Wait before the first of them; it doubles each time'),
  requestsPerHost: z.int().min(1).default(2).describe('Requests under way to one host'),
});

const publish = z.strictObject({
  contact: z
    .string()
    .regex(/^[!-~][ -~]{0,49}$/, 'give up to 50 ASCII characters, which is what fits the headers')
    .optional()
    .describe(
      "Whom users can ask, for the headers of a day's files. A change holds for the days that are combined from then on",
    ),
  freezeAfterDays: z
    .number()
    .min(0)
    .optional()
    .describe('A day is not changed once this long has passed since it was first published'),
  command: z
    .array(z.string().min(1))
    .min(1)
    .optional()
    .describe("A program and its first arguments, called with each new revision's files"),
});

const stream = z.strictObject({
  intervalSeconds: z
    .literal([1, 2, 5, 10, 15, 30])
    .default(5)
    .describe('Time between the epochs of the combined stream'),
  waitSeconds: z
    .number()
    .min(0)
    .max(60)
    .default(5)
    .describe('How long an epoch waits for the other centers, once the first has sent it'),
  format: z.enum(['rtcm', 'igs']).default('rtcm').describe("RTCM's message numbers, or IGS SSR (4076)"),
  provider: z.int().min(0).max(65_535).default(0).describe('The provider ID in the messages'),
  ionosphereCenter: z
    .string()
    .optional()
    .describe('The center whose ionosphere is passed on; by default the first that has one'),
  mountpoint: entryName
    .optional()
    .describe('Its name under `--serve`; by default as the IGS would call it, such as SSRA00CMB0'),
  upload: z
    .string()
    .regex(/^ntrips?:\/\//, 'give an ntrip:// or ntrips:// address')
    .optional()
    .describe('The address of a mountpoint to send it to'),
  casters: z
    .record(
      z.string(),
      z.strictObject({
        version: z.literal([1, 2]).optional().describe('Its NTRIP version; by default 2'),
        variables: z
          .string()
          .min(1)
          .optional()
          .describe(
            'The login is in the environment variables with this name and `_USERNAME` or `_PASSWORD`, before `~/.netrc`',
          ),
        certificate: z.string().min(1).optional().describe('A PEM file with what to trust at this host'),
      }),
    )
    .default({})
    .describe('Settings by host name'),
});

function isDay(label: string): boolean {
  try {
    return /^[^T]+(T(00|06|12|18))?$/.test(label) && dayOfLabel(label) > 0;
  } catch {
    return false;
  }
}

// YAML reads 2024040 as a number.
const day = z.preprocess(
  (value) => (typeof value === 'number' ? String(value) : value),
  z.string().refine(isDay, 'write a day as 2024-040, 2024-02-09 or 2300:5, and an ultra-rapid product as 2024-040T06'),
);

/** Its other keys are checked once they are laid over the campaign's. */
const datedChange = z.looseObject({
  from: day.optional().describe('The first day on which it holds'),
  until: day.optional().describe('The last day on which it holds'),
  why: z.string().trim().min(1, 'give the reason').describe('The reason, which is kept with the published days'),
});

export type DatedChange = z.output<typeof datedChange>;

export const campaignSchema = z.strictObject({
  schemaVersion: z.literal(1).default(1).describe('Version of the campaign format'),
  centers: z
    .record(centerName, center)
    .refine((centers) => Object.keys(centers).length > 0, 'name at least one center')
    .describe('The analysis centers, by a name of your choice'),
  metadata: z
    .union([path, fromCatalog], 'give a path, or { product: IGS-METADATA }')
    .optional()
    .describe('IGS satellite metadata SINEX, for the SVNs: a path, or `{ product: IGS-METADATA }`'),
  stations: z
    .union(
      [
        path,
        z.array(path),
        z.strictObject({
          product: entryName,
          names: z.array(z.string().regex(/^[A-Z0-9]{9}$/, 'name a station as in BRUX00BEL')).min(1),
        }),
      ],
      'give one path, a list of paths, or { product: IGS-STATIONS, names: [BRUX00BEL] }',
    )
    .optional()
    .describe(
      'Observation files, whose names may hold `*`, or `{ product: IGS-STATIONS, names: [BRUX00BEL] }`. They settle ties, and serve `estimateBiases` and `validate`',
    ),
  oceanLoading: path.optional().describe("A BLQ file with the stations' ocean loading"),
  orbitFile: path.optional().describe('An outside SP3 file that is used in place of a combined orbit'),
  attitudeFile: path.optional().describe('An outside ORBEX file as the reference attitude'),
  frameFile: path
    .optional()
    .describe(
      "The summary of the IGS's SINEX combination (`SUM.YML`), by whose rotations each center's orbit and pole are turned first",
    ),
  timeFile: path
    .optional()
    .describe("An outside clock or SP3 file, to whose time scale the product's is fitted by offset and drift"),
  antex: z
    .union([path, z.array(path), fromCatalog], 'give one path, a list of paths, or { product: IGS-ANTEX }')
    .optional()
    .describe("The product's antenna model: a path, a list in which later files win, or `{ product: IGS-ANTEX }`"),
  ultraRapid: z
    .boolean()
    .optional()
    .describe('Combine 48 h products, four a day; by default if the files have `{hh}` in their names'),
  ...optionsSchema.shape,
  changes: z
    .array(datedChange)
    .optional()
    .describe('[Dated changes](campaigns.md#dated-changes): each has `from`, `until`, `why`, and keys of the method'),
  output: output.prefault({}).describe('The files that are written'),
  midnight: midnight.prefault({}).describe('Continuity from day to day'),
  publish: publish.prefault({}).describe('Published days'),
  stream: stream.prefault({}).describe('The combined [stream](streams.md)'),
  fetch: fetch.prefault({}).describe('Downloads'),
  catalog: catalogChangesSchema.prefault({}).describe('Changes to the [catalog](fetching.md#the-catalog)'),
});

export type Settings = z.output<typeof campaignSchema>;

export interface Campaign {
  /** What the paths in it are relative to. */
  folder: string;
  settings: Settings;
  /** The shipped catalog with the campaign's changes; empty if the campaign names no product. */
  catalog: Catalog;
  /** Of a campaign that was made from a folder: its unreadable files, with the days that each may be for. */
  broken?: readonly { path: string; why: string; days: readonly number[] }[];
}
