// Base classes made from a declaration: its Param objects, getters, setters and typed options.
import type { CallOptions } from "../../backend/backend.js";
import type { DataFrame } from "../../dataframe/dataframe.js";
import { SparkError } from "../../errors/spark-error.js";
import { CONNECTION, RELATION } from "../../internal.js";
import {
  derive,
  describeStage,
  type Fitted,
  type Origin,
  request,
  type Values,
} from "./engine.js";
import { Estimator } from "./estimator.js";
import { Evaluator } from "./evaluator.js";
import { ADOPT, FITTED, KIND, LOAD, SAVE } from "./internal.js";
import { inherit, type Kind } from "./kind.js";
import { Model } from "./model.js";
import type { Param } from "./param.js";
import type { Params } from "./params.js";
import type { Extras, Folder, Saved } from "./persistence.js";
import type { ParamSpecs } from "./spec.js";
import { Transformer } from "./transformer.js";

type Kept<S extends ParamSpecs[string]> = ReturnType<S["check"]>;
type Given<S extends ParamSpecs[string]> = Parameters<S["check"]>[1];

/** A stage's parameters by name, as its constructor and `setParams` take them. */
export type Options<P extends ParamSpecs> = {
  readonly [K in keyof P]?: Given<P[K]> | undefined;
};

/** For each parameter `x`: the Param `x`, `getX()` and `setX(value)`. */
export type Accessors<P extends ParamSpecs> = {
  readonly [K in keyof P]: Param<Kept<P[K]>>;
} & {
  [K in keyof P & string as `get${Capitalize<K>}`]: () => Kept<P[K]>;
} & {
  [K in keyof P & string as `set${Capitalize<K>}`]: <S>(
    this: S,
    value: Given<P[K]>,
  ) => S;
} & {
  /** Sets several parameters. */
  setParams<S>(this: S, params: Options<P>): S;
};

/** A class to extend, whose instances are `Base` with the parameters `P`. */
export type Declared<
  Base,
  P extends ParamSpecs,
  Arguments extends unknown[] = [params?: Options<P>],
> = (abstract new (
  ...given: Arguments
) => Base & Accessors<P>) &
  Pick<typeof Params, "load" | "read">;

/** Adds declared parameters to a base class. Stages that are written in TypeScript alone, like Pipeline, use it directly. */
export function declare<Base extends Params, P extends ParamSpecs>(
  base: abstract new () => Base,
  name: string,
  params: P,
): Declared<Base, P> {
  class WithParams extends (base as unknown as typeof Params) {
    static override [KIND]: Kind = { name, params };

    constructor(values: object = {}) {
      super();
      this._set(values);
    }

    setParams(values: object): this {
      return this._set(values);
    }
  }
  for (const [key, { twin }] of Object.entries(params)) {
    const suffix = key.charAt(0).toUpperCase() + key.slice(1);
    const method = (value: (this: Params, value: unknown) => unknown) => ({
      value,
      writable: true,
      configurable: true,
    });
    Object.defineProperties(WithParams.prototype, {
      [key]: {
        get(this: Params) {
          return this.getParam(key);
        },
      },
      [`get${suffix}`]: method(function () {
        return twin && this.isSet(twin.name)
          ? twin.convert(this.getOrDefault<never>(twin.name))
          : this.getOrDefault(key);
      }),
      [`set${suffix}`]: method(function (value) {
        return this.set(key, value);
      }),
    });
  }
  return WithParams as unknown as Declared<Base, P>;
}

/** A transformer that the engine runs. */
export class EngineTransformer extends Transformer {
  protected _transform(dataset: DataFrame): DataFrame {
    return derive(dataset.sparkSession, describeStage(this), "transform", [
      dataset,
    ]);
  }
}

/** An evaluator that the engine runs. */
export class EngineEvaluator extends Evaluator {
  protected _evaluate(
    dataset: DataFrame,
    options: CallOptions,
  ): Promise<number> {
    return request(
      dataset.sparkSession,
      { evaluate: { stage: describeStage(this), input: dataset[RELATION] } },
      options,
    );
  }
}

/** A model whose state the engine holds. */
export class EngineModel extends Model {
  /** @internal */
  declare [FITTED]: Origin;
  /** @internal The estimator's name. */
  declare static [FITTED]: string;

  /** @internal */
  override async [LOAD](saved: Saved): Promise<void> {
    const stage = describeStage(fill(this, { attributes: {} }));
    fill(
      this,
      await request<Fitted>(saved.session, {
        load: { stage, path: saved.path },
      }),
    );
  }

  /** @internal */
  override async [SAVE]({ session, path, models }: Folder): Promise<Extras> {
    const stage = describeStage(this);
    if (session[CONNECTION].cluster)
      await session[CONNECTION].query({ saveModel: { stage, path } });
    else models.push([path, stage]);
    return {};
  }

  protected _transform(dataset: DataFrame): DataFrame {
    if (!this[FITTED]) {
      throw new SparkError(
        "ML_NOT_FITTED",
        `This ${this.constructor.name} was not fitted. Get one from \`fit\` or \`load\`.`,
      );
    }
    return derive(dataset.sparkSession, describeStage(this), "transform", [
      dataset,
    ]);
  }
}

/** Gives a new model its state and its attributes. */
export function fill<M extends EngineModel>(
  model: M,
  fitted: Fitted,
  dataset?: DataFrame,
): M {
  model[FITTED] = {
    ...fitted,
    dataset,
    estimator: (model.constructor as typeof EngineModel)[FITTED],
  };
  const attributes = Object.getOwnPropertyDescriptors(fitted.attributes);
  for (const [name, { get, value }] of Object.entries(attributes)) {
    if (name !== "training")
      Object.defineProperty(model, name, {
        ...(get ? { get } : { value }),
        enumerable: true,
        configurable: true,
      });
  }
  return model;
}

/** The training data and the `training` attribute, which a model's `summary()` is made from. */
export function trainingOf<T = Values>(
  model: EngineModel,
): { dataset: DataFrame; training: T } {
  const { dataset, attributes } = model[FITTED];
  if (dataset) return { dataset, training: attributes.training as T };
  throw new SparkError(
    "ML_NO_SUMMARY",
    `This ${model.constructor.name} was loaded, so it has no training summary. Use \`evaluate\`.`,
  );
}

/** An estimator that the engine runs. */
export class EngineEstimator<
  M extends EngineModel = EngineModel,
> extends Estimator<M> {
  /** @internal The model's class. */
  declare static [ADOPT]: new () => EngineModel;

  /** @internal */
  [ADOPT](fitted: Fitted, dataset: DataFrame): M {
    const model = new (this.constructor as typeof EngineEstimator)[
      ADOPT
    ]() as M;
    return fill(inherit(model, this), fitted, dataset);
  }

  protected async _fit(dataset: DataFrame, options: CallOptions): Promise<M> {
    const fit = { stage: describeStage(this), input: dataset[RELATION] };
    return this[ADOPT](
      await request<Fitted>(dataset.sparkSession, { fit }, options),
      dataset,
    );
  }
}

/** The base of a built-in transformer. `name` is Spark's, after `org.apache.spark.ml.`. */
export function transformer<P extends ParamSpecs>(
  name: string,
  params: P,
): Declared<EngineTransformer, P> {
  return declare(EngineTransformer, name, params);
}

/** The base of a built-in evaluator. */
export function evaluator<P extends ParamSpecs>(
  name: string,
  params: P,
): Declared<EngineEvaluator, P> {
  return declare(EngineEvaluator, name, params);
}

/** The base of a built-in model. Its estimator's name is its own without `Model`, unless one is given. */
export function model<P extends ParamSpecs>(
  name: string,
  params: P,
  estimatorName = name.replace(/Model$/, ""),
): Declared<EngineModel, P, []> {
  return Object.assign(declare(EngineModel, name, params), {
    [FITTED]: estimatorName,
  });
}

/** The base of a built-in estimator. */
export function estimator<P extends ParamSpecs, M extends EngineModel>(
  name: string,
  params: P,
  modelClass: new () => M,
): Declared<EngineEstimator<M>, P> {
  return Object.assign(declare(EngineEstimator<M>, name, params), {
    [ADOPT]: modelClass,
  });
}
