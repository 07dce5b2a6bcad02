// `record.py` writes `answers.jsonl`: the table, and then PySpark's answer to each case.
import { readFileSync } from "node:fs";
import { Estimator, Pipeline, type Transformer } from "tindra/ml";
import * as feature from "tindra/ml/feature";
import { DenseVector, SparseVector, Vectors } from "tindra/ml/linalg";
import { expect, test } from "vitest";
import { rowsOf, testSession } from "../../session/fixtures.js";

interface Answer {
  stage: keyof typeof feature;
  params: object;
  columns: [string, string, object][];
  rows: unknown[][];
  attributes: object;
}

function revive(
  _: string,
  value: {
    $number?: string;
    $vector?: [number, number[] | null, number[]];
  } | null,
): unknown {
  if (value?.$number) return Number(value.$number);
  if (!value?.$vector) return value;
  const [size, indices, values] = value.$vector;
  return indices
    ? Vectors.sparse(size, indices, values)
    : Vectors.dense(values);
}

/** Keeps a vector's form, and eleven digits of each number. */
function rounded(value: unknown): unknown {
  if (typeof value === "number") return Number(value.toPrecision(11)) + 0;
  if (value instanceof SparseVector)
    return {
      size: value.size,
      indices: [...value.indices],
      values: rounded([...value.values]),
    };
  if (value instanceof DenseVector)
    return { values: rounded([...value.values]) };
  return Array.isArray(value) ? value.map(rounded) : value;
}

const lines = readFileSync(new URL("answers.jsonl", import.meta.url), "utf8")
  .trim()
  .split("\n");
const [given, ...answers]: [
  { schema: string; rows: unknown[][] },
  ...Answer[],
] = JSON.parse(`[${lines}]`, revive);
const raw = testSession().createDataFrame(given.rows, given.schema);
const stages = [
  new feature.StringIndexer({ inputCol: "colour", outputCol: "index" }),
  new feature.VectorAssembler({
    inputCols: ["x", "index", "v"],
    outputCol: "assembled",
    handleInvalid: "keep",
  }),
];
const table = (await new Pipeline({ stages }).fit(raw)).transform(raw);

for (const { stage: name, params, columns, rows, attributes } of answers) {
  test(`${name} gives Spark's answer with ${JSON.stringify(params)}`, async () => {
    const stageClass = Reflect.get(feature, name) as new (
      params: object,
    ) => Estimator | Transformer;
    const stage = new stageClass(params);
    const model = stage instanceof Estimator ? await stage.fit(table) : stage;
    const output = model
      .transform(table)
      .select(columns.map(([column]) => column));
    const { fields } = await output.schema();
    expect(
      fields.map((field) => [
        field.name,
        field.dataType.simpleString(),
        field.metadata,
      ]),
    ).toEqual(columns);
    expect(rounded(await rowsOf(output))).toEqual(rounded(rows));
    for (const [key, value] of Object.entries(attributes)) {
      expect(rounded(Reflect.get(model, key)), key).toEqual(rounded(value));
    }
  });
}
