import { Column } from "../column/column.js";
import type { Expression } from "../plan/generated/types.js";
import type { Optional } from "./arguments.js";

/**
 * A call of a SQL function. Its arguments go by position, so a stand-in fills the place of a skipped one. A skipped
 * argument that has none takes the later optional ones with it, as `unix_timestamp`'s text does its format.
 */
export function invoke(
  name: string,
  passed: readonly (Expression | Optional)[],
  modifiers?: { distinct: true },
): Column {
  const sent: Expression[] = [];
  let skipped: (Expression | undefined)[] = [];
  for (const argument of passed) {
    if (!("given" in argument)) sent.push(argument);
    else if (!argument.given) skipped.push(argument.standIn);
    else if (skipped.every((standIn) => standIn !== undefined)) {
      sent.push(...skipped, argument.given);
      skipped = [];
    }
  }
  return new Column({ call: { name, arguments: sent, ...modifiers } });
}
