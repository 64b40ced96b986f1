import { z } from 'zod';
import { GROUPS } from '../src/gnss/satellites.js';
import { DAY_SECONDS } from '../src/gnss/time.js';
import { ROLES } from '../src/products/center.js';

const path = z
  .string()
  .min(1)
  .refine(
    (text) => !/[{}]/.test(text.replace(/\{(yyyy|ddd|week|dow)\}/g, '')),
    'the placeholders are {yyyy}, {ddd}, {week} and {dow}',
  );

const centerName = z
  .string()
  .regex(/^[A-Za-z0-9][\w-]{0,15}$/, 'a center has a name of up to 16 letters, digits, - and _');

const exclude = z
  .array(
    z
      .string()
      .regex(
        new RegExp(`^([GECJR](\\d\\d)?|${GROUPS.join('|')})$`),
        `name a satellite (G04), a system (G, E, C, J, R) or a group (${GROUPS.join(', ')})`,
      ),
  )
  .default([]);

const center = z.strictObject({
  orbit: path.describe('SP3 file'),
  clock: path.optional().describe("RINEX clock file; without it, the SP3 file's clocks are used"),
  bias: z
    .union([path, z.array(path)], 'give one path or a list of paths')
    .optional()
    .describe('Bias-SINEX, CNES/CLS .wsb or SGG .fcb: one path or a list. Without phase biases a center is float'),
  role: z
    .enum(ROLES)
    .default('integer')
    .describe(
      'The most that the center may contribute. `comparison` is measured against the combination, with no weight',
    ),
  exclude: exclude.describe('Satellites, system letters or groups that this center does not contribute'),
});

const gate = (cycles: number): z.ZodDefault<z.ZodNumber> => z.number().positive().lt(0.5).default(cycles);

/** The options of the method, which a combination in memory has too. */
export const optionsSchema = z.strictObject({
  exclude: exclude.describe('Satellites (`G04`), system letters (`R`) or groups (`BDS-2`) that no center contributes'),
  minCenters: z.int().min(1).default(1).describe('The day fails if fewer centers with weight can be read'),
  maxWeight: z
    .number()
    .positive()
    .max(1)
    .default(0.5)
    .describe('Largest share of the weight for one center, where there are enough centers to keep to it'),
  widelaneGateCycles: gate(0.25).describe('Largest widelane disagreement that is still fixed'),
  narrowlaneGateCycles: gate(0.15).describe('Largest narrowlane disagreement that is still fixed'),
  orbitCenter: centerName.optional().describe('A center whose orbit is used in place of a combined one'),
  codeCenter: centerName
    .optional()
    .describe('A center whose code clocks set the level of the clocks, in place of a robust mean'),
  datum: z
    .enum(['code', 'phase'])
    .default('code')
    .describe(
      '`code`: IGS clocks, with no ionosphere-free bias on the reference codes. `phase`: phase clocks, with none on the phases',
    ),
  clockIntervalSeconds: z
    .int()
    .min(1)
    .max(900)
    .refine((seconds) => DAY_SECONDS % seconds === 0, 'a day must be a whole number of intervals')
    .optional()
    .describe("Sampling of the combined clocks; by default the finest of the inputs', but no finer than 30 s"),
  orbitIntervalSeconds: z.literal([30, 60, 300, 600, 900]).default(300).describe('Sampling of the combined orbits'),
});

const output = z.strictObject({
  prefix: z
    .string()
    .regex(/^[A-Z0-9]{10}$/, 'a prefix has ten capitals or digits, as in CMB0OPSFIN')
    .default('CMB0OPSFIN')
    .describe('First field of the long file names; its first three characters are the agency in the headers'),
  clockVersion: z
    // YAML reads an unquoted version as a number.
    .preprocess((value) => (typeof value === 'number' ? value.toFixed(2) : value), z.enum(['3.00', '3.04']))
    .default('3.00')
    .describe('RINEX clock version'),
  gzip: z.boolean().default(false).describe('Compress the clock, orbit and bias files'),
});

export const campaignSchema = z.strictObject({
  schemaVersion: z.literal(1).default(1).describe('Version of the campaign format'),
  centers: z
    .record(centerName, center)
    .refine((centers) => Object.keys(centers).length > 0, 'name at least one center')
    .describe('The analysis centers, by a name of your choice'),
  metadata: path.optional().describe('IGS satellite metadata SINEX, for the SVNs that the bias files do not give'),
  orbitFile: path.optional().describe('An outside SP3 file that is used in place of a combined orbit'),
  ...optionsSchema.shape,
  output: output.prefault({}).describe('The files that are written'),
});

export type Options = z.output<typeof optionsSchema>;
export type Settings = z.output<typeof campaignSchema>;
