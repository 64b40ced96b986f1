import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/simulation/random.js';
import { designCenters } from '../../../src/simulation/simulate.js';
import { column, judge, largest, osbOf, present } from '../../support/receiver.js';
import {
  addToClock,
  addToOsbs,
  centerIn,
  combined,
  findingsIn,
  groupIn,
  satelliteIn,
  simulated,
} from '../../support/scenarios.js';

const [F1, F2] = [1575.42e6, 1227.6e6];
const CYCLE = 1 / (F1 + F2);

const withOsbs = (noise, interval = [300], scenario = {}) =>
  simulated({
    centers: designCenters(noise, interval).map((design) => ({ ...design, strategy: 'code-clock' })),
    ...scenario,
  });
const shiftNarrowlane = (center, satellite, cycles) =>
  addToOsbs(center, (record) =>
    record.satellite === satellite && record.signal[0] === 'L' ? cycles / (record.signal[1] === '1' ? F1 : F2) : 0,
  );
/** Changes W alone: the ionosphere-free phase stays. */
const shiftWidelane = (center, satellite, cycles) =>
  addToOsbs(center, (record) =>
    record.satellite === satellite && record.signal[0] === 'L'
      ? (-cycles / (F1 - F2)) * (record.signal[1] === '1' ? F2 / F1 : F1 / F2)
      : 0,
  );
const ramp = (seconds, start, length) => Math.min(1, Math.max(0, (seconds - start) / length));
const worstPs = (result, ideal, satellite) => largest(judge(result, ideal, 'G').get(satellite).errorsPs);

function expectNotFixable(result, satellite, cause) {
  expect(satelliteIn(result, satellite)).toMatchObject({ status: 'float', cause });
  expect(osbOf(result, satellite, 'L1W')).toBeNaN();
  expect(present(result.clock.clockSeconds.get(satellite)).length).toBeGreaterThan(0.99 * result.clock.epochs.length);
}

describe('a vote decides each satellite', () => {
  test.each([0.2, 0.5, -0.3])('two centers %f cycle apart: the clock stays and the phase biases go', (cycles) => {
    const { centers } = withOsbs([5, 6]);
    shiftNarrowlane(centers[0], 'G03', cycles);
    const result = combined(centers);
    expectNotFixable(result, 'G03', 'no-majority');
    expect(findingsIn(result, 'not-fixable')).toMatchObject([{ satellite: 'G03' }]);
    expect(satelliteIn(result, 'G04').status).toBe('fixable');
  });

  test('two against two is no majority', () => {
    const { centers } = withOsbs([5, 5, 15, 15]);
    for (const center of centers.slice(2)) shiftNarrowlane(center, 'G03', 0.4);
    expectNotFixable(combined(centers), 'G03', 'no-majority');
  });

  test('two poor centers outvote the best', () => {
    const { centers, ideal } = withOsbs([3, 12, 12]);
    shiftNarrowlane(centers[0], 'G03', 0.4);
    const result = combined(centers);
    expect(judge(result, ideal, 'G').get('G03').rmsPs).toBeLessThan(7);
    expect(findingsIn(result, 'narrowlane-not-integer')).toMatchObject([{ center: 'AC1', satellite: 'G03' }]);
  });

  test('widelanes are voted on too', () => {
    const { centers, ideal } = withOsbs([5, 6, 8]);
    shiftWidelane(centers[0], 'G03', 0.45);
    const result = combined(centers);
    expect(Math.abs(judge(result, ideal, 'G').get('G03').widelaneCycles)).toBeLessThan(0.04);
    expect(findingsIn(result, 'widelane-not-integer')).toMatchObject([{ center: 'AC1', satellite: 'G03' }]);
    expectNotFixable(combined(centers.slice(0, 2)), 'G03', 'widelane-tie');
  });

  test('a satellite whose only center with a clock is outvoted on the widelane says so', () => {
    const { centers } = withOsbs([5, 6, 8]);
    shiftWidelane(centers[0], 'G03', 0.45);
    const biasesOnly = centers.slice(1).map(({ name, biases }) => ({ name, biases }));
    expectNotFixable(combined([centers[0], ...biasesOnly]), 'G03', 'widelane-outvoted');
  });

  test('the gate is an option', () => {
    const { centers } = withOsbs([5, 6]);
    shiftNarrowlane(centers[0], 'G03', 0.2);
    expect(satelliteIn(combined(centers, { narrowlaneGateCycles: 0.25 }), 'G03').status).toBe('fixable');
  });

  test('a satellite of one center passes through, marked as unchecked', () => {
    const { centers, ideal } = withOsbs([5, 6, 8]);
    for (const { clock } of centers.slice(0, 2)) clock.clockSeconds.delete('G03');
    const result = combined(centers);
    expect(satelliteIn(result, 'G03')).toMatchObject({ status: 'unchecked', centers: ['AC3'] });
    expect(judge(result, ideal, 'G').get('G03').rmsPs).toBeLessThan(10);
  });

  test('clocks too noisy to tell cycles apart are not fixed', () => {
    const { centers } = withOsbs([5, 6]);
    const random = new Random(1);
    for (const center of centers) addToClock(center, 'G03', () => random.normal(120e-12));
    expectNotFixable(combined(centers), 'G03', 'noisy');
  });
});

describe('a center whose arcs fix only by chance', () => {
  const scramble = (center, shift) =>
    center.clock.clockSeconds.forEach((_, satellite) =>
      shift(center, satellite, new Random(center.name, satellite).uniform()),
    );
  const many = (noise) => withOsbs(noise, [300], { satellitesPerGroup: 24 });

  test.each([
    ['narrowlanes', shiftNarrowlane],
    ['widelanes', shiftWidelane],
  ])('is float and never the datum, even if it is the best: %s', (_, shift) => {
    const { centers, ideal } = many([3, 6, 8]);
    scramble(centers[0], shift);
    const result = combined(centers);
    expect(centerIn(result, 'AC1')).toMatchObject({ role: 'float', fixedArcs: 0 });
    expect(centerIn(result, 'AC1').clockWeight).toBeGreaterThan(0.4);
    expect(
      centerIn(result, 'AC1')
        .satellites.flatMap(({ arcs }) => arcs)
        .some(({ datum }) => datum),
    ).toBe(false);
    expect(judge(result, ideal, 'G').size).toBe(24);
    expect(largest(column(judge(result, ideal, 'G'), 'rmsPs'))).toBeLessThan(4);
  });

  test('leaves nothing fixable when there is just one other', () => {
    const { centers } = many([5, 6]);
    scramble(centers[0], shiftNarrowlane);
    const result = combined(centers);
    expect(groupIn(result).satellites.filter(({ status }) => status !== 'float')).toEqual([]);
    expect(findingsIn(result, 'not-fixable')).toMatchObject([{ message: expect.stringContaining('preferredCenter') }]);
  });

  test('gives way to the preferred center, whose satellites are marked as unchecked', () => {
    const { centers, ideal } = many([5, 6]);
    scramble(centers[0], shiftNarrowlane);
    const result = combined(centers, { preferredCenter: 'AC2' });
    expect(groupIn(result).satellites.map(({ status }) => status)).toEqual(Array(24).fill('unchecked'));
    expect(largest(column(judge(result, ideal, 'G'), 'rmsPs'))).toBeLessThan(8);
  });

  test('two such centers do not outvote two good ones', () => {
    const { centers, ideal } = many([5, 6, 8, 10]);
    for (const center of centers.slice(0, 2)) scramble(center, shiftNarrowlane);
    const verdicts = judge(combined(centers), ideal, 'G');
    expect(verdicts.size).toBe(24);
    expect(largest(column(verdicts, 'rmsPs'))).toBeLessThan(5);
  });

  test("does not bring another clock's varying biases into the product", () => {
    const { centers, ideal } = simulated({ noise: [6, 6, 6, 3], satellitesPerGroup: 24 });
    for (const record of centers[3].lanes[0].records)
      if (record.lane === 'narrowlane')
        record.cycles +=
          new Random(record.satellite).uniform() + new Random(record.satellite, record.start).normal(0.03);
    const result = combined(centers);
    expect(centerIn(result, 'AC4').role).toBe('float');
    expect(centerIn(result, 'AC4').clockWeight).toBeLessThan(0.15);
    expect(largest(column(judge(result, ideal, 'G'), 'rmsPs'))).toBeLessThan(4.5);
  });
});

describe('no slip reaches a fixable satellite', () => {
  test.each([
    ['one of four', [1, 0, 0, 0]],
    ['two of four', [1, 0, 1, 0]],
    ['one of two', [1, 0]],
    ['each of three in its own way', [1, 0, -1]],
  ])('when %s turns the other way in eclipse', (_, turns) => {
    const { centers, ideal } = withOsbs(
      turns.map((_, i) => 5 + i),
      [30],
    );
    centers.forEach((center, i) =>
      addToClock(center, 'G03', (seconds) => turns[i] * CYCLE * ramp(seconds, 50_000, 1800)),
    );
    const result = combined(centers);
    const { errorsPs } = judge(result, ideal, 'G').get('G03');
    const hasMajority = turns.filter((turn) => turn === 0).length > turns.length / 2;
    expect(largest(errorsPs)).toBeLessThan(60);
    const { withheld, intervals, fixableHours } = satelliteIn(result, 'G03');
    expect(withheld).toMatchObject(hasMajority ? [] : [{ cause: 'dispute' }]);
    expect(intervals).toHaveLength(hasMajority ? 1 : 2);
    expect(fixableHours).toBeGreaterThan(23);
  });

  test("of two centers, the one with the kink in its own clock is blamed for a whole cycle's jump", () => {
    for (const culprit of [0, 1]) {
      const { centers, ideal } = withOsbs([5, 6], [30]);
      addToClock(centers[culprit], 'G03', (seconds) => (seconds > 40_000 ? CYCLE : 0));
      const result = combined(centers);
      expect(worstPs(result, ideal, 'G03')).toBeLessThan(25);
      expect(findingsIn(result, 'clock-jumps')).toMatchObject([{ center: centers[culprit].name, satellite: 'G03' }]);
    }
  });

  test('a dense center that jumps between the epochs of the sparse ones', () => {
    const { centers, ideal } = withOsbs([5, 6, 6], [30, 300]);
    addToClock(centers[0], 'G03', (seconds) => (seconds > 40_000 ? 0.5 * CYCLE : 0));
    expect(worstPs(combined(centers), ideal, 'G03')).toBeLessThan(35);
  });

  test('two centers that part by a fraction keep the side on which they agree, if that is long enough', () => {
    const parted = (from, options) => {
      const day = withOsbs([5, 6]);
      for (const center of [...day.centers, day.ideal])
        addToClock(center, 'G03', (seconds) => new Random(seconds).normal(300e-12));
      addToClock(day.centers[0], 'G03', (seconds) => (seconds > from ? 0.5 * CYCLE : 0));
      return [combined(day.centers, options), day.ideal];
    };
    expectNotFixable(parted(15_000)[0], 'G03', 'no-majority');
    expectNotFixable(parted(60_000, { minFixableShare: 1 })[0], 'G03', 'no-majority');
    const [result, ideal] = parted(60_000);
    expect(worstPs(result, ideal, 'G03')).toBeLessThan(25);
    expect(findingsIn(result, 'epochs-withheld')).toMatchObject([
      { satellite: 'G03', message: expect.stringMatching(/^no clock from 16:45:00 to 24:00:00.*preferredCenter/) },
    ]);
  });

  test("a jump of the satellite's own clock, which all centers see, is kept", () => {
    const { centers, ideal } = withOsbs([5, 6, 8]);
    for (const center of [...centers, ideal]) addToClock(center, 'G03', (seconds) => (seconds > 40_000 ? 1.234e-6 : 0));
    expect(worstPs(combined(centers), ideal, 'G03')).toBeLessThan(20);
  });

  test('centers that hand a satellite over without an overlap', () => {
    const { centers, ideal } = withOsbs([5, 6]);
    addToClock(centers[0], 'G03', (seconds) => (seconds > 40_000 ? NaN : 0));
    addToClock(centers[1], 'G03', (seconds) => (seconds > 40_000 ? 0 : NaN));
    expect(worstPs(combined(centers), ideal, 'G03')).toBeLessThan(25);
  });

  test('a center that comes back from a gap with new integers on every satellite', () => {
    const { centers, ideal } = withOsbs([5, 6]);
    addToClock(centers[0], 'all', (seconds, satellite) =>
      seconds < 30_000 ? 0 : seconds < 34_000 ? NaN : 0.37e-9 + new Random(satellite).integer(3) * CYCLE,
    );
    const result = combined(centers);
    expect(centerIn(result, 'AC1')).toMatchObject({ arcs: 21, fixedArcs: 21 });
    expect(largest(column(judge(result, ideal, 'G'), 'errorsPs').flat())).toBeLessThan(25);
  });

  test('biases that change by whole cycles within the day', () => {
    const { centers, ideal } = withOsbs([5, 6]);
    const { records } = centers[0].biases[0];
    for (const record of records.filter(({ satellite, signal }) => satellite === 'G03' && signal[0] === 'L')) {
      records.push({
        ...record,
        start: 43_200,
        valueSeconds: record.valueSeconds + (record.signal[1] === '1' ? 2 / F1 : -1 / F2),
      });
      record.end = 43_200;
    }
    const result = combined(centers);
    expect(satelliteIn(result, 'G03').status).toBe('fixable');
    expect(worstPs(result, ideal, 'G03')).toBeLessThan(20);
  });

  test("a center's flagged clock event starts a new arc", () => {
    const { centers } = withOsbs([5, 6, 8]);
    centers[0].clock.events = new Map([['G01', [36_000]]]);
    expect(centerIn(combined(centers), 'AC1').satellites[0].arcs).toMatchObject([
      { endSeconds: 35_700 },
      { startSeconds: 36_000, cause: 'flag', status: 'fixed' },
    ]);
  });
});

test('the datum is a spanning tree: one arc fewer than centers and satellites', () => {
  const arcs = groupIn(combined(withOsbs([5, 6, 8]).centers)).centers.flatMap(({ satellites }) =>
    satellites.flatMap((satellite) => satellite.arcs),
  );
  expect(arcs.filter(({ datum }) => datum)).toHaveLength(3 + 12 - 1);
});

test('integer centers with no satellite in common are two components, and only the larger is fixable', () => {
  const { centers } = withOsbs([5, 6, 8]);
  centers[2].biases = [];
  for (const [i, { biases }] of centers.slice(0, 2).entries())
    biases[0].records = biases[0].records.filter(({ satellite }) => satellite > 'G08' === (i === 1));
  const result = combined(centers);
  expect(satelliteIn(result, 'G08').status).toBe('unchecked');
  expectNotFixable(result, 'G09', 'disconnected');
});

describe('one bad center of three, where the third is sparse', () => {
  const trio = () => withOsbs([5, 6, 8], [300, 300, 900]);

  test.each([0.02, 0.05, 0.2, 20])('a drift of %f ns an hour does not reach the product', (nsPerHour) => {
    const { centers, ideal } = trio();
    addToClock(centers[0], 'G03', (seconds) => (1e-9 * nsPerHour * seconds) / 3600);
    const result = combined(centers);
    expect(satelliteIn(result, 'G03')).toMatchObject({ status: 'fixable', clockEpochs: 289 });
    expect(judge(result, ideal, 'G').get('G03').rmsPs).toBeLessThan(9);
    expect(findingsIn(result, 'clock-jumps').filter(({ center }) => center !== 'AC1')).toEqual([]);
  });

  test('nor when another center jumps on the same day', () => {
    const { centers, ideal } = trio();
    addToClock(centers[0], 'G03', (seconds) => (0.05e-9 * seconds) / 3600);
    addToClock(centers[2], 'G03', (seconds) => (seconds > 70_000 ? 2 * CYCLE : 0));
    expect(judge(combined(centers), ideal, 'G').get('G03').rmsPs).toBeLessThan(9);
  });

  test('nor does a clock that stands still', () => {
    const { centers, ideal } = trio();
    centers[0].clock.clockSeconds.get('G03').fill(1e-9);
    const result = combined(centers);
    const [faulty, other] = ['G03', 'G04'].map((satellite) => judge(result, ideal, 'G').get(satellite));
    expect(faulty.rmsPs).toBeLessThan(9);
    expect(Math.abs(faulty.codeSeconds - other.codeSeconds)).toBeLessThan(0.3e-9);
  });

  test('a float center does not tie together what the integer ones keep apart', () => {
    const { centers, ideal } = withOsbs([5, 6, 8]);
    centers[2].biases = [];
    [0, 1, 0.7].forEach((cycles, i) =>
      addToClock(centers[i], 'G03', (seconds) => (seconds > 44_000 ? cycles * CYCLE : 0)),
    );
    const result = combined(centers);
    expect(worstPs(result, ideal, 'G03')).toBeLessThan(25);
    expect(satelliteIn(result, 'G03').withheld).toMatchObject([{ startSeconds: 44_100, endSeconds: 44_100 }]);
  });
});

describe('where the clock is too rough to show who jumped', () => {
  const rowsOf = ({ biases }) =>
    biases.records
      .filter(({ satellite, signal }) => satellite === 'G03' && signal === 'L1W')
      .map(({ start, end }) => [start, end]);
  function rough() {
    const day = withOsbs([5, 6]);
    for (const center of [...day.centers, day.ideal])
      addToClock(center, 'G03', (seconds) => new Random(seconds).normal(300e-12));
    addToClock(day.centers[0], 'G03', (seconds) => (seconds > 43_000 ? CYCLE : 0));
    return day;
  }

  test.each(['float', 'integer'])('a new interval begins, even if the center that jumped is %s', (role) => {
    const { centers, ideal } = rough();
    const result = combined([{ ...centers[0], role }, centers[1]]);
    expect(worstPs(result, ideal, 'G03')).toBeLessThan(25);
    expect(satelliteIn(result, 'G03')).toMatchObject({
      withheld: [{ startSeconds: 43_200, endSeconds: 43_200, cause: 'dispute' }],
      intervals: [
        { startSeconds: 0, endSeconds: 42_900 },
        { startSeconds: 43_500, endSeconds: 86_400 },
      ],
      disputes: [{ kind: 'step', cycles: expect.closeTo(1, 1), settled: false }],
    });
    expect(rowsOf(result)).toEqual([
      [0, 43_200],
      [43_500, 86_400],
    ]);
    expect(result.clock.events.get('G03')).toEqual([43_500]);
  });

  test('the clock can be published through withheld hours, which the phase biases then leave out', () => {
    const { centers } = rough();
    addToClock(centers[0], 'G03', (seconds) => (seconds > 43_000 ? 0.5 * CYCLE : 0));
    const [usual, through] = [false, true].map((publishWithheldClocks) => combined(centers, { publishWithheldClocks }));
    expect([usual, through].map(({ clock }) => present(clock.clockSeconds.get('G03')).length)).toEqual([144, 289]);
    expect([usual, through].map(rowsOf)).toEqual([[[0, 86_400]], [[0, 43_200]]]);
    expect(satelliteIn(through, 'G03').fixableHours).toBe(12);
  });

  test('a satellite that keeps its whole clock is float, and flagged where it may slip', () => {
    const result = combined(rough().centers, { minFixableShare: 1 });
    expectNotFixable(result, 'G03', 'dispute');
    expect(findingsIn(result, 'possible-slip')).toHaveLength(1);
    expect(result.clock.events.get('G03')).toEqual([43_200]);
  });

  test('the preferred center is followed all day, on its word', () => {
    const { centers, ideal } = rough();
    const result = combined(centers, { preferredCenter: 'AC2' });
    expect(satelliteIn(result, 'G03')).toMatchObject({ status: 'unchecked', clockEpochs: 289 });
    expect(findingsIn(result, 'casting-vote')).toMatchObject([{ center: 'AC1', satellite: 'G03' }]);
    expect(satelliteIn(result, 'G04').status).toBe('fixable');
    expect(worstPs(result, ideal, 'G03')).toBeLessThan(25);
  });
});

test('the only integer center is not believed where it comes back a fraction from a float one', () => {
  const { centers } = withOsbs([5, 6]);
  addToClock(centers[0], 'G03', (seconds) => (seconds === 6600 ? NaN : 0));
  addToClock(centers[1], 'G03', (seconds) => (seconds >= 6600 ? 0.3 * CYCLE : 0));
  expectNotFixable(combined([centers[0], { ...centers[1], role: 'float' }]), 'G03', 'contradicted');
});

test.each([0, 43_200, 86_400])('a spike at %d s, where one center is alone, is left out', (at) => {
  const { centers, ideal } = withOsbs([5, 6]);
  addToClock(centers[0], 'G03', (seconds) => (seconds === at ? 1e-6 : 0));
  addToClock(centers[1], 'all', (seconds) => (seconds === at ? NaN : 0));
  const result = combined(centers);
  expect(worstPs(result, ideal, 'G03')).toBeLessThan(25);
  expect(findingsIn(result, 'clock-outliers')).toMatchObject([{ center: 'AC1', satellite: 'G03' }]);
});
