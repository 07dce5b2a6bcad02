import { fill, fitsProperties, Row } from "./row.js";

/** Gives a column's value at a row. */
export type Reader<T = unknown> = (index: number) => T;

/** Makes a reader of Rows from the readers of their columns. */
export type RowShape = (columns: readonly Reader[]) => Reader<Row>;

/** Below this many rows, compiling a constructor costs more than it saves. */
const WORTH_COMPILING = 500;
const MAX_COMPILED_COLUMNS = 1000;

/**
 * A constructor with one assignment for each column gives every row the same compact layout, and is several times
 * faster than a loop over names. Names enter the source only as JSON strings.
 */
function compile(names: readonly string[]): RowShape | undefined {
  const assignments = names.map(
    (name, i) => `this[${JSON.stringify(name)}] = columns[${i}](index);`,
  );
  const source = `
    function Row(columns, index) { ${assignments.join(" ")} }
    Row.prototype = prototype;
    return (columns) => (index) => new Row(columns, index);`;
  try {
    return new Function("prototype", source)(Row.prototype);
  } catch {
    // A content security policy forbids compiling, as in an Electron renderer.
    return undefined;
  }
}

/** The way to build Rows with these columns, which is compiled once enough of them are wanted. */
export function rowShape(
  names: readonly string[],
): (columns: readonly Reader[], rows: number) => Reader<Row> {
  const fits = fitsProperties(names);
  const looped: RowShape = (columns) => (index) =>
    fill(
      Object.create(Row.prototype),
      { names, values: columns.map((read) => read(index)) },
      fits,
    );
  let shape = fits && names.length <= MAX_COMPILED_COLUMNS ? undefined : looped;
  return (columns, rows) => {
    if (rows >= WORTH_COMPILING) shape ??= compile(names) ?? looped;
    return (shape ?? looped)(columns);
  };
}
