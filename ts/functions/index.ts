/**
 * Spark's built-in functions, under PySpark's names.
 * @module tindra/functions
 */
export type { UserDefinedFunction } from "../callback/user-defined-function.js";
export * from "./generated/index.js";
export * from "./syntax.js";
