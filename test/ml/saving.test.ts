import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import type { DataFrame } from "tindra";
import { Pipeline, PipelineModel, Transformer } from "tindra/ml";
import {
  LogisticRegression,
  LogisticRegressionModel,
} from "tindra/ml/classification";
import { expect, test } from "vitest";
import { folder } from "../files/scratch.js";
import { failure, testSession } from "../session/fixtures.js";
import { sample } from "./fixtures.js";

const table = sample(testSession());

async function savedModel(): Promise<string> {
  const path = `${folder({})}/model`;
  await (await new LogisticRegression({ regParam: 1 }).fit(table)).save(path);
  return path;
}

test("the metadata has Spark's class name, and doubles that Spark reads as doubles", async () => {
  const text = readFileSync(
    `${await savedModel()}/metadata/part-00000`,
    "utf8",
  );
  expect(text).toContain(
    '"class":"org.apache.spark.ml.classification.LogisticRegressionModel"',
  );
  expect(text).toContain('"paramMap":{"regParam":1.0}');
});

test("a save replaces a saved stage only when told to, and never another folder", async () => {
  const [path, stage] = [
    await savedModel(),
    new LogisticRegression({ maxIter: 3 }),
  ];
  expect((await failure(() => stage.save(path))).errorClass).toBe(
    "PATH_ALREADY_EXISTS",
  );
  await stage.write().overwrite().save(path);
  expect([
    (await LogisticRegression.load(path)).getMaxIter(),
    readdirSync(`${path}/..`),
  ]).toEqual([3, ["model"]]);
  expect(
    (
      await failure(() =>
        stage
          .write()
          .overwrite()
          .save(folder({ "notes.txt": "" })),
      )
    ).message,
  ).toContain("not a saved stage");
});

test("a save that fails leaves what was there", async () => {
  class Own extends Transformer {
    protected _transform = (rows: DataFrame) => rows;
  }
  const [path, pipeline] = [
    await savedModel(),
    new Pipeline({ stages: [new LogisticRegression(), new Own()] }),
  ];
  expect(
    (await failure(() => pipeline.write().overwrite().save(path))).message,
  ).toContain("saving Own");
  expect([
    (await LogisticRegressionModel.load(path)).numFeatures,
    readdirSync(`${path}/..`),
  ]).toEqual([3, ["model"]]);
});

test("a loaded model has no training summary", async () => {
  const model = await LogisticRegressionModel.load(await savedModel());
  expect([
    model.hasSummary,
    (await failure(() => model.summary())).errorClass,
  ]).toEqual([false, "ML_NO_SUMMARY"]);
});

test.for(["metadata/part-00000", "data/part-00000.snappy.parquet"])(
  "a damaged %s is refused by name",
  async (file) => {
    const path = await savedModel();
    writeFileSync(`${path}/${file}`, "{ not what was saved");
    const { errorClass, message } = await failure(() =>
      LogisticRegressionModel.load(path),
    );
    expect([errorClass, message]).toEqual([
      "ML_DAMAGED_MODEL",
      expect.stringContaining(file),
    ]);
  },
);

test("a missing folder or another class is refused", async () => {
  const path = await savedModel();
  expect((await failure(() => PipelineModel.load(path))).message).toContain(
    "Use `LogisticRegressionModel.load`",
  );
  expect(
    (await failure(() => PipelineModel.load(`${path}/nothing`))).errorClass,
  ).toBe("PATH_NOT_FOUND");
});

test("of two saves to one path at once, one wins whole", async () => {
  const path = `${folder({})}/stage`;
  const saves = await Promise.allSettled(
    [1, 2].map((maxIter) => new LogisticRegression({ maxIter }).save(path)),
  );
  const winners = [1, 2].filter((_, i) => saves[i]?.status === "fulfilled");
  expect([winners, readdirSync(`${path}/..`)]).toEqual([
    [(await LogisticRegression.load(path)).getMaxIter()],
    ["stage"],
  ]);
});

test("the format's version is recorded, and a later one is refused", async () => {
  const path = await savedModel();
  const file = `${path}/metadata/part-00000`;
  const metadata = JSON.parse(readFileSync(file, "utf8"));
  expect(metadata.tindraFormat).toBe(1);
  writeFileSync(file, JSON.stringify({ ...metadata, tindraFormat: 2 }));
  expect(
    (await failure(() => LogisticRegressionModel.load(path))).message,
  ).toMatch(/part-00000.*newer Tindra/);
});

test("a pipeline's damaged record of its inputs is refused by name", async () => {
  const path = `${folder({})}/model`;
  await (await new Pipeline({ stages: [] }).fit(table)).save(path);
  const file = `${path}/metadata/part-00000`;
  writeFileSync(
    file,
    JSON.stringify({
      ...JSON.parse(readFileSync(file, "utf8")),
      tindraInputs: { fields: [1] },
    }),
  );
  expect((await failure(() => PipelineModel.load(path))).message).toMatch(
    /metadata.*tindraInputs/,
  );
});
