import type { CallOptions } from "../../backend/backend.js";
import { Column } from "../../column/column.js";
import { call, toColumnExpression } from "../../column/expressions.js";
import { literal } from "../../column/literal.js";
import type { DataFrame } from "../../dataframe/dataframe.js";
import { stratifiedParts } from "../../dataframe/strata.js";
import { declare } from "../stage/declare.js";
import { LOAD, SAVE } from "../stage/internal.js";
import { inherit } from "../stage/kind.js";
import type { Extras, Folder, Saved } from "../stage/persistence.js";
import * as p from "../stage/spec.js";
import type { Transformer } from "../stage/transformer.js";
import {
  drawParts,
  loadResults,
  runParams,
  saveResults,
  searchParams,
  searchWith,
  stratifyColOf,
  Validator,
  ValidatorModel,
} from "./validator.js";

const params = {
  ...searchParams,
  trainRatio: p.float("The share of the rows to train on.", {
    default: 0.75,
    above: 0,
    below: 1,
  }),
};

/** A fitted {@link TrainValidationSplit}. */
export class TrainValidationSplitModel extends declare(
  ValidatorModel,
  "tuning.TrainValidationSplitModel",
  params,
) {
  /** Each grid point's metric. */
  validationMetrics: number[] = [];
  /** With `collectSubModels`: each grid point's model. */
  subModels: Transformer[] | null = null;

  /** @internal */
  override [SAVE](folder: Folder): Promise<Extras> {
    const subModels = this.subModels?.map(
      (each, point) => [`${point}`, each] as const,
    );
    return saveResults(
      this,
      { metrics: { validationMetrics: this.validationMetrics }, subModels },
      folder,
    );
  }

  /** @internal */
  override async [LOAD](saved: Saved): Promise<void> {
    const { metrics, hasSubModels, subModels } = await loadResults(this, saved);
    this.validationMetrics = metrics("validationMetrics");
    if (hasSubModels) this.subModels = await subModels("");
  }
}

/** Picks the grid point whose model scores best on one random share of the rows, which it did not see. */
export class TrainValidationSplit extends declare(
  Validator<TrainValidationSplitModel>,
  "tuning.TrainValidationSplit",
  { ...params, ...runParams },
) {
  protected async _fit(
    dataset: DataFrame,
    options: CallOptions,
  ): Promise<TrainValidationSplitModel> {
    const column = `${this.uid}_fold`;
    // The high draws are the ones held out, and the part that is held out comes first.
    const flipped = new Column(
      call("-", literal(1), toColumnExpression(column)),
    );
    const [stratifyCol, seed, bounds] = [
      stratifyColOf(this),
      this.getSeed(),
      [this.getTrainRatio()],
    ];
    const drawn = stratifyCol
      ? stratifiedParts(dataset, { stratifyCol, seed, column }, bounds)
      : drawParts(dataset, column, seed, bounds);
    const marked = drawn.withColumn(column, flipped);
    const { means, models, bestModel } = await searchWith(
      this,
      { dataset, marked, column, parts: 2, rounds: 1 },
      options,
    );
    const model = new TrainValidationSplitModel();
    return Object.assign(inherit(model, this, model.uid), {
      bestModel,
      validationMetrics: means,
      subModels: models?.[0] ?? null,
    });
  }
}
