/** Why a satellite is not fixable, or why some of its clock epochs are withheld. Each completes "…, because". */
export const CAUSES = {
  'no-biases': 'no center has usable phase biases for it',
  'biases-without-clock': 'the centers that have phase biases for it have no clock for it',
  'centers-float': 'the centers that have phase biases for it are float in this group',
  'widelane-tie': "the centers' widelane biases do not differ by whole cycles, and there is no majority",
  'widelane-outvoted': 'the centers that have a clock and phase biases for it were outvoted on its widelane',
  'no-majority': "the centers' phase clocks do not differ by whole cycles, and there is no majority",
  dispute: "the centers' clocks jump or drift apart, and there is no majority",
  turn: 'the centers come out of a yaw turn by different whole cycles, and no attitude file says which way it turned',
  untied: 'it passes from one center to another, and no center ties their cycles together',
  contradicted:
    "the centers' clocks end up a fraction of a cycle apart, and nothing says on which side the integers are right",
  orbit: "the centers' orbits lie too far apart along or across the track",
  noisy: "the centers' clocks are too noisy to keep to a quarter cycle",
  'brief-arcs': "the integer centers' arcs are too short",
  disconnected: 'no fixed arc ties it to the other satellites',
  'existing-clock-strays': "the clock that `clockCenter` names does not keep one distance from the integer centers'",
  'existing-clock-unchecked': 'the integer centers cannot check all of the day of the clock that `clockCenter` names',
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
