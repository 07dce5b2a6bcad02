// The plan behind `createDataFrame`.
import type { Table } from "apache-arrow";
import { isArrowTable, tableToStream } from "../arrow/tables.js";
import { writeStream } from "../arrow/write-stream.js";
import { checkStrings, wrongType } from "../errors/arguments.js";
import { SparkError } from "../errors/spark-error.js";
import { Attachment } from "../plan/attachment.js";
import type { Operation, StructField } from "../plan/generated/types.js";
import { Relation } from "../plan/relation.js";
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

/** A schema argument as fields. A type that is not a struct describes bare values, in a column called `value`. */
function fieldsOf(schema: unknown): { fields: StructField[]; bare: boolean } {
  const type = toDataType("schema", schema);
  const bare = !(type instanceof StructType);
  return {
    fields: toWireFields(bare ? new StructType().add("value", type) : type),
    bare,
  };
}

function local(bytes: Uint8Array, fields?: StructField[]): Operation {
  return {
    local: {
      data: new Attachment({ bytes }),
      schema: fields ? { kind: "struct", fields } : null,
    },
  };
}

function encoded(
  fields: StructField[],
  columns: readonly Cells[],
  rows: number,
): Operation {
  const arrays = fields.map((field, i) => ({
    ...writeField(field, columns[i] as Cells),
    name: String(i),
  }));
  return local(writeStream(arrays, rows), fields);
}

function withInferredSchema(rows: Cells, given: readonly string[]): Operation {
  const [first] = rows.values;
  if (rows.values.length === 0) {
    throw new SparkError(
      "CANNOT_INFER_EMPTY_SCHEMA",
      'There are no rows to infer a schema from. Pass one, such as "a int, b string".',
    );
  }
  if (!Array.isArray(first) && !isRecord(first)) {
    const problem =
      'is not an object, an array or a Row. For bare values, pass their type, such as "int"';
    throw badValue(rows, 0, "CANNOT_INFER_SCHEMA_FOR_TYPE", problem);
  }
  const found = Array.isArray(first)
    ? Array.from(first, (_, i) => given[i] ?? `_${i + 1}`)
    : namesOf(rows.values);
  if (given.length > found.length) {
    throw new SparkError(
      "AXIS_LENGTH_MISMATCH",
      `There are ${given.length} names for ${found.length} columns.`,
    );
  }
  // Names rename by position, unless they only list the same columns in another order.
  const keys = found.every((name) => given.includes(name)) ? given : found;
  const columns = split(rows, keys);
  const fields = columns.map((column, i) =>
    inferField(given[i] ?? (keys[i] as string), column),
  );
  return encoded(fields, columns, rows.values.length);
}

function fromTable(table: Table, schema: unknown): Operation {
  const bytes = tableToStream(table);
  if (!Array.isArray(schema))
    return local(
      bytes,
      schema === undefined ? undefined : fieldsOf(schema).fields,
    );
  return {
    toDf: {
      input: new Relation(local(bytes)),
      names: checkStrings("schema", schema),
    },
  };
}

/** The step that holds a copy of these rows. The schema is a type, DDL text, a list of names, or undefined. */
export function localData(data: unknown, schema: unknown): Operation {
  if (isArrowTable(data)) return fromTable(data, schema);
  if (typeof data !== "object" || data === null || !(Symbol.iterator in data)) {
    throw wrongType("data", "an array of rows, or an Arrow table", data);
  }
  const values = Array.isArray(data) ? data : [...(data as Iterable<unknown>)];
  const rows: Cells = { values, path: "", rowOf: (index) => index };
  const typed =
    schema === undefined || Array.isArray(schema)
      ? undefined
      : fieldsOf(schema);
  if (typed?.bare)
    return encoded(
      typed.fields,
      [fieldCells(rows, "value", values)],
      values.length,
    );

  const missing = values.findIndex((row) => row === null || row === undefined);
  if (missing >= 0)
    throw badValue(
      rows,
      missing,
      "CANNOT_BE_NONE",
      "is not a row. Filter it out",
    );
  if (!typed)
    return withInferredSchema(rows, checkStrings("schema", schema ?? []));
  return encoded(
    typed.fields,
    split(
      rows,
      typed.fields.map(({ name }) => name),
    ),
    values.length,
  );
}
