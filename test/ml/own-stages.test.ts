import type { DataFrame } from "tindra";
import * as F from "tindra/functions";
import { Estimator, Model, Param, Pipeline, Transformer } from "tindra/ml";
import { Evaluator } from "tindra/ml/evaluation";
import {
  CrossValidator,
  ParamGridBuilder,
  TrainValidationSplit,
} from "tindra/ml/tuning";
import { expect, expectTypeOf, test } from "vitest";
import { failure, testSession } from "../session/fixtures.js";

// `label` is 3 × x + 5 exactly.
const table = testSession()
  .range(40)
  .selectExpr("id AS x", "3 * id + 5 AS label");

const mean = async (rows: DataFrame, expression: string) =>
  Number((await rows.selectExpr(`avg(${expression})`).first())?.get(0));

function positive(value: unknown): number {
  if (typeof value === "number" && value > 0) return value;
  throw new RangeError("The factor must be above 0.");
}

class Scale extends Transformer {
  readonly factor = new Param(this, "factor", "What to multiply by.", positive);

  protected _transform(rows: DataFrame) {
    return rows.withColumn(
      "scaled",
      F.col("x").times(this.getOrDefault(this.factor)),
    );
  }
}

class OffsetModel extends Model {
  readonly offset: number;

  constructor(offset: number) {
    super();
    this.offset = offset;
  }

  protected _transform(rows: DataFrame) {
    return rows.withColumn("prediction", F.col("scaled").plus(this.offset));
  }
}

class Offset extends Estimator<OffsetModel> {
  readonly enabled = new Param<boolean>(
    this,
    "enabled",
    "Whether to learn an offset.",
  );

  protected async _fit(rows: DataFrame) {
    return new OffsetModel(
      this.getOrDefault(this.enabled) ? await mean(rows, "label - scaled") : 0,
    );
  }
}

class Miss extends Evaluator {
  override isLargerBetter() {
    return false;
  }

  protected _evaluate(rows: DataFrame) {
    return mean(rows, "abs(label - prediction)");
  }
}

test.for([CrossValidator, TrainValidationSplit])(
  "a user's transformer, estimator and evaluator are tuned together",
  async (Validator) => {
    const [scale, offset] = [new Scale(), new Offset()];
    const model = await new Validator({
      estimator: new Pipeline({ stages: [scale, offset] }),
      estimatorParamMaps: new ParamGridBuilder()
        .addGrid(scale.factor, [2, 3, 4])
        .addGrid(offset.enabled, [false, true])
        .build(),
      evaluator: new Miss(),
    }).fit(table);
    const metrics =
      "avgMetrics" in model ? model.avgMetrics : model.validationMetrics;
    expect(metrics.slice(2, 4)).toEqual([5, 0]);
    expect(await new Miss().evaluate(model.transform(table))).toBe(0);
  },
);

test("a user's parameter is typed, and checked as it is set", () => {
  const scale = new Scale();
  expectTypeOf(
    scale.set(scale.factor, 2).getOrDefault(scale.factor),
  ).toEqualTypeOf<number>();
  // @ts-expect-error: the factor is a number.
  expect(() => scale.set(scale.factor, "2")).toThrow("above 0");
  expect(() => new ParamGridBuilder().addGrid(scale.factor, [1, -1])).toThrow(
    "above 0",
  );
});

test("a stage whose copy would ignore new values is refused", async () => {
  class Bound extends Scale {
    protected override _transform = (rows: DataFrame) => super._transform(rows);
  }
  const bound = new Bound();
  expect(
    (await failure(() => bound.transform(table, new Map([[bound.factor, 2]]))))
      .message,
  ).toContain("Define it as a method");
});
