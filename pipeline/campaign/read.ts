import { dirname, resolve } from 'node:path';
import {
  isAlias,
  isCollection,
  isMap,
  isNode,
  isPair,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  visit,
  type Document,
} from 'yaml';
import { ionosphereFreeWeights } from '../../src/biases/relative.js';
import { messageOf, PhasecombError } from '../../src/errors.js';
import { withLineFeeds, withoutByteOrderMark } from '../../src/formats/text/decode.js';
import { sumBy } from '../../src/math/collections.js';
import { readBytes } from '../../src/storage/files.js';
import { namedCenters } from '../../stages/data/setup.js';
import { catalogSchema, type Catalog } from './catalog-schema.js';
import { mergedCatalog } from './catalog.js';
import { checkChanges } from './dated-changes.js';
import { withStrictWeight } from './method-options.js';
import { checked, suggestion, type Fail, type Path } from './schema-errors.js';
import { campaignSchema, type Campaign, type Settings } from './schema.js';
import { catalogStations, catalogTables } from './settings.js';
import { withSpan } from './ultra-rapid.js';

/** A campaign with a catalog of its own has some 20 kB and 2000 values. */
const [MAX_BYTES, MAX_VALUES] = [200_000, 100_000];

/** Reads and checks a campaign in YAML or JSON. */
export async function readCampaign(
  file: string,
  {
    withoutOrbits = false,
  }: { /** For a comparison: a center may name a clock and no orbit. */ withoutOrbits?: boolean } = {},
): Promise<Campaign> {
  const bytes = await readBytes(file).catch((error: unknown) => {
    throw error instanceof PhasecombError ? new PhasecombError('campaign', error.problem, error.details) : error;
  });
  const tooLarge = (what: string, hint: string): PhasecombError =>
    new PhasecombError('campaign', `the campaign has over ${what}`, { file, hint });
  if (bytes.length > MAX_BYTES) throw tooLarge(`${MAX_BYTES / 1000} kB`, 'Check that it is the right file.');
  const lineCounter = new LineCounter();
  const document = parseDocument(withLineFeeds(withoutByteOrderMark(bytes)).toString(), {
    lineCounter,
    prettyErrors: false,
    merge: true,
  });
  const fail = (offset: number, problem: string, hint?: string): never => {
    throw new PhasecombError('campaign', problem, { file, line: lineCounter.linePos(offset).line, hint });
  };
  for (const { pos, message } of document.errors)
    fail(pos[0], message, 'Check the indentation, and put quotes around a path with { in it.');

  if (expandedSize(document.contents, new Map()) > MAX_VALUES)
    throw tooLarge(`${MAX_VALUES} values with its aliases expanded`, 'Use fewer aliases within aliases.');
  visit(document, {
    Scalar(_, { value, range }) {
      if (typeof value === 'string' && value.includes('\ufffd'))
        fail(range?.[0] ?? 0, `"${value}" is not in UTF-8`, 'Save the campaign as UTF-8.');
    },
  });

  let data: unknown;
  try {
    data = document.toJS({ maxAliasCount: -1 });
  } catch (error) {
    fail(0, messageOf(error));
  }
  const failAt: Fail = (path, problem, hint) => fail(offsetOf(document, path), problem, hint);
  const settings = checked(campaignSchema, withStrictWeight(data), failAt);
  checkCenters(settings, failAt, withoutOrbits);
  let catalog = catalogOf(settings, failAt);
  checkChanges(settings, failAt, (changed, failInChange) => {
    checkCenters(changed, failInChange, withoutOrbits);
    catalog = catalogOf(changed, failInChange, catalog);
  });
  return withSpan({ folder: dirname(resolve(file)), settings, catalog: catalog ?? { archives: {}, products: {} } });
}

/** Counts without expanding. The parser's own limit misses merges, and refuses a harmless hundred uses of one anchor. */
function expandedSize(node: unknown, anchors: Map<string, number>): number {
  if (isAlias(node)) return anchors.get(node.source) ?? 1;
  if (isPair(node)) return expandedSize(node.key, anchors) + expandedSize(node.value, anchors);
  const anchor = (isNode(node) && node.anchor) || '';
  // An alias within its own anchor never ends.
  anchors.set(anchor, Infinity);
  const size = 1 + sumBy<unknown>(isCollection(node) ? node.items : [], (item) => expandedSize(item, anchors));
  anchors.set(anchor, size);
  return size;
}

/** Keys that would each decide the same thing. */
const RIVALS = [
  ['orbitCenter', 'orbitFile', 'clockCenter'],
  ['timeCenter', 'timeFile', 'clockCenter'],
  ['codeCenter', 'clockCenter'],
  ['attitudeCenter', 'attitudeFile'],
] as const;

function checkCenters(settings: Settings, fail: Fail, withoutOrbits: boolean): void {
  const { centers, attitudeCenter = '' } = settings;
  for (const [name, { product, orbit, clock, codeClock, bias, attitude, erp, referenceCodes = {} }] of Object.entries(
    centers,
  )) {
    if (!product && !orbit && (clock ? !withoutOrbits : !(bias ?? centers[name].stream)))
      fail(['centers', name], `centers.${name}: an orbit or a product is required`, 'Only biases can stand alone.');
    for (const [key, value] of Object.entries({ attitude, erp }))
      if (value === true && !product)
        fail(['centers', name, key], `centers.${name}: ${key}: true needs a product`, 'Or give a path.');
    if (name === attitudeCenter && !attitude) fail(['attitudeCenter'], `attitudeCenter: ${name} has no attitude key`);
    if (codeClock && !bias)
      fail(
        ['centers', name, 'codeClock'],
        `centers.${name}: a codeClock needs the widelane biases too`,
        'Name them in bias.',
      );
    for (const [system, codes] of Object.entries(referenceCodes))
      if (Number.isNaN(ionosphereFreeWeights(system, codes)[0]))
        fail(
          ['centers', name, 'referenceCodes'],
          `centers.${name}: ${codes.join(' and ')} are not on two bands of system ${system}`,
        );
  }
  for (const [name, center] of Object.entries(centers))
    if (center.estimateBiases && !(settings.stations && (settings.antex ?? center.antex)))
      fail(['centers', name, 'estimateBiases'], `centers.${name}: estimateBiases needs the keys stations and antex`);
  const preferred = settings.preferredCenter === undefined ? [] : [['preferredCenter', settings.preferredCenter]];
  for (const [key, name] of [...namedCenters(settings), ...preferred])
    if (!Object.hasOwn(centers, name))
      fail([key], `${key}: there is no center ${name}`, suggestion(name, Object.keys(centers)));
  for (const keys of RIVALS) {
    const set = keys.filter((key) => settings[key]);
    if (set.length > 1) fail([set[1]], `${set[0]} and ${set[1]} are both set`, 'Keep one of them.');
  }
}

/** Undefined while no product is named. */
function catalogOf(settings: Settings, fail: Fail, known?: Catalog): Catalog | undefined {
  const { centers, catalog: changes } = settings;
  const uses = [
    ...Object.entries(centers).flatMap(([name, { product }]) =>
      product ? [{ path: ['centers', name, 'product'], product, kinds: ['orbit', 'bias'] as const }] : [],
    ),
    ...catalogStations(settings)
      .slice(0, 1)
      .map(({ product }) => ({ path: ['stations'], product, kinds: ['observations'] as const })),
    ...catalogTables(settings).map(({ kind, product }) => ({ path: [kind], product, kinds: [kind] })),
  ];
  if (uses.length === 0) return known;
  const catalog =
    known ??
    checked(catalogSchema, mergedCatalog(changes), (path, problem, hint) =>
      fail(['catalog', ...path], `catalog.${problem}`, hint),
    );
  const { archives, products } = catalog;
  for (const { path, product, kinds } of uses) {
    if (!Object.hasOwn(products, product))
      fail(path, `the catalog has no product ${product}`, suggestion(product, Object.keys(products)));
    if (!products[product].names.every((era) => kinds.some((kind) => era[kind])))
      fail(path, `${product} has no ${kinds[0]} file`);
    for (const { archive } of products[product].mirrors)
      if (!Object.hasOwn(archives, archive))
        fail(
          ['catalog', 'products', product],
          `the catalog has no archive ${archive}`,
          suggestion(archive, Object.keys(archives)),
        );
  }
  return catalog;
}

/** Where the deepest key of the path that exists stands in the text. */
function offsetOf(document: Document, path: Path): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const key of path) {
    const pair = isMap(node)
      ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === key)
      : undefined;
    node = isSeq(node) ? node.items[Number(key)] : pair?.value;
    const marker = pair?.key ?? node;
    if (isScalar(marker) || isMap(marker)) offset = marker.range?.[0] ?? offset;
  }
  return offset;
}
