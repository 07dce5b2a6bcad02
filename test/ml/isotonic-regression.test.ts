import { IsotonicRegression } from "tindra/ml/regression";
import { expect, test } from "vitest";
import { failure, testSession } from "../session/fixtures.js";
import { expectClose, sample } from "./fixtures.js";

type Options = ConstructorParameters<typeof IsotonicRegression>[0];

const spark = testSession();

test.for<[Options, number, number[]]>([
  [{ labelCol: "amount", weightCol: "weight" }, 31.0, [2.4009237, 2.3473044]],
  [
    { labelCol: "kind", featuresCol: "y", isotonic: false },
    22.0,
    [1.137931, 0.6],
  ],
  [{ labelCol: "amount", featureIndex: 2 }, 4.0, [1.3057963, 1.3057963]],
])(
  "with %j it has as many points as PySpark 4.3's model, and its predictions",
  async ([options, points, wanted]) => {
    const model = await new IsotonicRegression(options).fit(sample(spark));
    const rows = await model
      .transform(sample(spark, 2))
      .collect<{ prediction: number }>();
    expect(model.boundaries.size).toBe(points);
    expectClose(
      rows.map((row) => row.prediction),
      wanted,
    );
  },
);

test("ties and violators are pooled by weight, and the line is level beyond its ends", async () => {
  const rows = [
    [1, 0, 1],
    [1, 4, 1],
    [2, 7, 1],
    [4, 3, 3],
    [5, 99, 0],
    [6, 8, 1],
  ];
  const stage = new IsotonicRegression({ weightCol: "weight" });
  const model = await stage.fit(
    spark.createDataFrame(rows, "features double, label double, weight double"),
  );
  expect([[...model.boundaries.values], [...model.predictions.values]]).toEqual(
    [
      [1, 2, 4, 6],
      [2, 4, 4, 8],
    ],
  );
  const [values, wanted] = [
    [-9, 1, 1.5, 3, 5, 6, 9],
    [2, 2, 3, 4, 6, 8, 8],
  ];
  const scored = model.transform(
    spark.createDataFrame(
      values.map((x) => [x]),
      "features double",
    ),
  );
  expect((await scored.collect()).map((row) => row.prediction)).toEqual(wanted);
  expect(values.map((x) => model.predict(x))).toEqual(wanted);
});

test("a slot past the end of the vectors is refused", async () => {
  const stage = new IsotonicRegression({ featureIndex: 3 });
  expect((await failure(() => stage.fit(sample(spark)))).message).toContain(
    "`featureIndex` is 3",
  );
});
