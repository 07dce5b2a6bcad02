// One converter for each kind of parameter in a function's declaration. The generated functions call them.
import { Column } from "../column/column.js";
import { call, isColumn, toColumnExpression } from "../column/expressions.js";
import { doubleLiteral, literal } from "../column/literal.js";
import { type Spread, spread, wrongType } from "../errors/arguments.js";
import { SparkError } from "../errors/spark-error.js";
import { EXPRESSION } from "../internal.js";
import type { Expression } from "../plan/generated/types.js";
import { DataType } from "../types/data-type.js";
import { ddlOf } from "../types/ddl-text.js";
import { optionEntries } from "../values/options.js";
import { seedOrRandom } from "../values/seed.js";

type Converter = (name: string, given: unknown) => Expression;

/** An optional parameter, with its expression unless it was left out. */
export interface Optional {
  readonly given: Expression | undefined;
  /** What takes its place when a later one is given. */
  readonly standIn: Expression | undefined;
}

/** A Column or a column's name. */
export const column: Converter = (name, given) =>
  toColumnExpression(given, name);

/** A Column, a column's name or a number. */
export const number: Converter = (name, given) => {
  if (typeof given === "number" || typeof given === "bigint")
    return literal(given);
  if (typeof given === "string" || isColumn(given)) return column(name, given);
  throw wrongType(name, "a Column, a column's name or a number", given);
};

/** As {@link number}, where Spark takes even a whole number as a double. */
export const double: Converter = (name, given) =>
  typeof given === "number" ? doubleLiteral(given) : number(name, given);

/** A Column, or a string taken as a literal. */
export const text: Converter = (name, given) => {
  if (typeof given === "string" || isColumn(given)) return literal(given);
  throw wrongType(name, "a Column or a string", given);
};

/** A Column or any literal. */
export const value: Converter = (name, given) => {
  if (given === undefined) throw wrongType(name, "a Column or a value", given);
  return literal(given, name);
};

/** A Column or a boolean. */
export const flag: Converter = (name, given) => {
  if (typeof given === "boolean" || isColumn(given)) return literal(given);
  throw wrongType(name, "a Column, true or false", given);
};

/** An object of options, as a map of strings. */
export const options: Converter = (name, given) => {
  if (isColumn(given)) return given[EXPRESSION];
  const set = optionEntries(name, given).filter(([, text]) => text !== null);
  return literal(new Map(set));
};

/** A Column, DDL text or a DataType. */
export const type: Converter = (name, given) =>
  text(name, given instanceof DataType ? ddlOf(given) : given);

/** As {@link number}, or an array of numbers. */
export const values: Converter = (name, given) =>
  Array.isArray(given)
    ? call("array", ...given.map((item) => number(name, item)))
    : number(name, given);

let lambdas = 0;

function lambda(least: number, most: number): Converter {
  return (name, given) => {
    if (typeof given !== "function") throw wrongType(name, "a function", given);
    if (given.length > most) {
      throw new SparkError(
        "INVALID_LAMBDA_FUNCTION_CALL.NUM_ARGS_MISMATCH",
        `The function \`${name}\` takes ${given.length} parameters, and may take at most ${most}.`,
      );
    }
    // Numbered, so that a nested lambda does not hide the parameters of the one around it.
    const suffix = ++lambdas;
    const letters = ["x", "y", "z"].slice(0, Math.max(least, given.length));
    const parameters = letters.map((letter) => `${letter}_${suffix}`);
    const result = given(
      ...parameters.map((p) => new Column(toColumnExpression(p))),
    );
    if (!isColumn(result)) throw wrongType(`${name}(…)`, "a Column", result);
    return { lambda: { parameters, body: result[EXPRESSION] } };
  };
}

/** A function of one Column. */
export const lambda1 = lambda(1, 1);
/** A function of two Columns. */
export const lambda2 = lambda(2, 2);
/** A function of three Columns. */
export const lambda3 = lambda(3, 3);
/** A function of an element and, if it asks, its index. */
export const lambda12 = lambda(1, 2);

/** An argument that the declaration fixes. */
export function constant(given: string | number | boolean | null): Expression {
  return literal(given);
}

/** An optional seed, drawn now if there is none. */
export function seed(name: string, given: unknown): Expression {
  return number(name, given ?? seedOrRandom(given));
}

/** A parameter that may be left out. Null leaves it out too, as Python's None does. */
export function optional(
  convert: Converter,
  name: string,
  given: unknown,
  standIn?: Expression,
): Optional {
  const absent = given === undefined || given === null;
  return { given: absent ? undefined : convert(name, given), standIn };
}

/** Any number of arguments, spread or in one array. */
export function each(
  convert: Converter,
  name: string,
  given: Spread<unknown>,
): Expression[] {
  return spread(given).map((item) => convert(name, item));
}
