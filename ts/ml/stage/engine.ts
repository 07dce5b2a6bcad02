// How a built-in stage talks to its half in crates/ml.
import type { CallOptions } from "../../backend/backend.js";
import { DataFrame } from "../../dataframe/dataframe.js";
import { isPlainObject } from "../../errors/arguments.js";
import { CONNECTION, RELATION } from "../../internal.js";
import { DenseMatrix, DenseVector, SparseVector } from "../../linalg/index.js";
import { Attachment } from "../../plan/attachment.js";
import { AS_SPARK, type DescribedStage } from "../../plan/cluster.js";
import type { MlRequest, Stage } from "../../plan/generated/types.js";
import { Relation } from "../../plan/relation.js";
import type { SparkSession } from "../../session/spark-session.js";
import { FITTED, HELD, SPEC, STATE } from "./internal.js";
import { kindOf, shortName } from "./kind.js";
import type { Params } from "./params.js";

/** Values by name. */
export type Values = Readonly<Record<string, unknown>>;

/** A fitted model, as the engine describes it. */
export interface Fitted {
  /** A model that was built from given values, and not fitted, has `data` instead: the row that it would save. */
  readonly state?: Attachment;
  readonly data?: Values;
  /** They become the model's properties, except for `training`, which is kept for its summary. */
  readonly attributes: Values;
}

/** What a built-in model keeps of its fit. */
export interface Origin extends Fitted {
  /** The estimator's name, which the engine knows the model by. */
  readonly estimator: string;
  /** The training data. A loaded model has none. */
  readonly dataset?: DataFrame | undefined;
}

/** A stage with its parameters as they are now, defaults included. */
export function describeStage(
  stage: Params & { [FITTED]?: Origin },
): DescribedStage {
  const { params, values, defaults } = stage[STATE];
  const sent: Record<string, unknown> = { $data: stage[FITTED]?.data };
  for (const [name, value] of [...defaults, ...values]) {
    sent[name] = params.get(name)?.[SPEC].toEngine?.(value) ?? value;
  }
  const name = stage[FITTED]?.estimator ?? kindOf(stage)?.name ?? "";
  return {
    class: shortName(name),
    uid: stage.uid,
    params: sent,
    model: stage[FITTED]?.state ?? null,
    [AS_SPARK]: {
      name: kindOf(stage)?.name ?? "",
      values: Object.fromEntries(values),
    },
  };
}

/** A stage of the engine's that has no class here, such as a statistic. */
export function bareStage(name: string, params: Values = {}): Stage {
  return { class: name, uid: name, params, model: null };
}

/** The DataFrame that a stage's method makes. Nothing runs yet. */
export function derive(
  session: SparkSession,
  stage: Stage,
  method: string,
  inputs: readonly DataFrame[] = [],
  values: Values = {},
): DataFrame {
  const operation = {
    stage,
    method,
    inputs: inputs.map((input) => input[RELATION]),
    arguments: values,
  };
  return new DataFrame(session, new Relation({ stage: operation }));
}

/** Runs a stage's method, and gives its answer. */
export function ask<T>(
  stage: Stage,
  method: string,
  inputs: readonly [DataFrame, ...DataFrame[]],
  values: Values = {},
  options: CallOptions = {},
): Promise<T> {
  const relations = inputs.map((input) => input[RELATION]);
  return request(
    inputs[0].sparkSession,
    { ask: { stage, method, inputs: relations, arguments: values } },
    options,
  );
}

/** Sends a request, and turns the vectors, matrices and tables in its answer into objects. */
export async function request<T>(
  session: SparkSession,
  ml: MlRequest,
  options: CallOptions = {},
): Promise<T> {
  const { value, buffers } = await session[CONNECTION].query({ ml }, options);
  return revive(session, buffers, value) as T;
}

const homes = new WeakMap<Attachment, SparkSession>();

type Holder = Params & {
  [FITTED]?: Origin;
  readonly [HELD]?: readonly Params[];
};

/** A stage, and all the fitted stages inside it. */
export function modelsIn(stage: Holder): Holder[] {
  return [stage, ...(stage[HELD] ?? []).flatMap(modelsIn)];
}

/** The remote session that holds a model or some part of it, if one does. */
export function homeOf(stage: Params): SparkSession | undefined {
  const states = modelsIn(stage).flatMap((model) => model[FITTED]?.state ?? []);
  return states.map((state) => homes.get(state)).find(Boolean);
}

/** Many numbers come as bytes, which need not be aligned. */
type Doubles = number[] | Uint8Array;

const doubles = (sent: Doubles) =>
  Array.isArray(sent) ? sent : new Float64Array(new Uint8Array(sent).buffer);

interface Tagged {
  readonly $number?: string;
  readonly $vector?: [number, number[] | null, Doubles];
  readonly $matrix?: [number, number, Doubles];
  readonly $table?: Attachment;
  readonly $bytes?: number;
  readonly $list?: Uint8Array;
}

/** A property whose value is made when it is first read. */
function lazy(make: () => unknown): PropertyDescriptor {
  let value: unknown;
  return { get: () => (value ??= make()), enumerable: true };
}

function revive(
  session: SparkSession,
  buffers: readonly Uint8Array[],
  value: unknown,
): unknown {
  if (typeof value !== "object") return value;
  if (value instanceof Attachment && value.onCluster) homes.set(value, session);
  if (Array.isArray(value))
    return value.map((item) => revive(session, buffers, item));
  if (!isPlainObject(value)) return value;
  const fields = {};
  for (const [name, field] of Object.entries(value)) {
    const make = () => revive(session, buffers, field);
    Object.defineProperty(
      fields,
      name,
      isPlainObject(field) && "$list" in field
        ? lazy(make)
        : {
            value: make(),
            enumerable: true,
            writable: true,
            configurable: true,
          },
    );
  }
  const { $number, $vector, $matrix, $table, $bytes, $list }: Tagged = fields;
  if ($bytes !== undefined) return buffers[$bytes];
  if ($list) return JSON.parse(new TextDecoder().decode($list));
  if ($number) return Number($number);
  if ($vector)
    return $vector[1]
      ? new SparseVector($vector[0], $vector[1], doubles($vector[2]))
      : new DenseVector(doubles($vector[2]));
  if ($matrix)
    return new DenseMatrix($matrix[0], $matrix[1], doubles($matrix[2]), true);
  if ($table)
    return derive(session, { ...bareStage("Table"), model: $table }, "table");
  return fields;
}
