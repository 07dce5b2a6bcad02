import type { Relation } from "../plan/relation.js";
import { fromWire } from "../types/convert.js";
import { StructType } from "../types/struct-type.js";

const MAX_STEPS = 8;

function declaredSchema({ operation }: Relation): StructType | undefined {
  const schema =
    typeof operation === "object" && "local" in operation
      ? operation.local.schema
      : null;
  const type =
    schema && typeof schema === "object" ? fromWire(schema) : undefined;
  return type instanceof StructType ? type : undefined;
}

/** The names of the last steps that lead to this one, oldest first. */
function steps(last: Relation): string[] {
  const names: string[] = [];
  for (let step: Relation | undefined = last; step; ) {
    if (names.length === MAX_STEPS) return ["…", ...names];
    const { operation }: Relation = step;
    if (typeof operation === "string") return [operation, ...names];
    const [name, fields] = Object.entries(operation)[0] as [
      string,
      { input?: Relation; left?: Relation; inputs?: Relation[] },
    ];
    names.unshift(name);
    step = fields.input ?? fields.left ?? fields.inputs?.[0];
  }
  return names;
}

/** One line about a DataFrame, from what is known without asking the engine. */
export function summarize(
  relation: Relation,
  known: StructType | undefined,
): string {
  const schema = known ?? declaredSchema(relation);
  if (!schema) return `DataFrame<${steps(relation).join(" → ")}>`;
  return `DataFrame[${schema.fields.map(({ name, dataType }) => `${name}: ${dataType.simpleString()}`).join(", ")}]`;
}
