import { receiverGroupOf } from '../../src/biases/receiver-groups.js';
import { SYSTEMS } from '../../src/gnss/satellites.js';
import { mapValues } from '../../src/math/collections.js';
import type { Observations } from '../../src/products/observations.js';
import type { Report } from '../../src/results/findings.js';
import type { UserProduct } from './stations.js';

/** The product with the biases of the station's group of receivers, where it has such. */
export function forReceiver(product: UserProduct, observations: Observations, report: Report): UserProduct {
  const groups = new Map(
    SYSTEMS.map((system): [string, string | undefined] => [
      system,
      receiverGroupOf(product.groupMembers, observations, system),
    ]),
  );
  const osbs = mapValues(product.osbs, (general, satellite) => {
    const group = groups.get(satellite[0]);
    return (group ? product.groupOsbs.get(group)?.get(satellite) : undefined) ?? general;
  });
  for (const group of new Set(groups.values()))
    if (group && product.groupOsbs.has(group))
      report({
        reason: 'receiver-group',
        center: product.name,
        message: `stations of the receiver group ${group} are given its biases`,
      });
  return { ...product, osbs };
}
