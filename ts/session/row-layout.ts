// How JavaScript rows map to columns, under a given schema or an inferred one.
import { writeStream } from "../arrow/write-stream.js";
import { SparkError } from "../errors/spark-error.js";
import type { StructField } from "../plan/generated/types.js";
import { toWireFields } from "../types/convert.js";
import { toDataType } from "../types/ddl-parser.js";
import { StructType } from "../types/struct-type.js";
import {
  badValue,
  type Cells,
  fieldCells,
  isRecord,
  split,
} from "../values/cells.js";
import { inferField, namesOf } from "../values/infer.js";
import { writeField } from "../values/write-columns.js";

/** The columns, and where a row holds them. */
export interface Layout {
  readonly fields: StructField[];
  /** The property for each column. With none, a row is itself the value of the one column. */
  readonly keys: readonly string[] | undefined;
}

/** The layout for a schema argument. A type that is not a struct describes bare values, in a column called `value`. */
export function fieldsOf(schema: unknown): Layout {
  const type = toDataType("schema", schema);
  return type instanceof StructType
    ? { fields: toWireFields(type), keys: type.names }
    : {
        fields: toWireFields(new StructType().add("value", type)),
        keys: undefined,
      };
}

/** The rows taken apart. */
export function columnsOf(rows: Cells, keys: Layout["keys"]): Cells[] {
  if (!keys) return [fieldCells(rows, "value", rows.values)];
  const missing = rows.values.findIndex(
    (row) => row === null || row === undefined,
  );
  if (missing >= 0)
    throw badValue(
      rows,
      missing,
      "CANNOT_BE_NONE",
      "is not a row. Filter it out",
    );
  return split(rows, keys);
}

/** The columns as an Arrow stream. */
export function encode(
  fields: readonly StructField[],
  columns: readonly Cells[],
  rows: number,
): Uint8Array {
  const arrays = fields.map((field, i) => ({
    ...writeField(field, columns[i] as Cells),
    name: String(i),
  }));
  return writeStream(arrays, rows);
}

/** The layout that fits these rows under any given names, and their columns. Partial rows are only some of them. */
export function inferLayout(
  rows: Cells,
  given: readonly string[],
  partial = false,
): Layout & { columns: Cells[] } {
  const [first] = rows.values;
  if (rows.values.length === 0) {
    throw new SparkError(
      "CANNOT_INFER_EMPTY_SCHEMA",
      'There are no rows to infer a schema from. Pass one, such as "a int, b string".',
    );
  }
  if (
    first !== null &&
    first !== undefined &&
    !Array.isArray(first) &&
    !isRecord(first)
  ) {
    const problem =
      'is not an object, an array or a Row. For bare values, pass their type, such as "int"';
    throw badValue(rows, 0, "CANNOT_INFER_SCHEMA_FOR_TYPE", problem);
  }
  const found = Array.isArray(first)
    ? Array.from(first, (_, i) => given[i] ?? `_${i + 1}`)
    : namesOf(rows.values);
  // Names rename by position, unless they only list the same columns in another order.
  const listed =
    given.length === found.length &&
    found.every((name) => given.includes(name));
  const keys = listed ? given : found;
  const columns = columnsOf(rows, keys);
  if (given.length > found.length && !partial) {
    throw new SparkError(
      "AXIS_LENGTH_MISMATCH",
      `There are ${given.length} names for ${found.length} columns.`,
    );
  }
  const fields = columns.map((column, i) =>
    inferField(given[i] ?? (keys[i] as string), column, partial),
  );
  return { fields, keys, columns };
}
