import type { System } from './satellites.js';
import { BASE_PAIRS, frequencyHz } from './signals.js';

/** Observable-specific biases of two frequencies, in seconds. Corrected = observed − bias. */
export interface PairBiases {
  code1: number;
  code2: number;
  phase1: number;
  phase2: number;
}

/** The same information as the four quantities that are combined, in seconds. */
export interface BaseBiases {
  /** D = code1 − code2. */
  dcb: number;
  /** C, the ionosphere-free code bias. */
  code: number;
  /** B, the ionosphere-free phase bias. */
  phase: number;
  /** W, the Melbourne-Wübbena bias. */
  widelane: number;
}

/** The linear combinations of two frequencies (Banville et al. 2020, equations 13 to 24). */
export class FrequencyPair {
  readonly alpha: number;
  readonly beta: number;
  readonly widelaneSeconds: number;
  readonly narrowlaneSeconds: number;
  /** What B gains when W gains a whole cycle and the first frequency's phase stays: −β·λ2/c. */
  readonly phasePerWidelaneCycle: number;

  constructor(
    readonly f1: number,
    readonly f2: number,
  ) {
    this.alpha = f1 ** 2 / (f1 ** 2 - f2 ** 2);
    this.beta = 1 - this.alpha;
    this.widelaneSeconds = 1 / (f1 - f2);
    this.narrowlaneSeconds = 1 / (f1 + f2);
    this.phasePerWidelaneCycle = -this.beta / f2;
  }

  static of(system: System, { codes: [first, second] } = BASE_PAIRS[system]): FrequencyPair {
    return new FrequencyPair(frequencyHz(system, first), frequencyHz(system, second));
  }

  toBase({ code1, code2, phase1, phase2 }: PairBiases): BaseBiases {
    const { f1, f2, alpha, beta } = this;
    return {
      dcb: code1 - code2,
      code: alpha * code1 + beta * code2,
      phase: alpha * phase1 + beta * phase2,
      widelane: (f1 * phase1 - f2 * phase2) / (f1 - f2) - (f1 * code1 + f2 * code2) / (f1 + f2),
    };
  }

  toOsb({ dcb, code, phase, widelane }: BaseBiases): PairBiases {
    const { f1, f2, alpha, beta } = this;
    return {
      code1: code + beta * dcb,
      code2: code - alpha * dcb,
      phase1: phase + (f2 / f1) * (phase - code - widelane) - beta * dcb,
      phase2: phase + (f1 / f2) * (phase - code - widelane) + alpha * dcb,
    };
  }

  /** What two values of the pair imply at a third frequency, if each is a constant plus a term in 1/f². */
  predict(hz: number, first: number, second: number): number {
    const ratio = ((this.f1 / hz) ** 2 - 1) / ((this.f1 / this.f2) ** 2 - 1);
    return (1 - ratio) * first + ratio * second;
  }

  /** Which of the two, 0 or 1, makes the wider lane with a third frequency. */
  nearerTo(hz: number): number {
    return Number(Math.abs(hz - this.f2) < Math.abs(hz - this.f1));
  }

  /**
   * Moves the phase biases by whole cycles until their widelane and their narrowlane are both within half a cycle
   * (Schaer et al. 2021, equations 17 and 18). A receiver's ambiguities absorb the change.
   */
  withSmallPhases(biases: PairBiases): PairBiases {
    const { f1, f2 } = this;
    const phase2 = biases.phase2 + Math.round(f1 * biases.phase1 - f2 * biases.phase2) / f2;
    const cycles = Math.round(this.toBase({ ...biases, phase2 }).phase / this.narrowlaneSeconds);
    return { ...biases, phase1: biases.phase1 - cycles / f1, phase2: phase2 - cycles / f2 };
  }
}
