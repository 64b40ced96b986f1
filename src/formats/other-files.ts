import type { Scanner } from './text/scanner.js';

/** Well-known files that are sound, but of no use here: by their opening, what each is and what to do. */
const OTHERS: [opening: RegExp, what: string, hint?: string][] = [
  [
    /^ *\d(\.\d+)? +([NGHLEJ]|\w+ NAV).*RINEX VERSION/i,
    'a navigation file with broadcast orbits',
    "Use a center's SP3 file. Only a stream's recording has use for this one.",
  ],
  [/^ *\d(\.\d+)? +M.*RINEX VERSION/i, 'a RINEX file of meteorological data'],
  [
    /^% UPD generated using upd_/,
    "a file of GREAT-UPD, which names neither its signals and clock nor the narrowlane's sign, reversed in version 1.1",
    'If you know them, write its values into a bias table.',
  ],
  [/^%=TRO/, 'a troposphere SINEX file'],
  [/EARTH ORIENTATION PARAMETER|IERS BULLETIN/i, 'an Earth orientation series of the IERS', "Use a center's ERP file."],
  [/^\*+ *Week +\d+ almanac/i, 'an almanac'],
  [/^1 \d{5}[UCS] .*\r?\n2 \d{5} /m, 'a list of two-line elements'],
  [/^C?GGTTS /, 'a CGGTTS time transfer file'],
  [/Site Information Form/, 'a site log'],
  [/^\$G[A-Z]{4},/, 'an NMEA log'],
  [
    /^\xd3\p{Cc}/u,
    'a recording of an RTCM 3 stream',
    '`phasecomb convert --to products` turns its corrections into SP3, clock and bias files.',
  ],
  [/^(\xb5b|\$@)/, "a receiver's binary log", 'Convert it to RINEX.'],
  [/^[^]{257}ustar/, 'a tar archive', 'Unpack it, and name its folder.'],
  [/^(\xfd7zXZ|7z\xbc\xaf|Rar!|\(\xb5\/\xfd)/, 'packed with xz, 7-Zip, RAR or Zstandard', 'Unpack it first.'],
];

/** Says what a file is that no reader takes. */
export function refuse(opening: Scanner, known: readonly string[]): never {
  if (/^\s*</.test(opening.text())) opening.fail('unknown-format', 'this is a web page, perhaps a login form');
  const text = opening.bytes.toString('latin1');
  const [, what, hint = 'It is not needed here.'] = OTHERS.find(([pattern]) => pattern.test(text)) ?? [];
  if (what) opening.fail('unknown-format', `this is ${what}`, hint);
  return opening.fail('unknown-format', 'the first line is of no known format', `Known are: ${known.join(', ')}.`);
}
