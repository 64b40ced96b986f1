/** The keys of a campaign that concern the method. A combination in memory has them too. */
import * as z from 'zod';
import { MIN_RISK } from '../../src/estimation/fixability/model.js';
import type { MidnightGates } from '../../src/estimation/midnight/jumps.js';
import { GROUPS } from '../../src/gnss/satellites.js';
import { DAY_SECONDS } from '../../src/gnss/time.js';

export const centerName = z
  .string()
  .regex(/^[A-Za-z0-9][\w-]{0,15}$/, 'a center has a name of up to 16 letters, digits, - and _');

export const exclude = z
  .array(
    z
      .string()
      .regex(
        new RegExp(`^([GECJR](\\d\\d)?|${GROUPS.join('|')})$`),
        `name a satellite (G04), a system (G, E, C, J, R) or a group (${GROUPS.join(', ')})`,
      ),
  )
  .default([]);

export const gate = (cycles: number): z.ZodDefault<z.ZodNumber> => z.number().positive().lt(0.5).default(cycles);

/** Six hours are a whole pass. */
export const MIN_FIXABLE_SHARE = 0.25;

export const optionsSchema = z.strictObject({
  exclude: exclude.describe('Satellites (`G04`), system letters (`R`) or groups (`BDS-2`) that no center contributes'),
  minCenters: z.int().min(1).default(1).describe('The day fails if fewer centers with weight and an orbit can be read'),
  maxWeight: z
    .number()
    .positive()
    .max(1)
    .default(0.5)
    .describe('Largest share of the weight for one center, where there are enough centers to keep to it'),
  strictMaxWeight: z
    .boolean()
    .default(false)
    .describe(
      'Keep to `maxWeight` even where one center is far better than all others together; `true` by default if `maxWeight` is given',
    ),
  preferredCenter: centerName
    .optional()
    .describe('The center that is followed where the centers disagree and nothing else decides'),
  risk: z
    .number()
    .min(MIN_RISK)
    .max(0.1)
    .default(0.001)
    .describe('The largest probability, for each interval that is called fixable, of an error beyond a quarter cycle'),
  publishWithheldClocks: z
    .boolean()
    .default(false)
    .describe(
      'Publish the clock through withheld hours too, for float users; the phase biases then leave those hours out',
    ),
  minFixableShare: z
    .number()
    .min(0)
    .max(1)
    .default(MIN_FIXABLE_SHARE)
    .describe(
      "The part of a satellite's clock epochs that must be left if the others are withheld to keep it fixable; 1 never withholds any",
    ),
  widelaneGateCycles: gate(0.25).describe('Largest widelane disagreement that is still fixed'),
  narrowlaneGateCycles: gate(0.15).describe('Largest narrowlane disagreement that is still fixed'),
  orbitCenter: centerName.optional().describe('A center whose orbit is used in place of a combined one'),
  codeCenter: centerName
    .optional()
    .describe('A center whose code clocks set the level of the clocks, in place of a robust mean'),
  clockCenter: centerName
    .optional()
    .describe('A center whose orbit and clocks are kept as they are, and given phase biases'),
  timeCenter: centerName.optional().describe('The center whose time scale is followed; by default the most stable one'),
  timeScale: z
    .enum(['center', 'ensemble'])
    .default('center')
    .describe("`ensemble` refers all clocks to a mean of the steadiest ones, in place of one center's reference clock"),
  stationClocks: z
    .boolean()
    .default(true)
    .describe("Combine the centers' station clocks too, where their clock files have any"),
  attitudeCenter: centerName
    .optional()
    .describe("The center whose attitude is the reference, or `nominal`; by default the fullest of the centers' files"),
  antennaOffsetsInBiases: z
    .boolean()
    .optional()
    .describe("Whether antenna offsets are applied in the product's biases; by default as at most centers"),
  findConventions: z
    .boolean()
    .default(true)
    .describe("Find the centers' antenna conventions from their products, and correct those that the data prove"),
  codeBiasDatum: z
    .enum(['satellites', 'centers'])
    .default('satellites')
    .describe(
      "`satellites`: a zero mean over satellites that are kept from day to day. `centers`: the median of the centers' own datums",
    ),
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

/** With their defaults filled in. */
export type MethodOptions = z.output<typeof optionsSchema> & {
  /** The day is the observed half of an ultra-rapid product, and a predicted half follows. */
  ultraRapid?: boolean;
  midnight?: { extrapolatedGateCycles: number };
};

export const midnightGates = ({
  widelaneGateCycles,
  narrowlaneGateCycles,
  midnight,
}: MethodOptions): MidnightGates => ({
  widelaneGateCycles,
  narrowlaneGateCycles,
  extrapolatedGateCycles: midnight?.extrapolatedGateCycles ?? narrowlaneGateCycles,
});
