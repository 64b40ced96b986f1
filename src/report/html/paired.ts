import type { PublishedValidation } from '../../results/validation.js';
import { pooledTables, validatedDaysText } from '../paired.js';
import type { TitledTable } from '../table.js';
import { htmlTable, markup, noteOf, type Content } from './markup.js';

export const titledHtml = ({ title, note, rows, columns }: TitledTable): Content => [
  markup`<h3>${title}</h3>`,
  htmlTable(rows, columns),
  noteOf(note),
];

/** For the pages of a week and of a period; nothing if none of its days was validated. */
export const stationsSection = (validation?: PublishedValidation): Content =>
  validation && [
    markup`<h2 id="Stations">At the stations</h2><p>${validatedDaysText(validation)}</p>`,
    pooledTables(validation).map(titledHtml),
  ];
