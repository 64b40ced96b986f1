/**
 * The stretch of a satellite's day over which its combined clock keeps one count of cycles. Every center that votes is a
 * witness, float or not: once tied to the clock, it must keep its distance from it. A slot belongs to the stretch if
 * some tied witness keeps its distance, and every one that does not is overruled.
 */
import { groupBy, maxBy, sumBy } from '../../math/collections.js';
import { wrap } from '../../math/statistics.js';
import type { Reading, Slot, Testimony } from './testimony.js';

export interface Witness extends Testimony {
  /** By how many cycles it may stray without that meaning anything. */
  tolerance: number;
}

/** Why a slot is not in the stretch. */
export type Doubt =
  /** The centers part, and nothing says who is right. */
  | 'dispute'
  /** They come out of a turn of unknown attitude by different whole cycles. */
  | 'turn'
  /** No center has the satellite both there and in the stretch. */
  | 'untied';

export interface Ruling {
  doubt?: Doubt;
  /** The cycles that the witnesses agree must be added to the combined clock. */
  shift: number;
  supporters: Witness[];
  /** Whether some witness is on the way to dissent, and not overruled. */
  strained: boolean;
  /** Whether the witnesses differ by a fraction of a cycle. */
  fractional: boolean;
}

/** Within this part of its tolerance, a witness agrees beyond doubt. */
const STRAIN = 0.6;
/** Next to a dispute, the tolerances shrink to this part: a slow drift begins before it shows. */
const NEAR_DISPUTE = 0.4;
/** A witness that is overruled this many tolerances away is not heard again before its next break. */
const DISCREDITED = 2.5;
/** A supporter counts against a dissent that is at least this part of its own tolerance. */
const RESOLUTION = 0.67;
/** Of the spans between arcs' ends, so many of the longest are tried as the start. */
const MAX_STARTS = 4;
const BRIEF_SLOTS = 4;

/** A witness that is tied to the clock. */
interface Tie {
  witness: Witness;
  /** Its distance from the clock, and how far it is from that now, or was when it was last agreed. */
  distance: number;
  offset: number;
  /** The places in the walk at which it was last heard within the stretch, and last agreed; and its reading then. */
  seenAt: number;
  agreedAt: number;
  agreed: Reading;
  /** Where it was last heard at all. What it said in a dispute stands while it is absent. */
  heardAt: number;
  /** From this place on it has had no long gap or own jump. */
  unbrokenFrom: number;
  latest: Reading;
  /** A dissent that was not overruled.  */
  objection?: Doubt;
}

/** A ruling for each slot. `inTurn` tells where the satellite turns in a way that no center has published. */
export function longestStretch(
  slots: readonly Slot[],
  witnesses: readonly Witness[],
  inTurn: readonly boolean[],
): Ruling[] {
  const sizeOf = (rulings: readonly Ruling[]): number =>
    sumBy(rulings.keys(), (k) => (rulings[k].doubt ? 0 : slots[k].epochs));
  const arcsAt = (k: number): string => witnesses.map(({ readings }) => readings[k]?.arc.first).join();
  // Within a turn, a center would be tied wherever its model happens to be.
  const steady = [...slots.keys()].filter((k) => !inTurn[k]);
  const spans = [...groupBy(steady.length > 0 ? steady : slots.keys(), arcsAt).values()].sort(
    (a, b) => b.length - a.length,
  );
  const oddness = (k: number): number =>
    sumBy(witnesses, ({ readings: { [k]: own }, tolerance }) =>
      own ? ((own.cycles - own.usual) / tolerance) ** 2 : 0,
    );
  const tried: Ruling[][] = [];
  for (const span of spans) {
    const start = maxBy(span, (k) => -oddness(k)) ?? 0;
    if (
      tried.length === MAX_STARTS ||
      tried.some((rulings) => 2 * sizeOf(rulings) > sumBy(slots, ({ epochs }) => epochs))
    )
      break;
    if (tried.some((rulings) => !rulings[start].doubt)) continue;
    const order = [...slots.keys()];
    const [before, after] = [order.slice(0, start + 1).reverse(), order.slice(start)].map((way) =>
      new Walk(way, witnesses, inTurn).rulings(),
    );
    tried.push(widenDisputes([...before.slice(1).reverse(), ...after]));
  }
  return maxBy(tried, sizeOf) ?? [];
}

function widenDisputes(rulings: Ruling[]): Ruling[] {
  for (const order of [rulings, rulings.toReversed()])
    for (let k = 1; k < order.length; k++)
      if (order[k].strained && order[k - 1].doubt === 'dispute') order[k].doubt ??= 'dispute';
  return rulings;
}

/** From the start of a stretch to one end of the day. */
class Walk {
  private ties: Tie[] = [];
  private shift = 0;
  /** For a witness that was discredited, the count of its breaks then. */
  private readonly barred = new Map<Witness, number>();
  private readonly result: Ruling[] = [];

  constructor(
    private readonly slots: readonly number[],
    private readonly witnesses: readonly Witness[],
    private readonly inTurn: readonly boolean[],
  ) {}

  rulings(): Ruling[] {
    this.tieNewcomers(0);
    for (let place = 0; place < this.slots.length; place++)
      this.result.push(this.isQuiet(place) ? this.passQuietly(place) : this.rule(place));
    return this.result;
  }

  /** Most slots need no ruling, since every tied witness has them and agrees closely. */
  private isQuiet(place: number): boolean {
    const isClose = (tie: Tie): boolean => this.hear(tie, place) && this.agrees(tie, this.shift, NEAR_DISPUTE);
    return this.ties.length > 0 && this.ties.every(isClose);
  }

  private passQuietly(place: number): Ruling {
    const supporters = this.ties.map(({ witness }) => witness);
    for (const tie of this.ties) this.accept(tie, place, true);
    this.tieNewcomers(place);
    return { doubt: undefined, shift: this.shift, supporters, strained: false, fractional: false };
  }

  private rule(place: number): Ruling {
    const heard = this.ties.filter((tie) => this.hear(tie, place) || tie.heardAt > tie.seenAt);
    const present = heard.filter(({ witness }) => witness.readings[this.slots[place]]);
    const fractional = heard.some(
      (tie) =>
        Math.abs(wrap(tie.offset - heard[0].offset)) > Math.max(tie.witness.tolerance, heard[0].witness.tolerance),
    );
    const lost = (doubt: Doubt): Ruling => ({ doubt, shift: this.shift, supporters: [], strained: false, fractional });
    if (heard.length === 0) return lost('untied');

    const someAreAway = this.ties.some((tie) => !heard.includes(tie) && place - tie.seenAt <= BRIEF_SLOTS);
    const objectors = this.objectorsTo(this.shift, heard, place);
    const shift =
      objectors.length === 0 ? this.shift : someAreAway ? undefined : this.agreedShift(present, heard, place);
    if (shift === undefined) return lost(this.reject(objectors, heard, place));

    this.shift = shift;
    const supporters = present.filter((tie) => this.agrees(tie, shift)).map(({ witness }) => witness);
    const strained =
      heard.length > supporters.length
        ? this.objectorsTo(shift, heard, place, NEAR_DISPUTE).length > 0
        : heard.some((tie) => !this.agrees(tie, shift, NEAR_DISPUTE));

    const isWavering = (tie: Tie): boolean => this.agrees(tie, shift) && !this.agrees(tie, shift, STRAIN);
    const isClear = !someAreAway && !heard.some(isWavering);
    for (const tie of heard) this.accept(tie, place, isClear);
    this.tieNewcomers(place);
    return { doubt: undefined, shift, supporters, strained, fractional };
  }

  /** Whether the witness has the slot. */
  private hear(tie: Tie, place: number): boolean {
    const reading = tie.witness.readings[this.slots[place]];
    if (!reading) return false;
    if (reading.gaps !== tie.latest.gaps || reading.ownJumps !== tie.latest.ownJumps) tie.unbrokenFrom = place;
    tie.heardAt = place;
    tie.latest = reading;
    tie.offset = reading.cycles - tie.distance;
    return true;
  }

  private agrees({ offset, witness }: Tie, shift: number, strain = 1): boolean {
    return Math.abs(offset - shift) <= strain * witness.tolerance;
  }

  /** The dissenters that are not overruled. */
  private objectorsTo(shift: number, heard: readonly Tie[], place: number, strain = 1): Tie[] {
    const dissenters = heard.filter((tie) => !this.agrees(tie, shift, strain));
    if (dissenters.length === 0) return dissenters;
    const unexcused = dissenters.filter((tie) => !this.isExcused(tie, shift));
    return dissenters.filter((tie) => {
      const size = Math.abs(tie.offset - shift);
      const supporters = heard.filter(
        (other) =>
          other.heardAt === place &&
          !dissenters.includes(other) &&
          RESOLUTION * strain * other.witness.tolerance < size,
      );
      // After a gap that all share, any of them may have a new count, and two may have the same by chance.
      if (!supporters.some(({ unbrokenFrom }) => unbrokenFrom <= tie.seenAt)) return true;
      if (this.turnedOtherWay(tie, shift, place)) return true;
      return unexcused.includes(tie) && supporters.length <= unexcused.length;
    });
  }

  /** Its own clock shows the jump, or it comes back from a gap with other whole cycles. */
  private isExcused({ witness, agreed, latest, offset, objection }: Tie, shift: number): boolean {
    if (objection) return false;
    const isFree = witness.member.phaseOffset === undefined || latest.arc.centerPart !== agreed.arc.centerPart;
    const isWhole = isFree || Math.abs(wrap(offset - shift)) <= witness.tolerance / STRAIN;
    return latest.ownJumps !== agreed.ownJumps || (latest.gaps !== agreed.gaps && isWhole);
  }

  /** No majority can tell which way a satellite turned, since centers share their attitude models. */
  private turnedOtherWay(tie: Tie, shift: number, place: number): boolean {
    if (tie.objection === 'turn') return true;
    const cycles = tie.offset - shift;
    if (
      Math.abs(cycles) < 0.75 ||
      Math.abs(wrap(cycles)) > tie.witness.tolerance / STRAIN ||
      this.inTurn[this.slots[place]]
    )
      return false;
    return this.leftInTurn(tie) && tie.latest.gaps === tie.agreed.gaps;
  }

  private leftInTurn({ agreedAt }: Tie): boolean {
    return this.inTurn[this.slots[agreedAt]] || this.inTurn[this.slots[agreedAt + 1]];
  }

  /** Through a break, the combined clock may have drifted from centers that agree with each other. */
  private agreedShift(present: readonly Tie[], heard: readonly Tie[], place: number): number | undefined {
    for (const { offset } of present) {
      const agreeing = present.filter((tie) => this.agrees(tie, offset));
      const weightOf = ({ witness }: Tie): number => witness.tolerance ** -2;
      const shift = sumBy(agreeing, (tie) => weightOf(tie) * tie.offset) / sumBy(agreeing, weightOf);
      if (agreeing.length > 1 && this.objectorsTo(shift, heard, place).length === 0) return shift;
    }
    return undefined;
  }

  /** The fault may have come at any time since all of these witnesses were last heard together. */
  private reject(objectors: readonly Tie[], heard: readonly Tie[], place: number): Doubt {
    const turned = objectors.filter((tie) => this.turnedOtherWay(tie, this.shift, place));
    const doubt = turned.length > 0 ? 'turn' : 'dispute';
    const since = Math.min(...heard.map(({ seenAt }) => seenAt), ...turned.map(({ agreedAt }) => agreedAt));
    for (const ruling of this.result.slice(since + 1)) ruling.doubt ??= doubt;
    for (const tie of heard)
      if (this.agrees(tie, this.shift)) tie.objection = undefined;
      else if (objectors.includes(tie)) tie.objection = turned.includes(tie) ? 'turn' : 'dispute';
    return doubt;
  }

  /** A witness that has clearly left the others is untied, and may be tied anew with its next arc. */
  private accept(tie: Tie, place: number, isClear: boolean): void {
    const { witness, agreed, latest } = tie;
    const isSudden = latest.breaks !== agreed.breaks;
    const isFar = isClear && !this.inTurn[this.slots[place]] && !this.agrees(tie, this.shift, DISCREDITED);
    // After a brief excursion it may be back where it was, and a slow turn may outlast its time.
    const lasts = (): boolean =>
      this.leftInTurn(tie)
        ? this.slots.slice(0, place).filter((k) => witness.readings[k]?.arc === latest.arc).length > BRIEF_SLOTS
        : witness.readings.filter((own) => own?.breaks === latest.breaks).length > BRIEF_SLOTS;
    if (this.agrees(tie, this.shift)) tie.agreedAt = place;
    else if (this.isExcused(tie, this.shift) || (isFar && lasts())) {
      this.ties = this.ties.filter((other) => other !== tie);
      if (!isSudden) this.barred.set(witness, latest.breaks);
    }
    if (tie.agreedAt === place) tie.agreed = latest;
    tie.seenAt = place;
    tie.objection = undefined;
  }

  private tieNewcomers(place: number): void {
    if (this.ties.length === this.witnesses.length) return;
    for (const witness of this.witnesses) {
      const reading = witness.readings[this.slots[place]];
      if (!reading || this.barred.get(witness) === reading.breaks || this.ties.some((tie) => tie.witness === witness))
        continue;
      // Its arc's constant is the steadier value, unless the arc drifts.
      const { usual } = reading;
      const distance =
        (Math.abs(usual - reading.cycles) <= STRAIN * witness.tolerance ? usual : reading.cycles) - this.shift;
      this.ties.push({
        witness,
        distance,
        offset: this.shift,
        agreed: reading,
        latest: reading,
        heardAt: place,
        seenAt: place,
        agreedAt: place,
        unbrokenFrom: place,
        objection: undefined,
      });
    }
  }
}
