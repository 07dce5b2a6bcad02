// The rows behind `mapInArrow`. The input is a query of its own, which is read only as fast as the function asks.
import type { RecordBatch, Table } from "apache-arrow";
import { arrowToStream, isArrowData } from "../arrow/tables.js";
import { checkFunction, givenTo } from "../callback/failure.js";
import { type Feed, feedTo } from "../callback/feed.js";
import { describe } from "../errors/arguments.js";
import { SparkError } from "../errors/spark-error.js";
import { Attachment } from "../plan/attachment.js";
import type { BatchSource } from "../plan/callback.js";
import type { Operation, StructField } from "../plan/generated/types.js";
import { fieldsOf } from "../session/row-layout.js";
import type { DataFrameActions } from "./actions.js";

const SUBJECT = givenTo("mapInArrow");

/** The function of `mapInArrow`. It yields record batches or tables. */
export type ArrowMapper = (
  batches: AsyncIterable<RecordBatch>,
) => Feed<RecordBatch | Table> | PromiseLike<Feed<RecordBatch | Table>>;

/** The batch with the schema's columns in order. As in PySpark, they are found by name. */
function conformed(
  batch: unknown,
  fields: readonly StructField[],
): RecordBatch | Table {
  if (!isArrowData(batch)) {
    throw new SparkError(
      "UDF_RETURN_TYPE",
      `${SUBJECT} must yield Arrow record batches or tables, and gave ${describe(batch)}.`,
    );
  }
  const given = batch.schema.fields.map(({ name }) => name);
  const wanted = fields.map(({ name }) => name);
  if (given.length === wanted.length) {
    if (wanted.every((name, i) => name === given[i])) return batch;
    if (wanted.every((name) => given.includes(name)))
      return batch.selectAt(wanted.map((name) => given.indexOf(name)));
  }
  throw new SparkError(
    "RESULT_COLUMN_NAMES_MISMATCH",
    `${SUBJECT} gave the columns ${describe(given)}, and its schema has ${describe(wanted)}.`,
  );
}

/** The step whose batches a function makes from those of a DataFrame. */
export function mapInArrow(
  input: DataFrameActions,
  func: ArrowMapper,
  schema: unknown,
): Operation {
  checkFunction("func", func);
  const { fields } = fieldsOf(schema);
  const callback: BatchSource = {
    async schema() {
      await input.schema();
      return fields;
    },
    async *batches(signal) {
      for await (const batch of feedTo(
        SUBJECT,
        func,
        input.toArrowBatches({ signal }),
      ))
        yield arrowToStream(conformed(batch, fields));
    },
  };
  return { callback: { function: new Attachment({ callback }) } };
}
