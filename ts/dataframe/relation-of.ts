import { wrongType } from "../errors/arguments.js";
import { RELATION } from "../internal.js";
import type { Relation } from "../plan/relation.js";
import type { DataFrame } from "./dataframe.js";

/** Whether the value is a DataFrame, for modules that the class itself depends on. */
export function isDataFrame(value: unknown): value is DataFrame {
  return typeof value === "object" && value !== null && RELATION in value;
}

/** The plan of an argument that must be a DataFrame. */
export function relationOf(name: string, value: unknown): Relation {
  if (!isDataFrame(value)) throw wrongType(name, "a DataFrame", value);
  return value[RELATION];
}
