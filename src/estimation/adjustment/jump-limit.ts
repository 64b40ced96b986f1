/** Clocks' steps have heavy tails, and a step under a centimeter of range harms no one. */
const JUMP = { sigmas: 8, floorSeconds: 30e-12 };

/** The size from which a clock's step is a jump, by the sigma of its usual steps. */
export const jumpLimit = (sigmaSeconds: number): number => Math.max(JUMP.floorSeconds, JUMP.sigmas * sigmaSeconds);
