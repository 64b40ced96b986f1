import * as z from 'zod';

const REMOTE = ['https:', 'http:', 'ftp:', 'ftpes:', 'ftps:'];

export const isRemote = (location: string): boolean => /^[a-z]+:\/\//i.test(location);

/** A text in which only these placeholders stand. */
export const template = (...extra: string[]): z.ZodString => {
  const names = ['yyyy', 'ddd', 'week', 'dow', 'hh', 'yy', 'sunday', ...extra].map((name) => `{${name}}`);
  const isKnown = (text: string): boolean =>
    !/[{}]/.test(names.reduce((rest, name) => rest.replaceAll(name, ''), text));
  return z.string().refine(isKnown, `the placeholders are ${names.join(', ')}`);
};

/** Names become folders of the cache. */
export const entryName = z.string().regex(/^[A-Za-z0-9][\w-]{0,31}$/, 'a name has up to 32 letters, digits, - and _');

const location = z
  .string()
  .min(1)
  .refine(
    (text) => !isRemote(text) || (URL.canParse(text) && REMOTE.includes(new URL(text).protocol)),
    'give a folder, or an address that begins with https, http, ftp, ftpes or ftps',
  )
  .refine(
    (text) => !/^[a-z]+:\/\/[^/]*@/i.test(text),
    'put credentials into ~/.netrc, not into the address, which is logged',
  );

const archive = z.strictObject({
  url: location.describe('Base address, or a folder on this machine'),
  login: z
    .strictObject({
      origin: z
        .url({ protocol: /^https$/, error: 'a login needs an https address' })
        .describe('The only origin that is sent the credentials'),
      variables: z.string().optional().describe('Prefix of the environment variables `_USERNAME` and `_PASSWORD`'),
    })
    .optional()
    .describe('Where the archive sends its users to log in'),
  certificate: z
    .string()
    .min(1)
    .optional()
    .describe('A PEM file with the certificate or the authority to trust for this archive'),
  tokenVariable: z
    .string()
    .regex(/^\w+$/, 'name an environment variable')
    .optional()
    .describe('The environment variable with a bearer token, which goes to this archive alone, over HTTPS'),
  enabled: z.boolean().optional().describe('`false` leaves the archive out'),
});

/** One item or a list, in which YAML aliases may stand for further lists. */
const list = <T>(item: z.ZodType<T>): z.ZodType<T[]> =>
  z.preprocess((value) => (value === undefined ? value : [value].flat(3)), z.array(item).min(1));

const fileNames = list(
  template('product', 'station').regex(/^[\w{][\w{}.+-]*$/, 'a file name has no folder in it'),
).optional();

const kind = z.enum([
  'orbit',
  'clock',
  'bias',
  'attitude',
  'erp',
  'frame',
  'observations',
  'loading',
  'antex',
  'metadata',
]);

const product = z.strictObject({
  names: list(
    z.strictObject({
      fromWeek: z.int().optional(),
      toWeek: z.int().optional(),
      orbit: fileNames,
      clock: fileNames,
      bias: fileNames,
      attitude: fileNames,
      erp: fileNames,
      frame: fileNames,
      observations: fileNames,
      loading: fileNames,
      antex: fileNames,
      metadata: fileNames,
      optional: z.array(kind).optional(),
    }),
  ).describe(
    'For each range of GPS weeks, the names that each kind of file may have, the best first; `optional` lists kinds that may be lacking',
  ),
  mirrors: list(
    z.strictObject({ archive: entryName, path: template('product', 'kind'), kinds: z.array(kind).optional() }),
  ).describe('Archives and the folders in them, in order; `kinds` keeps one to those kinds of file'),
  reissued: z
    .boolean()
    .optional()
    .describe('Whether published files may be replaced, so that cached ones must be checked'),
});

export const catalogSchema = z.object({
  archives: z.record(entryName, archive),
  products: z.record(entryName, product),
});

/** A campaign's entries are merged into the shipped ones, key by key. */
export const catalogChangesSchema = z.strictObject({
  archives: z.record(entryName, archive.partial()).default({}).describe('Further or changed archives'),
  products: z.record(entryName, product.partial()).default({}).describe('Further or changed product lines'),
});

export type Catalog = z.output<typeof catalogSchema>;
export type CatalogChanges = z.output<typeof catalogChangesSchema>;
