import { PhasecombError } from '../../src/errors.js';
import type { Day } from '../../src/gnss/time.js';
import { coordinatesOn } from '../../src/products/coordinates.js';
import type { Report } from '../../src/results/findings.js';
import { readPart, type Loaded } from '../../stages/acquire/load.js';
import type { Stations } from '../../stages/data/stations.js';
import type { FolderCampaign } from '../campaign/from-folder.js';

export interface StationRequest extends Pick<Stations, 'kinematic' | 'convergence' | 'jobs' | 'onStation' | 'signal'> {
  /** By default the campaign's, or the observations in the products' folder. */
  stations?: readonly string[];
  /** A SINEX file with the reference positions. */
  coordinates?: string;
  /** A BLQ file. */
  loading?: string;
}

/** The file with the reference positions. */
export function coordinatesIn({ coordinates }: StationRequest, folder?: FolderCampaign): string | undefined {
  if (!coordinates && folder && folder.coordinates.length > 1)
    throw new PhasecombError('usage', `there are coordinates in ${folder.coordinates.join(' and ')}`, {
      hint: 'Choose a file with --coordinates.',
    });
  return coordinates ?? folder?.coordinates.at(0);
}

export const noStations = (): PhasecombError =>
  new PhasecombError('usage', '--stations is required, unless the campaign or the folder has observations');

/** The stations that a request names, with their tables read. */
export async function stationsOf(
  request: StationRequest,
  { day, folder, stations: listed }: Pick<Loaded, 'stations'> & { day: Day; folder?: FolderCampaign },
  report: Report,
): Promise<Stations> {
  const {
    stations: observations = folder?.observations ?? listed?.observations ?? [],

    loading,
  } = request;
  if (observations.length === 0) throw noStations();
  const sinex = coordinatesIn(request, folder);

  const coordinateDoubts = new Map<string, string>();
  return {
    ...request,
    coordinateDoubts,
    observations,
    coordinates:
      sinex === undefined
        ? undefined
        : coordinatesOn(day, await readPart(sinex, 'solutions', 'station coordinates', report), (site, why) =>
            coordinateDoubts.set(site, why),
          ),
    oceanLoading:
      loading === undefined ? listed?.oceanLoading : await readPart(loading, 'oceanLoading', 'ocean loading', report),
  };
}
