import type { Column } from "../../column/column.js";
import {
  type ColumnOrName,
  toColumnExpression,
} from "../../column/expressions.js";
import { invoke } from "../../functions/invoke.js";
import { choice } from "../stage/spec.js";

const precision = choice("", ["float64", "float32"]);

/** All the values of a dense or sparse vector, as an array of doubles or of floats. */
export function vector_to_array(
  col: ColumnOrName,
  dtype: "float64" | "float32" = "float64",
): Column {
  const name =
    precision.check("dtype", dtype) === "float64"
      ? "$vector_to_doubles"
      : "$vector_to_floats";
  return invoke(name, [toColumnExpression(col)]);
}

/** A dense vector of an array's numbers. */
export function array_to_vector(col: ColumnOrName): Column {
  return invoke("$array_to_vector", [toColumnExpression(col)]);
}
