// What a pipeline remembers of its training data, so that it can score a record as it would a row of that data.
import { join } from "node:path";
import type { CallOptions } from "../../backend/backend.js";
import type { DataFrame } from "../../dataframe/dataframe.js";
import { isPlainObject } from "../../errors/arguments.js";
import { CONNECTION, RELATION } from "../../internal.js";
import type { StructField } from "../../plan/generated/types.js";
import { damaged, type Saved } from "../stage/persistence.js";

/** The settings that can change what a stage computes. */
const SETTINGS = [
  "spark.sql.ansi.enabled",
  "spark.sql.caseSensitive",
  "spark.sql.mapKeyDedupPolicy",
  "spark.sql.session.timeZone",
  "tindra.exactNumbers",
];

/** The columns that a pipeline was fitted on, and its session's settings. */
export interface Inputs {
  readonly fields: readonly StructField[];
  readonly settings: Readonly<Record<string, string>>;
}

/** A DataFrame's columns. */
export async function fieldsOf(
  dataset: DataFrame,
  { signal }: CallOptions,
): Promise<StructField[]> {
  const schema = { relation: dataset[RELATION] };
  return (
    await dataset.sparkSession[CONNECTION].query<StructField[]>(
      { schema },
      { signal },
    )
  ).value;
}

/** A DataFrame's columns, and its session's settings as they are now. */
export async function inputsOf(
  dataset: DataFrame,
  options: CallOptions,
): Promise<Inputs> {
  const setting = async (key: string) => {
    const { value } = await dataset.sparkSession[CONNECTION].query<
      string | null
    >({ getConf: { key } });
    return value === null ? [] : [[key, value]];
  };
  const [fields, ...settings] = await Promise.all([
    fieldsOf(dataset, options),
    ...SETTINGS.map(setting),
  ]);
  return { fields, settings: Object.fromEntries(settings.flat()) };
}

const isField = (field: unknown) =>
  isPlainObject(field) &&
  typeof field.name === "string" &&
  isPlainObject(field.dataType) &&
  typeof field.dataType.kind === "string";

/** The inputs in a saved pipeline's metadata. Spark neither writes nor reads them. */
export function savedInputs({
  metadata: { tindraInputs: saved },
  path,
}: Saved): Inputs | undefined {
  if (saved === undefined) return undefined;
  if (
    isPlainObject(saved) &&
    isPlainObject(saved.settings) &&
    Array.isArray(saved.fields) &&
    saved.fields.every(isField)
  )
    return saved as unknown as Inputs;
  throw damaged(
    join(path, "metadata"),
    "its `tindraInputs` does not describe columns.",
  );
}
