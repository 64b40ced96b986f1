/** An absolute path up to its last separator. A folder's name may have blanks, and a colon ends the path in a message. */
const FOLDERS = /(?<=^|[\s'"(])(?:\/(?=\S)(?:[^/:"\n]+\/)+|[A-Z]:\\(?:[^\\:"\n]+\\)*)/g;

/** A copy of plain data that names files without their folders, since what is published must not tell of the machine. */
export const withoutFolders = <T extends object>(data: T): T =>
  JSON.parse(
    JSON.stringify(data, (_, value: unknown) => (typeof value === 'string' ? value.replace(FOLDERS, '') : value)),
  ) as T;
