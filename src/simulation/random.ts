/** Seeded random numbers. Each named stream is independent of which others are drawn, and in what order. */
export class Random {
  private state = 0x811c9dc5;

  constructor(...names: readonly (string | number)[]) {
    // FNV-1a
    for (const byte of Buffer.from(names.join('/'))) this.state = Math.imul(this.state ^ byte, 0x01000193);
  }

  /** In (0, 1): a Weyl sequence through MurmurHash3's finalizer. */
  uniform(): number {
    let bits = (this.state = (this.state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (((bits ^ (bits >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  }

  /** Box and Muller (1958). */
  normal(sigma: number): number {
    return sigma * Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(this.angle());
  }

  angle(): number {
    return 2 * Math.PI * this.uniform();
  }

  /** From −limit to limit. */
  integer(limit: number): number {
    return Math.floor(this.uniform() * (2 * limit + 1)) - limit;
  }
}
