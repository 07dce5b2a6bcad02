// What ties a stage to its declaration.
import { KIND, SPEC, STATE } from "./internal.js";
import { Param } from "./param.js";
import type { Params } from "./params.js";
import type { ParamSpecs } from "./spec.js";

/** What a built-in class declares. */
export interface Kind {
  /** Spark's class name after `org.apache.spark.ml.`, such as `feature.StringIndexer`. */
  readonly name: string;
  readonly params: ParamSpecs;
}

/** Whether a stage behaves as its declaration says: a user's subclass may have overridden anything. */
export function isBuiltIn(stage: Params): boolean {
  return (
    kindOf(stage) !== undefined &&
    Object.hasOwn(Object.getPrototypeOf(stage.constructor), KIND)
  );
}

/** A built-in stage's declaration. A class that extends Transformer or Estimator directly has none. */
export function kindOf(stage: Params): Kind | undefined {
  return (stage.constructor as typeof Params)[KIND];
}

/** A class name without its package. */
export function shortName(name: string): string {
  return name.slice(name.lastIndexOf(".") + 1);
}

/** Gives a stage its uid, and with it its Param objects and defaults. */
export function identify(stage: Params, uid: string): void {
  const kind = kindOf(stage);
  stage[STATE].uid = uid;
  const owner = { uid, sparkClass: `org.apache.spark.ml.${kind?.name}` };
  for (const [name, spec] of Object.entries(kind?.params ?? {})) {
    new Param(stage, name, spec.doc)[SPEC] = spec;
    const initial = spec.default?.(owner);
    if (initial !== undefined) stage[STATE].defaults.set(name, initial);
  }
}

/** Gives a model the uid and the parameters of the estimator that made it. */
export function inherit<M extends Params>(
  model: M,
  estimator: Params,
  uid = estimator.uid,
): M {
  identify(model, uid);
  for (const [name, param] of estimator[STATE].params) {
    if (!model.hasParam(name)) continue;
    if (uid === estimator.uid) model[STATE].params.set(name, param);
    for (const layer of ["values", "defaults"] as const) {
      if (estimator[STATE][layer].has(name))
        model[STATE][layer].set(name, estimator[STATE][layer].get(name));
    }
  }
  return model;
}
