import { Column } from "../column/column.js";
import { SparkError } from "../errors/spark-error.js";
import type { Expression } from "../plan/generated/types.js";
import type { Optional } from "./arguments.js";

/** A call of a SQL function. SQL's arguments go by position, so only the last optional ones can be left out. */
export function invoke(
  name: string,
  passed: readonly (Expression | Optional)[],
  modifiers?: { distinct: true },
): Column {
  const sent: Expression[] = [];
  let skipped: string | undefined;
  for (const argument of passed) {
    if (!("optional" in argument)) sent.push(argument);
    else if (!argument.given) skipped ??= argument.optional;
    else if (!skipped) sent.push(argument.given);
    else {
      throw new SparkError(
        "ARGUMENT_REQUIRED",
        `\`${name}\` needs \`${skipped}\` when it is given \`${argument.optional}\`.`,
      );
    }
  }
  return new Column({ call: { name, arguments: sent, ...modifiers } });
}
