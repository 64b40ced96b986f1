const CSV_LINK = /<a download="([\w-]+)\.csv" href="data:text\/csv;base64,([^"]*)"/g;

/** The numbers of an HTML report's plots as CSV, by the plot's name. They are those that its links save. */
export function plotTables(html: string): Map<string, string> {
  const tables = new Map<string, string>();
  for (const [, title, encoded] of html.matchAll(CSV_LINK)) {
    let name = title;
    for (let count = 2; tables.has(name); count++) name = `${title}-${count}`;
    tables.set(name, Buffer.from(encoded, 'base64').toString());
  }
  return tables;
}
