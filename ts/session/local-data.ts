// The plan behind `createDataFrame`, for rows that are at hand.
import type { RecordBatch, Table } from "apache-arrow";
import { arrowToStream, isArrowData } from "../arrow/tables.js";
import { checkStrings, wrongType } from "../errors/arguments.js";
import { Attachment } from "../plan/attachment.js";
import type { Operation, StructField } from "../plan/generated/types.js";
import { Relation } from "../plan/relation.js";
import type { Cells } from "../values/cells.js";
import { columnsOf, encode, fieldsOf, inferLayout } from "./row-layout.js";

function local(bytes: Uint8Array, fields?: StructField[]): Operation {
  return {
    local: {
      data: new Attachment({ bytes }),
      schema: fields ? { kind: "struct", fields } : null,
    },
  };
}

function fromArrow(data: Table | RecordBatch, schema: unknown): Operation {
  const bytes = arrowToStream(data);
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
  if (isArrowData(data)) return fromArrow(data, schema);
  if (typeof data !== "object" || data === null || !(Symbol.iterator in data)) {
    throw wrongType("data", "an array of rows, an Arrow table or an RDD", data);
  }
  const values = Array.isArray(data) ? data : [...(data as Iterable<unknown>)];
  const rows: Cells = { values, path: "", rowOf: (index) => index };
  if (schema === undefined || Array.isArray(schema)) {
    const { fields, columns } = inferLayout(
      rows,
      checkStrings("schema", schema ?? []),
    );
    return local(encode(fields, columns, values.length), fields);
  }
  const { fields, keys } = fieldsOf(schema);
  return local(encode(fields, columnsOf(rows, keys), values.length), fields);
}
