import { mostCommon } from '../../math/collections.js';
import { igsFamilyOf, needsVehicles } from '../../products/antenna.js';
import type { Report } from '../../results/findings.js';
import type { AntennaModel } from '../../products/antenna.js';
import type { SatelliteMetadata } from '../../products/bias.js';
import type { CenterProducts } from '../../products/center.js';

/** Warns of an antenna model that cannot be matched to the satellites, or is of another frame than the clocks. */
export function checkAntennas(
  centers: readonly CenterProducts[],
  models: readonly AntennaModel[],
  metadata: SatelliteMetadata | undefined,
  report: Report,
): void {
  if (!metadata && [...models, ...centers.flatMap(({ antennas = [] }) => antennas)].some(needsVehicles))
    report({
      reason: 'antenna-missing',
      message:
        'ANTEX 2.0 names satellites by SVN alone, so only those are matched whose SVN a bias file gives. Add igs_satellite_metadata.snx: to the folder, with --metadata, or under metadata in the campaign',
    });
  const declared = mostCommon(
    centers.flatMap(({ clock, antennas = [] }) =>
      antennas.length > 0 ? [] : (igsFamilyOf(clock?.antennaModel) ?? []),
    ),
  );
  const given = models.flatMap(({ name }) => igsFamilyOf(name) ?? []);
  if (declared && given.length > 0 && !given.includes(declared))
    report({
      reason: 'antenna-models-differ',
      message: `the ANTEX file is of ${given[0]}, but the clocks are made with ${declared}, so the corrections use other offsets than the centers did. Name ${declared}.atx`,
    });
}
