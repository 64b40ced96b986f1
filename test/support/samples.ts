// Small files in each format, typed from the specifications with invented values.

const labeled = (width, lines) => lines.map(([text, label]) => text.padEnd(width) + label);
const file = (lines) => `${lines.join('\n')}\n`;

export const CLOCK_300 = file([
  ...labeled(60, [
    ['     3.00           CLOCK DATA          M', 'RINEX VERSION / TYPE'],
    ['   GPS', 'TIME SYSTEM ID'],
    ['G TYPED             IGS20_2300.ATX', 'SYS / PCVS APPLIED'],

    ['WL E05 2024   1  1 12  0  0.000000  1   -2.500000E-01  0105', 'COMMENT'],
    ['WL G07  2024  1  1 12  0  0.000000  1    0.125000E+01  0102', 'COMMENT'],
    ['', 'END OF HEADER'],
  ]),
  'AR ABCD 2024  1  1  0  0  0.000000  4    0.100000000000E-06  0.200000000000E-10',
  ' 0.300000000000E-12  0.400000000000E-14',
  'AS G07  2024  1  1  0  0  0.000000  2   -0.123456789012E-03  0.500000000000E-11',
  'AS E05  2024  1  1  0  0  0.000000  6    0.222222222222D-02  0.600000000000E-11',
  ' 0.100000000000E-11  0.100000000000E-14  0.000000000000E+00  0.000000000000E+00',
  'AS G07  2024 01 01 00 00 30.000000  1   -1.234567990120e-04',
  'AS E05  2024  1  1  0  0 30.000000  1    0.222222233333E-02',
  'AS G07  2024  1  1  0  1  0.000000  1   -0.123456809012E-03',
  'AS E05  2024  1  1  0  1  0.000000  2    0.222222244444E-02  0.600000000000E-11',
]);

export const CLOCK_304 = file([
  ...labeled(65, [
    ['3.04                 C                    G', 'RINEX VERSION / TYPE'],
    ['G  TYPED              IGS20', 'SYS / PCVS APPLIED'],
    ['     1    IGS20', '# OF SOLN STA / TRF'],
    ['ABCD00XYZ 12345M001           -4000000001  3000000002  3950000003', 'SOLN STA NAME / NUM'],
    ['', 'END OF HEADER'],
  ]),
  'AR ABCD00XYZ 2024 01 01 00 00  0.000000  1    0.100000000000E-06',
  'AS G07       2024 01 01 00 00  0.000000  2   -0.123456789012E-03  0.500000000000E-11',
]);

export const CLOCK_200 = file([
  ...labeled(60, [
    ['     2.00           C', 'RINEX VERSION / TYPE'],
    ['', 'END OF HEADER'],
  ]),
  'AS G 7  2024  1  1  0  0  0.000000  1    -.123456789012E-03',
]);

export const SP3_D = file([
  '#dV2024  1  1  0  0  0.00000000       3 ORBIT IGS20 FIT  TST',
  '## 2295  86400.00000000   900.00000000 60310 0.0000000000000',
  '+    2   G07E05  0  0  0  0  0  0  0  0  0  0  0  0  0  0  0',
  '++         3  0  0  0  0  0  0  0  0  0  0  0  0  0  0  0  0',
  '%c M  cc GPS ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc',
  '%c cc cc ccc ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc',
  '%f  1.2500000  1.025000000  0.00000000000  0.000000000000000',
  '/* PCV:IGS20_2300 OL/AL:NONE',
  '*  2024  1  1  0  0  0.00000000',
  'PG07  15000.123456 -20000.654321   9000.000001   -123.456789',
  'VG07  10000.000000  10000.000000  10000.000000      0.000000',
  'EP    55   55   55     222  1234567 -1234567  5999999      -30       21 -1230000',
  'PE05      0.000000      0.000000      0.000000   2222.222222',
  '*  2024  1  1  0 15  0.00000000',
  'PG07  15100.000000 -19000.000000  10000.000000 999999.999999',
  'PE05 -29000.000000   1000.000000   2000.000000   2222.222333 10 10 10 100 E   M',
  '*  2024  1  1  0 30  0.00000000',
  'PG07  15200.000000 -18000.000000  11000.000000',
  'PE05 -28000.000000   2000.000000   4000.000000   2222.222444',
  'EOF',
]);

export const SP3_A = file([
  '#aP1996  1  1  0  0  0.00000000       1 ORBIT ITR93 FIT  TST',
  '##  834  86400.00000000   900.00000000 50083 0.0000000000000',
  '+    2     7 23  0  0  0  0  0  0  0  0  0  0  0  0  0  0  0',
  '%c cc cc ccc ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc',
  '*  1996  1  1  0  0   .00000000',
  'P  7  15000.123456 -20000.654321   9000.000001       .456789',
  'P 23 -15000.123456  20000.654321   9000.000001 999999.999999',
  'EOF',
]);

export const BIAS = file([
  '%=BIA 1.00 TST 2024:003:00000 TST 2024:001:00000 2024:001:86399 A 00000008',
  '+FILE/COMMENT',
  '- a bullet, which closes no block',
  '-FILE/COMMENT',
  '+BIAS/DESCRIPTION',
  '                             TIME_SYSTEM G',
  ' APC_MODEL                               IGS20_2300.ATX',
  ' SATELLITE_CLOCK_REFERENCE_OBSERVABLES   G  C1W  C2W',
  ' SATELLITE_CLOCK_REFERENCE_OBSERVABLES   R',
  '-BIAS/DESCRIPTION',
  '+BIAS/SOLUTION',
  '*BIAS SVN_ PRN STATION__ OBS1 OBS2 BIAS_START____ BIAS_END______ UNIT __ESTIMATED_VALUE____ _STD_DEV___',
  ' OSB  G048 G07           C1W       2024:001:00000 2024:001:86399 ns                 -1.5000      0.0100',
  ' OSB  G048 G07           C2W       2024:001:00000 2024:001:86400 ns   -.247000000000000E+01 .200000E-01',
  ' OSB  G048 G07           L1W       2024:001:00000 2024:002:00000 cyc                    0.5',
  ' OSB  G048 G07           L5Q       2024:001:00000 2024:001:00900 ns   0.100000000000000E+00 .100000E-02 0.100000000000000E-03 .000000E+00',
  ' OSB  E    E05           C1C       2024:001:43200 0000:000:00000 ns                       0           0',
  ' OSB  G    G   G07       C1W       2024:001:00000 2024:002:00000 ns                  9.0000      0.0100',
  ' OSB  G048 G07 ABCD00XYZ C1W       2024:001:00000 2024:002:00000 ns                  9.0000      0.0100',
  ' DSB  G048 G07           C1C  C1W  2024:001:00000 2024:002:00000 ns                  9.0000      0.0100',
  '-BIAS/SOLUTION',
  '%=ENDBIA',
]);

const wsbRow = (date, ...values) =>
  `${date} 12 ${Array.from({ length: 40 }, (_, i) => (values[i] ?? 0).toFixed(3).padStart(7)).join('')}`;
export const wsb = (system) =>
  file([
    `# Wide Lane ${system} Satellite Bias`,
    '#',
    wsbRow(' 2023 12 28', 0.25, -1.5),
    wsbRow(' 2024  1  2', 0.26, 0, 0.75),
  ]);

export const FCB = file([
  ...labeled(60, [
    ['  1.00    FCB DATA            G', 'VERSION / TYPE'],
    ['* 2024  1  1  0  0  0.000000    86400.0', 'COMMENT'],
    ['WL  G07  2     0.250     0.004', 'COMMENT'],
    ['', 'END OF HEADER'],
  ]),
  '* 2024  1  1  0  0  0.000000',
  'PG07                    -0.125                         0.009',
  '* 2024  1  1  8  0  0.000000',
  'PG07                     0.125                         0.009',
  '* 2024  1  1 16  0  0.000000',
  'PG07                     0.375                         0.009',
]);

export const METADATA = file([
  '%=SNX 2.02 TST 24:001:00000 TST 78:001:00000 00:000:00000 P 00000 0',
  '+SATELLITE/PRN',
  '*SVN_ Valid_From____ Valid_To______ PRN Comment',
  ' G901 2010:001:00000 2023:365:86399 G07',
  ' G902 2024:001:00000 0000:000:00000 G07 in use',
  '-SATELLITE/PRN',
  '%ENDSNX',
]);

export const DRAFT = file([
  '%=BIA 1.00 TST 24:003:00000 TST 24:001:00000 24:002:00000 P 00004 2 SINEX_BIA',
  '+BIAS/DESCRIPTION',
  ' BIAS MODE                               DIFFERENTIAL',
  ' TIME MODE                               WINDOWS',
  ' TIME SYSTEM                             G',
  ' REFERENCE OBSERVABLES                   G  C1P  C2P',
  ' OBSERVABLE GROUP                        G     3 C2P  C2W  C2L',
  '-BIAS/DESCRIPTION',
  '+BIAS/SOLUTION',
  '      G048 G07                C1P  C2P  24:001:00000 24:002:00000 ns   -.500000000000000E+01 .100000E-01',
  ' DCB  C005 C06                C1I  C7I  24:001:00000 24:002:00000 ns                  2.5000      0.0100',
  ' LCB  E    E   ABCD 12345M001 C1C  C7Q  24:001:00000 24:002:00000 ns   -.157250000000000E+03 .100000E+01',
  ' IFB  R730 R01 ABCD 12345M001 C1P  C2P  24:001:00000 24:002:00000 ns                  1.0000      0.0100',
  '-BIAS/SOLUTION',
  '%=ENDBIA',
]);

export const IONEX = file(
  labeled(60, [
    ['     1.0            IONOSPHERE MAPS     GNSS', 'IONEX VERSION / TYPE'],
    ['  2024     1     1     0     0     0', 'EPOCH OF FIRST MAP'],
    ['  2024     1     2     0     0     0', 'EPOCH OF LAST MAP'],
    ['DIFFERENTIAL CODE BIASES', 'START OF AUX DATA'],
    ['    07    -7.250     0.020', 'PRN / BIAS / RMS'],
    ['   R02     1.500     0.020', 'PRN / BIAS / RMS'],
    ['Reference observables for GALILEO: C1X-C5X', 'COMMENT'],
    ['   E05     0.125     0.020', 'PRN / BIAS / RMS'],
    ['Reference observables for ABCD 12345M001 (G): C1C-C2W', 'COMMENT'],
    ['   G  abcd 12345M001          13.750     0.080', 'STATION / BIAS / RMS'],
    ['DIFFERENTIAL CODE BIASES', 'END OF AUX DATA'],
    ['', 'END OF HEADER'],
    ['', 'END OF FILE'],
  ]),
);

export const DCB = file([
  "TST'S MONTHLY GNSS P1-C1 DCB SOLUTION, YEAR 2024, MONTH 01",
  '',
  'DIFFERENTIAL (P1-C1) CODE BIASES FOR SATELLITES AND RECEIVERS:',
  '***   ****************    *****.***   *****.***',
  'G07                           1.250       0.002',
  'R02                          -0.500       0.002',
  'G     ABCD 12345M001         -2.125       0.008',
]);

export const WLPB = file([
  '# a comment',
  'GPS48 ABCD WideCode_1W_2W 757339200 757346400 -3.25 -1 1.5',
  'GPS63 ABCD WideCode_1W_2W 757439200 757446400 2.75 0.1 0.25',
]);

export const ELIMSAT = file([
  'a title',
  '          GPS07       2024 001',
  '          GAL05       2024 001',
  '          GPS09       2024 002',
]);

export const TABLE = file([
  '# phasecomb bias table 1',
  'satellite,quantity,start,end,value,unit',
  'G07,UPD_WL,2024-01-01,,0.25,cycles',
  'G07,UPD_IF,2024-01-01 00:00,,0.125,cycles',
  'G07,upd_if,2024-01-01T12:00:00,2024-01-02,0.106953,m',
  'E05,SSR_C1C,2024-01-01,,0.299792458,m',
  'E05,SSR_L1C,2024-01-01,,1,cycles',
]);

export const TABLE_TYPESET = file([
  'satellite,quantity,start,end,value,unit',
  'G01,C1C,2024/01/02,2024/1/2 12:00,\u22122.5,ns',
  'G02,C1C,2024/01/02 06:00:00,,1.5e\u22121,ns',
]);

export const ORBEX = file([
  '%=ORBEX  0.09',
  '%%',
  '+FILE/DESCRIPTION',
  ' TIME_SYSTEM         GPS',
  ' FRAME_TYPE          ECEF',
  '-FILE/DESCRIPTION',
  '+EPHEMERIS/DATA',
  '## 2024 01 01 00 00 00.000000000000   2',
  ' ATT G07              4  0.5000000000000000 -0.5000000000000000  0.5000000000000000  0.5000000000000000',
  ' ATT E05              4  1.0000000000000000  0.0000000000000000  0.0000000000000000  0.0000000000000000',
  '## 2024 01 01 00 00 30.000000000000   1',
  ' ATT G07              4  0.6000000000000000  0.0000000000000000 -0.8000000000000000  0.0000000000000000',
  '-EPHEMERIS/DATA',
  '%END_ORBEX',
]);

const labelled = (text, label) => text.padEnd(60) + label;
export const antenna = (name, from, until, z) => [
  labelled('', 'START OF ANTENNA'),
  labelled(name, 'TYPE / SERIAL NO'),
  labelled('     0.0   2.0   1.0', 'ZEN1 / ZEN2 / DZEN'),
  labelled(`  ${from}     1     1     0     0    0.0000000`, 'VALID FROM'),
  ...(until ? [labelled(`  ${until}    12    31    23    59   59.9999999`, 'VALID UNTIL')] : []),
  labelled('   G01', 'START OF FREQUENCY'),
  labelled(`    394.00      0.00   ${z}.00`, 'NORTH / EAST / UP'),
  '   NOAZI    6.00    4.00   -2.00',
  labelled('   G01', 'END OF FREQUENCY'),
  labelled('   G01', 'START OF FREQ RMS'),
  labelled('      1.00      1.00      1.00', 'NORTH / EAST / UP'),
  '   NOAZI    0.10    0.10    0.10',
  labelled('   G01', 'END OF FREQ RMS'),
  labelled('', 'END OF ANTENNA'),
];
export const ANTEX = file([
  labelled('     1.4            M', 'ANTEX VERSION / SYST'),
  labelled('A', 'PCV TYPE / REFANT'),
  labelled('', 'END OF HEADER'),
  ...antenna('BLOCK IIR-M         G07                 G048', 2008, 2019, 1000),
  ...antenna('BLOCK IIF           G07                 G063', 2020, 2022, 1500),
  ...antenna('BLOCK IIF           G07                 G063', 2023, undefined, 1600),
]);

const calibration = (kind, bands, span, step, values) => [
  labelled('', 'START OF CALIB'),
  labelled(`${kind.padEnd(10)}     1`, 'TYPE / # OF FREQS'),
  ...(span[0] ? [labelled(`  ${span[0]}     1     1     0     0    0.0000000`, 'VALID FROM')] : []),
  ...(span[1] ? [labelled(`  ${span[1]}    12    31    23    59   59.9999999`, 'VALID UNTIL')] : []),
  labelled(values.length > 3 ? '   180.0' : '   360.0', 'DAZI'),
  labelled(`     0.0   2.0   ${step}.0`, 'ZEN1 / ZEN2 / DZEN'),
  labelled(bands, `START OF ${kind}`),
  labelled(values[0], kind === 'GAIN' ? 'OFFSET' : 'X / Y / Z'),
  ...values.slice(1),
  labelled('', `END OF ${kind}`),
  labelled('', 'END OF CALIB'),
];
const rows = (values) => [`     0.0${values}`, `   360.0${values}`];
const phase = (span, z) =>
  calibration('PHASE', '   G01', span, 1, [`    394.00      0.00   ${z}.00`, ...rows('    6.00    4.00   -2.00')]);
const vehicle = (type, svn, ...calibrations) => [
  labelled('', 'START OF ANTENNA'),
  labelled(type.padEnd(40) + svn, 'TYPE / SVN'),
  labelled('COM', 'ORIGIN'),
  ...calibrations.flat(),
  labelled('', 'END OF ANTENNA'),
];
/** The satellites of `ANTEX`, and a receiver antenna with the values of the first. */
export const ANTEX_2 = file([
  labelled('     2.0', 'ANTEX VERSION'),
  labelled('', 'START OF HEADER'),
  labelled('MIXED', 'ANTENNA TYPES'),
  labelled('IGS20', 'REFERENCE FRAME'),
  labelled('2024001', 'RELEASE'),
  labelled('', 'END OF HEADER'),
  ...vehicle(
    'TYPED_A',
    'G048',
    phase([2008, 2019], 1000),
    calibration('CODE', '   G01', [], 2, ['       1.0       2.0     300.0', ...rows('    10.0    30.0')]),
    calibration('GAIN', '   G01', [], 2, ['     13.00', ...rows('    1.00    2.00')]),
  ),
  ...vehicle('TYPED_B', 'G063', phase([2020, 2022], 1500), phase([2023], 1600)),
  labelled('', 'START OF ANTENNA'),
  labelled('TRM59800.00     NONEA12', 'TYPE / SN'),
  ...calibration('PHASE', '   G01   E01', [2008], 1, [
    '      0.00    394.00   1000.00',
    '     0.0    6.00    5.00',
    '   180.0    6.00    3.00   -2.00',
    '   360.0    6.00    5.00',
  ]),
  labelled('', 'END OF ANTENNA'),
]);

const observationHeader = [
  labelled('     3.05           OBSERVATION DATA    M', 'RINEX VERSION / TYPE'),
  labelled('ABCD00XYZ', 'MARKER NAME'),
  labelled('1                   TRM59800.00     NONE', 'ANT # / TYPE'),
  labelled('        0.3000        0.2000        0.1000', 'ANTENNA: DELTA H/E/N'),
  labelled('G    3 C1C L1C S1C', 'SYS / # / OBS TYPES'),
  labelled('', 'END OF HEADER'),
];
const event = ['>                              4  1', labelled('a remark', 'COMMENT')];
export const OBSERVATIONS = file([
  ...observationHeader,
  '> 2024 01 01 00 00  0.0000000  0  2',
  'G07  20000000.000   100000000.500          45.000',
  'G09  21000000.000',
  '> 2024 01 01 00 00 30.0000000  0  2',
  'G07  20000001.000   100000005.5001         45.000',
  'G09',
  '> 2024 01 01 00 01  0.0000000  0  1',
  'G07  20000003.000   100000015.500          45.000',
  '> 2024 01 01 00 01 30.0000000  0  1',
  'G07  20000006.500                          45.000',
  ...event,
  '> 2024 01 01 00 02  0.0000000  0  1',
  'G07  20000010.000',
]);
export const COMPACT = file([
  labelled('3.0                 COMPACT RINEX FORMAT', 'CRINEX VERS   / TYPE'),
  ...observationHeader,
  ...['> 2024 01 01 00 00  0.0000000  0  2      G07G09', '', '3&20000000000 3&100000000500 3&45000', '3&21000000000'],
  ...['                   3', '', '1000 5000 0   1', ''],
  ...['                 1 &              1         &&&', '', '1000 5000 0   &'],
  ...['                   3', '', '500  0'],
  ...event,
  ...['> 2024 01 01 00 02  0.0000000  0  1      G07', '', '3&20000010000'],
]);

const version2Header = [
  labelled('     2.11           OBSERVATION DATA    G', 'RINEX VERSION / TYPE'),
  ...observationHeader.slice(1, 4),
  labelled('     6    C1    S1    D1    D2    S2    L1', '# / TYPES OF OBSERV'),
  labelled('', 'END OF HEADER'),
];
/** The first two epochs of OBSERVATIONS. */
export const OBSERVATIONS_2 = file([
  ...version2Header,
  ...[
    ' 24  1  1  0  0  0.0000000  0  2G07  9',
    '  20000000.000          45.000',
    ' 100000000.500',
    '  21000000.000',
    '',
  ],
  ...[' 24  1  1  0  0 30.0000000  0  1G07', '  20000001.000          45.000', ' 100000005.5001'],
]);
export const COMPACT_1 = file([
  labelled('1.0                 COMPACT RINEX FORMAT', 'CRINEX VERS   / TYPE'),
  ...version2Header,
  ...['&24  1  1  0  0  0.0000000  0  2G07  9', '', '3&20000000000 3&45000    3&100000000500', '3&21000000000'],
  ...['                3              1     &', '', `1000 0    5000 ${' '.repeat(10)}1`],
]);

const estimate = (type, site, value) =>
  `     1 ${type}   ${site}  A    1 24:001:43200 m    2 ${value.toExponential(14).padStart(21)} 1.00000e-03`;
export const COORDINATES = file([
  '%=SNX 2.02 TST 24:003:00000 TST 24:001:00000 24:002:00000 P 00006 2 S',
  '+SOLUTION/ESTIMATE',
  ...['ABCD', 'EFGH'].flatMap((site, k) =>
    ['X', 'Y', 'Z'].map((axis, i) => estimate(`STA${axis}`, site, (3 + i) * 1e6 + k)),
  ),
  '-SOLUTION/ESTIMATE',
  '%ENDSNX',
]);

export const ERP = file([
  'version 2',
  'typed',
  '  MJD       Xpole   Ypole   UT1 -TAI   LOD  Xsig Ysig UTsig LODsig Nr Nf Nt  X-RT  Y-RT  X-RTsig Y-RTsig',
  '             E-6"    E-6"    .1usec .1us/d  E-6" E-6" .1 us .1us/d           E-6"  E-6"    E-6"    E-6"',
  '60310.500  130000  200000 -369912000   2500    4    4   10   10   120  0105 -1500   700      10      11',
  '60311.500  128500  200700 -369914500   2500    4    4   10   10   120  0 95 -1500   700      10      11',
]);

/** With a row for the noon of each day. */
export function erpOfDays(first, count) {
  const lines = ERP.split('\n');
  return file([...lines.slice(0, 4), ...Array.from({ length: count }, (_, i) => lines[4].replace('60310', first + i))]);
}

export const FRAME_SUMMARY = file([
  '# IGS combination of daily AC SINEX solutions for week 2295',
  'stats:',
  '  -',
  '    - {ac: ac1, day: 1, nsta: 200, R:[ 9.000, 9.000, 9.000]}',
  '# From each center to the IGS',
  'transfo:',
  '  -',
  '    - {ac: ac1, day: 0, T:[    1.000,   -2.000,    0.500], S:   -0.100, R:[    0.001,   -0.002,    0.003], rms:[ 2.0, 2.0, 6.0]}',
  '    - {ac: ac1, day: 1, T:[    1.000,   -2.000,    0.500], S:   -0.100, R:[    0.300,   -0.200,    0.100], rms:[ 2.0, 2.0, 6.0]}',
  'rejections:',
]);

export const BLQ = `$$ Ocean loading displacement
$$ END HEADER
  AAAA
$$ Made up
  .01000 .00300 .00200 .00100 .00400 .00250 .00130 .00050 .00040 .00020 .00010
  .00200 .00060 .00040 .00020 .00080 .00050 .00030 .00010 .00005 .00003 .00002
  .00100 .00030 .00020 .00010 .00040 .00025 .00013 .00005 .00004 .00002 .00001
   -70.0  -40.5  -90.1  -45.2  -60.3 -100.4  -62.5  170.6    8.7    4.8    0.9
    80.0  110.5   60.1  105.2   95.3   30.4   94.5  -10.6 -170.7 -175.8 -179.9
   -30.0   10.5  -50.1    5.2   40.3  -20.4   38.5 -120.6   12.7    6.8    1.9
$$ END TABLE
`;

export const SAMPLES = {
  BLQ,
  FRAME_SUMMARY,
  ERP,
  CLOCK_200,
  CLOCK_300,
  CLOCK_304,
  SP3_A,
  SP3_D,
  BIAS,
  DRAFT,
  IONEX,
  DCB,
  TABLE,
  TABLE_TYPESET,
  ELIMSAT,
  WLPB,
  ANTEX,
  ANTEX_2,
  OBSERVATIONS,
  COMPACT,
  OBSERVATIONS_2,
  COMPACT_1,
  ORBEX,
  FCB,
  METADATA,
  COORDINATES,
  WSB: wsb('GPS'),
  WSB_GALILEO: wsb('GALILEO'),
};
