// What the models with one margin a row have in common.
import { wrongType, wrongValue } from "../../errors/arguments.js";
import { type DenseVector, Vector } from "../../linalg/index.js";
import { type Declared, declare, EngineModel } from "../stage/declare.js";
import { FITTED, LOAD, SAVE } from "../stage/internal.js";
import type { Extras, Folder, Saved } from "../stage/persistence.js";
import type { ParamSpecs } from "../stage/spec.js";

/** Where a model keeps the position and the name of each feature that has one. */
function named(model: LinearModel) {
  return model[FITTED].attributes.training as { names: [number, string][] };
}

/** A value for each feature, under a name that no other feature has. */
export function byFeatureName<T>(
  model: LinearModel,
  valueAt: (feature: number) => T,
): Map<string, T> {
  const names = new Map(named(model).names);
  const byName = new Map<string, T>();
  for (let i = 0; i < model.numFeatures; i++) {
    let name = names.get(i) ?? `${model.getOrDefault("featuresCol")}_${i}`;
    while (byName.has(name)) name += `_${i}`;
    byName.set(name, valueAt(i));
  }
  return byName;
}

/** A model of a weighted sum of the features. */
export class LinearModel extends EngineModel {
  /** What a unit of each feature adds to the sum. */
  declare readonly coefficients: DenseVector;
  /** The sum where every feature is 0. */
  declare readonly intercept: number;
  /** The size of a feature vector. */
  declare readonly numFeatures: number;

  /** {@link coefficients} by the names in the training data's metadata. A feature without one is `features_3`. */
  get coefficientsByName(): Map<string, number> {
    return byFeatureName(this, (i) => this.coefficients.get(i));
  }

  /** @internal Spark ignores the names in the metadata. */
  override async [SAVE](folder: Folder): Promise<Extras> {
    await super[SAVE](folder);
    return {
      fields: { tindraFeatureNames: JSON.stringify(named(this).names) },
    };
  }

  /** @internal */
  override async [LOAD](saved: Saved): Promise<void> {
    await super[LOAD](saved);
    const names = saved.metadata.tindraFeatureNames;
    if (Array.isArray(names))
      named(this).names = names.filter(Array.isArray) as [number, string][];
  }
}

/** The base of a built-in linear model, whose estimator's name is its own without `Model`. */
export function linearModel<P extends ParamSpecs>(
  name: string,
  params: P,
): Declared<LinearModel, P, []> {
  return Object.assign(declare(LinearModel, name, params), {
    [FITTED]: name.replace(/Model$/, ""),
  });
}

/** Checks for a vector that a model can score. */
export function checkFeatures(value: unknown, size: number): Vector {
  if (!(value instanceof Vector)) throw wrongType("value", "a Vector", value);
  if (value.size === size) return value;
  throw wrongValue("value", `a vector of size ${size}`, value);
}

/** A model's coefficients times one vector, plus its intercept. */
export function margin(model: LinearModel, value: Vector): number {
  return (
    checkFeatures(value, model.numFeatures).dot(model.coefficients) +
    model.intercept
  );
}
