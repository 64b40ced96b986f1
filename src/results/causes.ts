/**
 * Why a satellite is not fixable, or why some of its clock epochs are withheld. Each completes "…, because".
 * Its comment is the advice in docs/findings.md.
 */
export const CAUSES = {
  /**
   * Biases must cover half of the day, and GLONASS never has any. Add a center that has them, or `estimate` them.
   * `inspect` shows which satellites and signals a bias file has.
   */
  'no-biases': 'no center has usable phase biases for it',
  /** Check that the clock file is complete. Biases cannot be used with another center's clock. */
  'biases-without-clock': 'the centers that have phase biases for it have no clock for it',
  /**
   * Run `phasecomb compare`, which names the likely cause. Usually the biases belong to another clock, or the antenna
   * models differ: give the campaign an `antex`. With `preferredCenter`, one center is believed.
   */
  'centers-float': 'the centers that have phase biases for it are float in this group',
  /**
   * If many satellites are affected, one center probably applies antenna offsets in its biases without saying so. Give
   * the campaign an `antex`, with which that is found and corrected.
   */
  'widelane-tie': "the centers' widelane biases do not differ by whole cycles, and there is no majority",
  /** Look at its widelane residuals in the report, and add an integer center. */
  'widelane-outvoted': 'the centers that have a clock and phase biases for it were outvoted on its widelane',
  /**
   * Add a third integer center, or stations. In a `run`, a center whose own product jumps at midnight loses the tie. Or
   * set `preferredCenter`.
   */
  'no-majority': "the centers' phase clocks do not differ by whole cycles, and there is no majority",
  /** Add any center with clocks; a float one can tell too. So can stations. */
  dispute: "the centers' clocks jump or drift apart, and there is no majority",
  /** Give at least one center its `attitude` file. */
  turn: 'the centers come out of a yaw turn by different whole cycles, and no attitude file says which way it turned',
  /** Add a center that has it all day. */
  untied: 'it passes from one center to another, and no center ties their cycles together',
  /** Add a third integer center. */
  contradicted:
    "the centers' clocks end up a fraction of a cycle apart, and nothing says on which side the integers are right",
  /**
   * This is usual after a maneuver, and for geostationary satellites. If one center is at fault, `exclude` the
   * satellite there.
   */
  orbit: "the centers' orbits lie too far apart along or across the track",
  /**
   * By default that is so from a sigma of about 20 ps. Add a better center, or give the weak one `role: orbit-only`.
   */
  noisy: "the centers' clocks are too noisy to keep to a quarter cycle",
  /**
   * An arc needs an hour. Look at its breaks in the report. Often a center lost the satellite, and nothing can be done.
   */
  'brief-arcs': "the integer centers' arcs are too short",
  /** Add a center that has this satellite and the others. */
  disconnected: 'no fixed arc ties it to the other satellites',
  /** Combine without `clockCenter`, so that doubtful epochs can be withheld. */
  'existing-clock-strays': "the clock that `clockCenter` names does not keep one distance from the integer centers'",
  /** Combine without `clockCenter`, so that doubtful epochs can be withheld. */
  'existing-clock-unchecked': 'the integer centers cannot check all of the day of the clock that `clockCenter` names',
  /** The summary's notes say why: no center has one, or its orbit was rejected. */
  'no-clock': 'it has no usable clock',
} as const;

export type FloatCause = keyof typeof CAUSES;

/** The causes that following one center would settle. */
export const TIES: readonly FloatCause[] = [
  'centers-float',
  'widelane-tie',
  'no-majority',
  'dispute',
  'turn',
  'contradicted',
];
