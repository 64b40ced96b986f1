import { DISPUTE_SECONDS } from '../../src/estimation/adjustment/robust-adjustment.js';
import { attribute, type Link } from '../../src/estimation/conventions/attribute.js';
import { fitLanes, FITTING_SHARE, LEAD } from '../../src/estimation/conventions/fit.js';
import {
  hasLanes,
  type PairDifferences,
  type PairTest,
  testPair,
} from '../../src/estimation/conventions/pair-tests.js';
import type { Group } from '../../src/gnss/satellites.js';
import { groupBy, maxBy, sortedUnique, sumBy } from '../../src/math/collections.js';
import { median } from '../../src/math/statistics.js';
import type { CenterProducts, CenterTraits } from '../../src/products/center.js';
import { type ConventionSummary, evidenceText } from '../../src/results/conventions.js';
import type { Finding, Report } from '../../src/results/findings.js';
import { type Convention, CONVENTIONS, type FoundConventions, hasPhases, withTraits } from '../data/conventions.js';
import type { Setup } from '../data/setup.js';

/** The costs of a center's doing otherwise than assumed. What is stated outweighs two silent centers. */
const COST = { silent: 1, stated: 3, reversed: 0.5 };
/** Fewer satellites than this that disagree are faults, which no antenna model would explain. */
const MIN_DISAGREEING = 4;

type Kind = PairTest['kind'];
type EvidencedLink = Link & { tests: PairTest[]; lead: number };

/** A center that does otherwise than was assumed. */
interface Departure {
  center: CenterProducts;
  value: number;
  /** Those that show it, the strongest first. */
  links: EvidencedLink[];
  /** Whether it is this center, and not as likely the others. */
  isCertain: boolean;
  /** The groups in which it clearly does as was assumed. */
  except: Group[];
}

/** Tests each center's conventions against the other centers'. What is proven becomes a trait, as if the campaign had declared it; the rest is only named. */
export function findConventions(pairs: readonly PairDifferences[], setup: Setup, report: Report): FoundConventions {
  const given = new Map(setup.centers.map((center) => [center.name, center]));
  const assumed = (kind: Kind, names: readonly string[]): number =>
    sumBy(setup.centers, (center) => [0, 1, -1][names.indexOf(center.name) + 1] * CONVENTIONS[kind].valueOf(center));
  const voters = new Set(pairs.flatMap((pair) => pair.voters));
  const tests = pairs
    .filter(({ centers, group }) => !centers.some((name) => given.get(name)?.antennaOffsetsExcept?.includes(group)))
    .flatMap((pair) => testPair(pair, (kind) => assumed(kind, pair.centers)));

  // What is only suspected of a center's widelanes still says what to expect of its DCBs.
  const [traits, expected] = [new Map<string, CenterTraits>(), new Map<string, CenterTraits>()];
  const summaries: ConventionSummary[] = [];
  for (const kind of Object.keys(CONVENTIONS) as Kind[]) {
    const convention = CONVENTIONS[kind];
    const ofKind = tests.filter((test) => test.kind === kind);
    const shownBy = (some: readonly PairTest[], minLead: number): Departure[] =>
      departures(
        convention,
        linksOf(some, minLead),
        ofKind,
        withTraits(setup, { traits: expected }).centers,
        voters,
      ).filter(
        ({ center, value }) =>
          value !== convention.valueOf({ ...given.get(center.name), name: center.name, ...traits.get(center.name) }),
      );
    const note = (departure: Departure, corrected: boolean): void => {
      const { name } = departure.center;
      for (const known of [...(corrected ? [traits] : []), ...(departure.isCertain ? [expected] : [])])
        known.set(name, { ...known.get(name), ...traitsFor(convention, departure) });
      const summary = summaryOf(kind, departure, corrected);
      summaries.push(summary);
      report(findingOf(summary, convention, departure));
    };
    // Of GPS only Block III has offsets that differ by frequency, so one fault of that block would look the same.
    const proving = ofKind.filter((test) => fits(test) && !(kind === 'offsets-in-biases' && test.group === 'GPS'));
    const proven = shownBy(proving, LEAD.proven).filter(
      ({ center, isCertain }) => setup.findConventions && isCertain && !convention.isDeclared(center),
    );
    const suspected = shownBy(
      ofKind.filter(({ inside, satellites }) => 2 * inside > satellites),
      LEAD.suspected,
    ).filter(({ center }) => !proven.some((departure) => departure.center.name === center.name));
    for (const departure of proven) note(departure, true);
    for (const departure of suspected) note(departure, false);
  }
  if (!setup.antennas?.length) reportMissingModel(pairs, report);
  return { traits, summaries };
}

const fits = ({ inside, satellites }: PairTest): boolean => inside >= FITTING_SHARE * satellites;

/** A convention is a center's, so the groups' leads add up. */
function linksOf(tests: readonly PairTest[], minLead: number): EvidencedLink[] {
  const leading = tests.filter(({ lead }) => lead > 0);
  return [...groupBy(leading, ({ centers }) => centers.join()).values()].flatMap((ofPair) => {
    const links = Array.from(
      groupBy(ofPair, ({ difference }) => difference),
      ([difference, same]) => ({
        centers: same[0].centers,
        difference,
        tests: same,
        lead: sumBy(same, ({ lead }) => lead),
      }),
    ).filter(({ lead }) => lead > minLead);
    // Where groups contradict each other, those that are sound already become exceptions.
    return maxBy(links, (link) => sumBy(link.tests, ({ inside, insideBefore }) => inside - insideBefore)) ?? [];
  });
}

function departures(
  convention: Convention,
  links: readonly EvidencedLink[],
  tests: readonly PairTest[],
  centers: readonly CenterProducts[],
  voters: ReadonlySet<string>,
): Departure[] {
  const { valueOf, isDeclared, isStated = isDeclared } = convention;
  const costOf = (name: string, value: number): number =>
    sumBy(centers, (center) =>
      center.name !== name || value === valueOf(center) || !voters.has(name)
        ? 0
        : (isDeclared(center) || isStated(center) ? COST.stated : COST.silent) + (value < 0 ? COST.reversed : 0),
    );
  return attribute(links, convention, costOf, COST.silent).flatMap((ways) =>
    ways.flatMap((values) => {
      const changeOf = (center: CenterProducts): number =>
        (values.get(center.name) ?? valueOf(center)) - valueOf(center);
      return centers.filter(changeOf).flatMap((center) => {
        const unlike = centers.filter((other) => changeOf(other) !== changeOf(center)).map(({ name }) => name);
        const showing = links
          .filter((link) => link.centers.includes(center.name) && link.centers.some((name) => unlike.includes(name)))
          .sort((a, b) => b.lead - a.lead);
        if (showing.length === 0) return [];
        const except = tests.filter(
          (test) =>
            test.centers.join() === showing[0].centers.join() &&
            test.difference !== showing[0].difference &&
            test.lead > LEAD.suspected &&
            fits(test),
        );
        return {
          center,
          value: valueOf(center) + changeOf(center),
          links: showing,
          isCertain: ways.length === 1,
          except: except.map(({ group }) => group),
        };
      });
    }),
  );
}

function traitsFor(convention: Convention, { center, value, links, except }: Departure): CenterTraits {
  // A center that gives code biases alone has one convention for all of them.

  const isOfAll = convention.key === 'antennaOffsetsInDcbs' && !hasPhases(center) && value >= 0;
  const ofAll = CONVENTIONS['offsets-in-biases'];
  return {
    ...(isOfAll && !ofAll.isDeclared(center) ? ofAll : convention).traitsOf(value, links[0].tests[0]),
    ...(except.length > 0 && {
      antennaOffsetsExcept: sortedUnique([...(center.antennaOffsetsExcept ?? []), ...except]),
    }),
  };
}

function summaryOf(kind: Kind, departure: Departure, corrected: boolean): ConventionSummary {
  const { center, value, links } = departure;
  const [{ tests, lead }] = links;
  const keys = Object.entries(traitsFor(CONVENTIONS[kind], departure)).map(
    ([key, trait]) => `    ${key}: ${JSON.stringify(trait).replaceAll('"', '').replace(/[:,]/g, '$& ')}\n`,
  );
  return {
    center: center.name,
    kind,
    does: CONVENTIONS[kind].does(value),
    corrected,
    groups: tests.map(({ group }) => group),
    against: sortedUnique(links.flatMap((link) => link.centers)).filter((name) => name !== center.name),
    logOdds: Math.round(lead),
    satellites: sumBy(tests, ({ satellites }) => satellites),
    agreeingBefore: sumBy(tests, ({ insideBefore }) => insideBefore),
    agreeing: sumBy(tests, ({ inside }) => inside),
    yaml: `centers:\n  ${center.name}:\n${keys.join('')}`,
  };
}

function findingOf(summary: ConventionSummary, convention: Convention, { center, isCertain }: Departure): Finding {
  const { does, corrected, yaml = '' } = summary;
  const message = `${does}: ${evidenceText(summary)}`;
  if (corrected)
    return { reason: 'convention-corrected', center: center.name, message: `corrected, since it ${message}` };
  const remedy = convention.isDeclared(center)
    ? 'The campaign says otherwise, and is followed'
    : `${isCertain ? 'That is not corrected' : 'It may as well be the others that differ'}; if it is so, set centers.${center.name}.${yaml.split('\n')[2].trim()}`;
  return { reason: convention.reason, center: center.name, message: `it seems that it ${message}. ${remedy}` };
}

/** Conventions strike whole blocks, so they can only be the cause where many satellites disagree. */
function reportMissingModel(pairs: readonly PairDifferences[], report: Report): void {
  const struck = pairs.filter(({ rows, model }) => {
    const lanes = rows.filter(hasLanes);
    const dcbs = rows.map(({ dcbSeconds }) => dcbSeconds);
    const usual = median(dcbs);
    const disagreeing = Math.max(
      lanes.length - fitLanes(lanes, model).inside,
      dcbs.filter((seconds) => Math.abs(seconds - usual) > 2 * DISPUTE_SECONDS.notable).length,
    );
    return disagreeing >= MIN_DISAGREEING;
  });
  if (struck.length > 0)
    report({
      reason: 'antenna-missing',
      message: `no antenna model is given, so nothing shows whether the centers' antenna conventions are why they disagree on ${sortedUnique(struck.map(({ group }) => group)).join(', ')}; put the IGS's ANTEX file beside the products, or name it under antex`,
    });
}
