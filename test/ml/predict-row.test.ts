import { readFileSync, writeFileSync } from "node:fs";
import { type DataFrame, Row, SparkSession } from "tindra";
import { Pipeline, PipelineModel, Transformer } from "tindra/ml";
import { LogisticRegression } from "tindra/ml/classification";
import { BinaryClassificationEvaluator } from "tindra/ml/evaluation";
import {
  Imputer,
  OneHotEncoder,
  SQLTransformer,
  StringIndexer,
  StringIndexerModel,
  Tokenizer,
  VectorAssembler,
} from "tindra/ml/feature";
import { Vectors } from "tindra/ml/linalg";
import { CrossValidator, TrainValidationSplit } from "tindra/ml/tuning";
import { expect, test } from "vitest";
import { folder } from "../files/scratch.js";
import { failure, testSession } from "../session/fixtures.js";
import { sample } from "./fixtures.js";

const spark = testSession();
const table = sample(spark).selectExpr(
  "x",
  "y",
  "colour",
  "if(label = 1, 'yes', 'no') AS answer",
);
const record = { x: 1.5, y: 0.25, colour: "green" };

const pipeline = (handleInvalid: "error" | "skip" = "error") =>
  new Pipeline({
    stages: [
      new StringIndexer({ inputCol: "answer", outputCol: "label" }),
      new StringIndexer({
        inputCol: "colour",
        outputCol: "index",
        handleInvalid,
      }),
      new OneHotEncoder({ inputCol: "index", outputCol: "code" }),
      new VectorAssembler({
        inputCols: ["x", "y", "code"],
        outputCol: "features",
      }),
      new LogisticRegression(),
    ],
  });

const sql = (statement: string) => new SQLTransformer({ statement });
const messageOf = async (call: () => unknown) => (await failure(call)).message;

async function transformed(model: Transformer, given: Record<string, unknown>) {
  const frame = model.transform(spark.createDataFrame([given]));
  return frame.drop(...Object.keys(given)).first();
}

test("a record without its label gets the added columns, in any order of its keys and with others beside them", async () => {
  const model = await pipeline().fit(table);
  const wanted = await transformed(model, record);
  expect(Object.keys(wanted ?? {})).toEqual([
    "index",
    "code",
    "features",
    "rawPrediction",
    "probability",
    "prediction",
  ]);
  for (const given of [
    record,
    { colour: "green", y: 0.25, x: 1.5 },
    new Row(record),
    { ...record, reply: () => {}, tags: [{}] },
  ])
    expect(model.predictRow(given)).toStrictEqual(wanted);
  expect(model.predictRow({ ...record, answer: "yes" })).toEqual(
    await transformed(model, { ...record, answer: "yes" }),
  );
});

test.for([CrossValidator, TrainValidationSplit])(
  "a validator's model scores with its best model",
  async (Validator) => {
    const search = {
      estimator: pipeline(),
      estimatorParamMaps: [new Map()],
      evaluator: new BinaryClassificationEvaluator(),
    };
    const model = await new Validator(search).fit(table);
    expect(model.predictRow(record)).toEqual(await transformed(model, record));
  },
);

test("a loaded model scores after its session has stopped", async () => {
  const [path, model] = [`${folder({})}/model`, await pipeline().fit(table)];
  await model.save(path);
  const own = SparkSession.builder.create();
  const loaded = await PipelineModel.read().session(own).load(path);
  await own.stop();
  expect(loaded.predictRow(record)).toEqual(await transformed(model, record));
});

test("a missing, null or wrongly typed input is named", async () => {
  const fitted = await pipeline().fit(table);
  for (const model of [fitted, new PipelineModel(fitted.stages)]) {
    model.predictRow(record);
    expect(await messageOf(() => model.predictRow({ x: 1, y: 1 }))).toContain(
      "`colour`",
    );
    expect(
      await messageOf(() => model.predictRow({ x: 1, colour: "red" })),
    ).toContain("`y`");
    for (const x of ["1", null, [1], Symbol("x"), new Date()])
      expect(
        await messageOf(() => model.predictRow({ ...record, x })),
      ).toContain("`x`");
    expect(
      await messageOf(() => model.predictRow({ ...record, colour: 7 })),
    ).toContain("`colour`");
    expect(await messageOf(() => model.predictRow([] as object))).toContain(
      "`record`",
    );
  }
});

test("a skipped record gives null, and a change of a parameter is followed", async () => {
  const model = await pipeline("skip").fit(table);
  const unseen = { ...record, colour: "mauve" };
  expect(model.predictRow(unseen)).toBeNull();
  model.stages[1]?.set("handleInvalid", "error");
  expect(await messageOf(() => model.predictRow(unseen))).toContain("`mauve`");
  model.stages[4]?.set("threshold", 0);
  expect(model.predictRow(record)?.prediction).toBe(1);
  model.stages[4]?.set("threshold", 1);
  expect(model.predictRow(record)?.prediction).toBe(0);
  model.stages = model.stages.slice(0, 2);
  expect(Object.keys(model.predictRow(record) ?? {})).toEqual(["index"]);
});

test.for(["tinyint", "int", "bigint", "float", "double", "decimal(5, 2)"])(
  "a number finds the label that a column of %s made",
  async (type) => {
    const numbers = spark.range(3).selectExpr(`cast(id AS ${type}) AS n`);
    const indexer = new StringIndexer({
      inputCol: "n",
      outputCol: "index",
      stringOrderType: "alphabetDesc",
    });
    const path = `${folder({})}/model`;
    const model = await new Pipeline({ stages: [indexer] }).fit(numbers);
    await model.save(path);
    // Spark's own files do not have the training data's types.
    const file = `${path}/metadata/part-00000`;
    writeFileSync(
      file,
      JSON.stringify({
        ...JSON.parse(readFileSync(file, "utf8")),
        tindraInputs: undefined,
      }),
    );
    for (const each of [model, await PipelineModel.load(path)]) {
      expect([0, 1, 2n].map((n) => each.predictRow({ n })?.index)).toEqual([
        2, 1, 0,
      ]);
      expect(await messageOf(() => each.predictRow({ n: 1.5 }))).toContain(
        "did not see",
      );
    }
  },
);

test("a null has its column's type", async () => {
  const imputer = new Imputer({ inputCol: "n", outputCol: "filled" });
  const model = await new Pipeline({ stages: [imputer] }).fit(
    spark.createDataFrame([[1], [2]], "n int"),
  );
  expect(
    [null, 7, undefined].map((n) => model.predictRow({ n })?.filled),
  ).toEqual([1, 7, 1]);
  const indexer = new PipelineModel([
    StringIndexerModel.from_labels(["a"], "s", "index", "keep"),
  ]);
  expect([null, "a"].map((s) => indexer.predictRow({ s })?.index)).toEqual([
    1, 0,
  ]);
});

test("values of every kind go in and come out, under the settings of the fit", async () => {
  const tokyo = testSession({ "spark.sql.session.timeZone": "Asia/Tokyo" });
  const given = {
    at: new Date("2024-02-29T20:00:00Z"),
    day: new Date("2024-02-29"),
    price: 1.25,
    ok: true,
    tags: ["é", null],
    sizes: [1.5, 2],
    point: { a: 1, b: "😀" },
    bytes: new Uint8Array([1, 2]),
    sparse: Vectors.sparse(9, [4], [2]),
  };
  const schema =
    "at timestamp, day date, price decimal(5, 2), ok boolean, tags array<string>, sizes array<double>, point struct<a: int, b: string>, bytes binary, sparse vector";
  const rows = tokyo.createDataFrame([given], schema);
  const copies = Object.keys(given).map((name) => `${name} AS ${name}2`);
  const model = await new Pipeline({
    stages: [
      sql(`SELECT ${copies}, hour(at) AS hour, map(1, 2L) AS m FROM __THIS__`),
    ],
  }).fit(rows);
  expect(model.predictRow(given)).toEqual(await model.transform(rows).first());
  expect(model.predictRow(given)?.hour).toBe(5);
});

test("a long text and vectors of several sizes are scored", () => {
  const words = Array.from({ length: 30_000 }, (_, i) => `w${i}`);
  const tokenizer = new PipelineModel([
    new Tokenizer({ inputCol: "text", outputCol: "words" }),
  ]);
  expect(tokenizer.predictRow({ text: words.join(" ") })?.words).toEqual(words);
  const assembler = new PipelineModel([
    new VectorAssembler({ inputCols: ["v", "x"], outputCol: "all" }),
  ]);
  for (const values of [[1], [1, 2]])
    expect(
      assembler.predictRow({ v: Vectors.dense(values), x: 3 })?.all,
    ).toEqual(Vectors.dense([...values, 3]));
});

test("a statement filters, and does not keep the time of its first call", async () => {
  const model = new PipelineModel([
    sql("SELECT *, unix_micros(now()) AS time FROM __THIS__ WHERE x > 0"),
  ]);
  const first = model.predictRow<{ time: number }>({ x: 1 })?.time;
  await expect.poll(() => model.predictRow({ x: 1 })?.time).not.toBe(first);
  expect(model.predictRow({ x: 0 })).toBeNull();
});

test("a stage that cannot score one record is refused by name", async () => {
  class Own extends Transformer {
    protected _transform = (rows: DataFrame) => rows;
  }
  const statements = [
    "SELECT sum(x) FROM __THIS__",
    "SELECT * FROM __THIS__, range(2)",
    "SELECT * FROM a_view",
  ];
  for (const stage of [new Own(), ...statements.map(sql)]) {
    const model = new PipelineModel([sql("SELECT * FROM __THIS__"), stage]);
    const { errorClass, message } = await failure(() =>
      model.predictRow({ x: 1 }),
    );
    expect([errorClass, message]).toEqual([
      "UNSUPPORTED_FEATURE",
      expect.stringContaining(stage.uid),
    ]);
  }
});

test("a panic becomes an error", async () => {
  const model = new PipelineModel([
    sql("SELECT `$panic`(x) AS y FROM __THIS__"),
  ]);
  expect((await failure(() => model.predictRow({ x: 1 }))).errorClass).toBe(
    "INTERNAL_ERROR",
  );
});
