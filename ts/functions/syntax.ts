// The functions that stand for SQL syntax, and so have no declaration in the engine.
import {
  type UserDefinedFunction,
  userDefined,
} from "../callback/user-defined-function.js";
import { Column } from "../column/column.js";
import {
  type ColumnOrName,
  call,
  checkColumn,
  toColumnExpression,
} from "../column/expressions.js";
import { type ColumnOrLiteral, literal } from "../column/literal.js";
import type { DataFrame } from "../dataframe/dataframe.js";
import { relationOf } from "../dataframe/relation-of.js";
import { checkString, type Spread } from "../errors/arguments.js";
import type { DataType } from "../types/data-type.js";
import * as pass from "./arguments.js";
import { invoke } from "./invoke.js";

/** The column of this name. Dots reach into structs, and backticks protect a name that has dots. */
export function col(name: ColumnOrName): Column {
  return new Column(toColumnExpression(name));
}

/** The same as {@link col}. */
export function column(name: ColumnOrName): Column {
  return col(name);
}

/** A constant. A whole number is an int, or a bigint if it is too large; any other number is a double. */
export function lit(value: ColumnOrLiteral): Column {
  return new Column(literal(value));
}

/** An expression written in SQL. */
export function expr(text: string): Column {
  return new Column({ sql: checkString("text", text) });
}

/** Starts a `CASE`. Go on with `.when` and end with `.otherwise`; rows that match nothing get null. */
export function when(condition: Column, value: ColumnOrLiteral): Column {
  return new Column(
    call("when", checkColumn("condition", condition), literal(value)),
  );
}

/** Sorts from small to large, nulls first. */
export function asc(column: ColumnOrName): Column {
  return col(column).asc();
}

/** Sorts from small to large, nulls first. */
export function asc_nulls_first(column: ColumnOrName): Column {
  return col(column).asc_nulls_first();
}

/** Sorts from small to large, nulls last. */
export function asc_nulls_last(column: ColumnOrName): Column {
  return col(column).asc_nulls_last();
}

/** Sorts from large to small, nulls last. */
export function desc(column: ColumnOrName): Column {
  return col(column).desc();
}

/** Sorts from large to small, nulls first. */
export function desc_nulls_first(column: ColumnOrName): Column {
  return col(column).desc_nulls_first();
}

/** Sorts from large to small, nulls last. */
export function desc_nulls_last(column: ColumnOrName): Column {
  return col(column).desc_nulls_last();
}

/** Marks a DataFrame as the small side of a join. The result is the same either way. */
export function broadcast(df: DataFrame): DataFrame {
  relationOf("df", df);
  return df.hint("broadcast");
}

/** Calls a SQL function by its name. */
export function call_function(
  funcName: string,
  ...cols: Spread<ColumnOrName>
): Column {
  return invoke(
    checkString("funcName", funcName),
    pass.each(pass.column, "cols", cols),
  );
}

/** The same as {@link call_function}. */
export function call_udf(
  udfName: string,
  ...cols: Spread<ColumnOrName>
): Column {
  return call_function(udfName, ...cols);
}

/**
 * Makes a function of Columns from a plain or async JavaScript function, which is called for each row on the main
 * thread. A null argument arrives as `null`, and `null` or `undefined` is a null result.
 */
export function udf<Args extends unknown[]>(
  f: (...args: Args) => unknown,
  returnType: DataType | string = "string",
): UserDefinedFunction<Args> {
  return userDefined(f, returnType);
}
