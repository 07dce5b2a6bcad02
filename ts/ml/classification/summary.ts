// What all classifiers' summaries share.
import type { CallOptions } from "../../backend/backend.js";
import type { DataFrame } from "../../dataframe/dataframe.js";
import { checkNumber } from "../../errors/arguments.js";
import type { EngineModel } from "../stage/declare.js";
import { ask, describeStage } from "../stage/engine.js";

/** How a two-class model does at each threshold. */
export interface Curves {
  /** The area under {@link roc}. */
  readonly areaUnderROC: number;
  /** `FPR` and `TPR`, from (0, 0) to (1, 1). */
  readonly roc: DataFrame;
  /** `recall` and `precision`. */
  readonly pr: DataFrame;
  /** `threshold` and `F-Measure`. */
  readonly fMeasureByThreshold: DataFrame;
  /** `threshold` and `precision`. */
  readonly precisionByThreshold: DataFrame;
  /** `threshold` and `recall`. */
  readonly recallByThreshold: DataFrame;
  /** The column of scores. */
  readonly scoreCol: string;
}

/** How an iterative fit went. */
export interface TrainingHistory {
  /** The objective at the start and after each iteration. */
  readonly objectiveHistory: number[];
  /** How many iterations ran. */
  readonly totalIterations: number;
}

/** What a summary is made from. */
export interface Measured {
  /** The model, with a name for each output column. */
  readonly model: EngineModel;
  readonly predictions: DataFrame;
  readonly labels: number[];
  readonly shareByLabel: number[];
  readonly precisionByLabel: number[];
  readonly recallByLabel: number[];
  readonly falsePositiveRateByLabel: number[];
  readonly accuracy: number;
  readonly curves?: Curves;
}

/** Runs a model on a DataFrame and measures it. For two classes, `scores` is the parameter that names the curves' column. */
export async function measure(
  given: EngineModel,
  dataset: DataFrame,
  scores: "probabilityCol" | "rawPredictionCol" | undefined,
  options: CallOptions = {},
): Promise<Measured> {
  const model = given.copy();
  for (const name of ["predictionCol", ...(scores ? [scores] : [])]) {
    if (model.getOrDefault(name) === "")
      model.set(name, `${model.uid}_${name}`);
  }
  const predictions = model.transform(dataset);
  const scoreCol = scores && model.getOrDefault<string>(scores);
  const stage = {
    ...describeStage(model),
    class: "ClassificationSummary",
    model: null,
  };
  const found = await ask<Measured>(
    stage,
    "summarize",
    [predictions],
    { scoreCol },
    options,
  );
  const curves =
    found.curves && scoreCol ? { curves: { ...found.curves, scoreCol } } : {};
  return { ...found, ...curves, model, predictions };
}

/** The training history with these objectives. */
export function historyOf(objectiveHistory: number[]): TrainingHistory {
  return { objectiveHistory, totalIterations: objectiveHistory.length - 1 };
}

/** A classifier's results on one DataFrame. Lists go by {@link labels}, and means are weighted by each label's share. */
export class ClassificationSummary {
  /** The model's output. */
  readonly predictions: DataFrame;
  /** The column of predictions. */
  readonly predictionCol: string;
  /** The column of labels. */
  readonly labelCol: string;
  /** The column of weights, or an empty name. */
  readonly weightCol: string;
  /** The labels that occur, ascending. */
  readonly labels: number[];
  /** The share of rows that are predicted rightly. */
  readonly accuracy: number;
  /** Each label's precision. */
  readonly precisionByLabel: number[];
  /** Each label's recall. */
  readonly recallByLabel: number[];
  /** The same as {@link recallByLabel}. */
  readonly truePositiveRateByLabel: number[];
  /** Each label's false positive rate. */
  readonly falsePositiveRateByLabel: number[];
  /** The mean precision. */
  readonly weightedPrecision: number;
  /** The mean recall. */
  readonly weightedRecall: number;
  /** The same as {@link weightedRecall}. */
  readonly weightedTruePositiveRate: number;
  /** The mean false positive rate. */
  readonly weightedFalsePositiveRate: number;
  readonly #shares: number[];

  /** @internal */
  constructor({ model, ...measured }: Measured) {
    this.#shares = measured.shareByLabel;
    this.predictions = measured.predictions;
    this.predictionCol = model.getOrDefault("predictionCol");
    this.labelCol = model.getOrDefault("labelCol");
    this.weightCol =
      model.hasParam("weightCol") && model.isSet("weightCol")
        ? model.getOrDefault("weightCol")
        : "";
    this.labels = measured.labels;
    this.accuracy = measured.accuracy;
    this.precisionByLabel = measured.precisionByLabel;
    this.recallByLabel = measured.recallByLabel;
    this.truePositiveRateByLabel = measured.recallByLabel;
    this.falsePositiveRateByLabel = measured.falsePositiveRateByLabel;
    this.weightedPrecision = this.#mean(this.precisionByLabel);
    this.weightedRecall = this.#mean(this.recallByLabel);
    this.weightedTruePositiveRate = this.weightedRecall;
    this.weightedFalsePositiveRate = this.#mean(this.falsePositiveRateByLabel);
  }

  /** Each label's F-measure, in which recall counts `beta` times as much as precision. */
  fMeasureByLabel(beta = 1): number[] {
    const square = checkNumber("beta", beta, 0) ** 2;
    return this.precisionByLabel.map((precision, i) => {
      const recall = this.recallByLabel[i] as number;
      return precision + recall === 0
        ? 0
        : ((1 + square) * precision * recall) / (square * precision + recall);
    });
  }

  /** The mean F-measure. */
  weightedFMeasure(beta = 1): number {
    return this.#mean(this.fMeasureByLabel(beta));
  }

  #mean(values: readonly number[]): number {
    return values.reduce(
      (sum, value, i) => sum + value * (this.#shares[i] as number),
      0,
    );
  }
}

/** A summary class whose constructor takes further fields, such as {@link Curves}, after those of its base. */
export function extended<Arguments extends unknown[], Base extends object>(
  base: new (...given: Arguments) => Base,
) {
  return <Fields extends object>() =>
    class extends (base as unknown as new (...given: unknown[]) => object) {
      constructor(...given: unknown[]) {
        super(...given.slice(0, -1));
        Object.assign(this, given.at(-1));
      }
    } as new (
      ...given: [...Arguments, Fields]
    ) => Base & Fields;
}
