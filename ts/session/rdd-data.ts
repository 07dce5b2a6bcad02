// The plan behind `createDataFrame`, for the items of an RDD. They are computed as the engine reads them.
import { checkStrings } from "../errors/arguments.js";
import { LINEAGE } from "../internal.js";
import { Attachment } from "../plan/attachment.js";
import type { BatchSource } from "../plan/callback.js";
import type { Operation } from "../plan/generated/types.js";
import { chunksOf, inChunksOf } from "../rdd/lineage.js";
import type { RDD } from "../rdd/rdd.js";
import type { Cells } from "../values/cells.js";
import {
  columnsOf,
  encode,
  fieldsOf,
  inferLayout,
  type Layout,
} from "./row-layout.js";

/** The engine's own batch size. Its floating-point sums follow the batches, so they cannot depend on timing. */
const BATCH_ROWS = 8192;

async function* batchesOf(
  rdd: RDD<unknown>,
  signal: AbortSignal,
): AsyncGenerator<Cells> {
  let count = 0;
  for await (const values of inChunksOf(
    BATCH_ROWS,
    chunksOf(rdd[LINEAGE], { signal }),
  )) {
    const start = count;
    count += values.length;
    yield { values, path: "", rowOf: (index) => start + index };
  }
}

/** Looks at every row, and keeps only the batches whose types are new. Together they have the types of the whole. */
async function infer(
  rdd: RDD<unknown>,
  names: readonly string[],
  signal: AbortSignal,
): Promise<Layout> {
  const witnesses = new Map<string, Cells>();
  for await (const rows of batchesOf(rdd, signal)) {
    const { fields, keys } = inferLayout(rows, names, true);
    const types = JSON.stringify([fields, keys]);
    if (!witnesses.has(types)) witnesses.set(types, rows);
  }
  const kept = [...witnesses.values()];
  const rowOf = (index: number) =>
    (kept[Math.floor(index / BATCH_ROWS)] as Cells).rowOf(index % BATCH_ROWS);
  const values = kept.flatMap((rows) => rows.values);
  const { fields, keys } = inferLayout({ values, path: "", rowOf }, names);
  return { fields, keys };
}

/** The step whose rows are an RDD's items. The schema is a type, DDL text, a list of names, or undefined. */
export function rddData(rdd: RDD<unknown>, schema: unknown): Operation {
  const inferred = schema === undefined || Array.isArray(schema);
  const names = inferred ? checkStrings("schema", schema ?? []) : [];
  let known = inferred ? undefined : fieldsOf(schema);
  const layout = async (signal: AbortSignal) => {
    const found = known ?? (await infer(rdd, names, signal));
    // Of two queries that inferred at once, the first decides.
    known ??= found;
    return known;
  };
  const callback: BatchSource = {
    schema: async (signal) => (await layout(signal)).fields,
    async *batches(signal) {
      const { fields, keys } = await layout(signal);
      for await (const rows of batchesOf(rdd, signal))
        yield encode(fields, columnsOf(rows, keys), rows.values.length);
    },
  };
  return { callback: { function: new Attachment({ callback }) } };
}
