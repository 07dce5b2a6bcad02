// Plan expressions from what callers pass.
import { AnalysisError } from "../errors/analysis-error.js";
import { wrongType } from "../errors/arguments.js";
import { EXPRESSION } from "../internal.js";
import type { Expression, SortOrder } from "../plan/generated/types.js";
import type { Relation } from "../plan/relation.js";
import type { Column } from "./column.js";

/** A Column, or the name of one. */
export type ColumnOrName = Column | string;

/** Whether the value is a Column, for modules that the class itself depends on. */
export function isColumn(value: unknown): value is Column {
  return typeof value === "object" && value !== null && EXPRESSION in value;
}

/** The expression of an argument that must be a Column. */
export function checkColumn(name: string, value: unknown): Expression {
  if (isColumn(value)) return value[EXPRESSION];
  const advice =
    typeof value === "boolean"
      ? "a Column (compare Columns with `.eq`, not `===`)"
      : "a Column (`F.col` names one, and `F.lit` makes one from a value)";
  throw wrongType(name, advice, value);
}

/** A call of a function or an operator. */
export function call(name: string, ...operands: Expression[]): Expression {
  return { call: { name, arguments: operands } };
}

/** The expression under a new name. */
export function aliased(child: Expression, name: string): Expression {
  return { alias: { child, names: [name] } };
}

const NAME_PART = /(?:`((?:[^`]|``)*)`|([^`.]+))(?:\.(?!$)|$)/y;

/** Splits a name at the dots that are outside backticks. */
export function splitName(name: string): string[] {
  if (!/[.`]/.test(name)) return [name];
  const parts: string[] = [];
  NAME_PART.lastIndex = 0;
  while (NAME_PART.lastIndex < name.length) {
    const match = NAME_PART.exec(name);
    if (!match) {
      throw new AnalysisError(
        "INVALID_ATTRIBUTE_NAME_SYNTAX",
        `The name ${JSON.stringify(name)} has a stray dot or backtick. Put the whole name in backticks, and double any backtick inside it.`,
      );
    }
    parts.push(match[2] ?? (match[1] as string).replaceAll("``", "`"));
  }
  return parts;
}

/** A column, `*` or `name.*`, looked up in one DataFrame if that is given. */
export function named(
  name: string,
  relation: Relation | null = null,
): Expression {
  if (name !== "*" && !name.endsWith(".*")) {
    return { column: { name: splitName(name), relation } };
  }
  const target = name === "*" ? [] : splitName(name.slice(0, -2));
  return { star: { target, except: [], relation } };
}

/** The expression of a Column or of a column's name. */
export function toColumnExpression(value: unknown, name = "col"): Expression {
  if (typeof value === "string") return named(value);
  if (isColumn(value)) return value[EXPRESSION];
  throw wrongType(
    name,
    "a Column or a column's name (`F.lit` makes a Column from a value)",
    value,
  );
}

/** The expressions of Columns or of columns' names. */
export function toColumnExpressions(
  values: readonly unknown[],
  name = "cols",
): Expression[] {
  return values.map((value) => toColumnExpression(value, name));
}

/** The expression as a sort key, in place of any direction that it had. */
export function directed(
  key: Expression,
  ascending: boolean,
  nullsFirst = ascending,
): SortOrder {
  return { child: "sort" in key ? key.sort.child : key, ascending, nullsFirst };
}

/** The expression as a sort key, ascending unless it has a direction. */
export function toSortOrder(key: Expression): SortOrder {
  return "sort" in key ? key.sort : directed(key, true);
}
