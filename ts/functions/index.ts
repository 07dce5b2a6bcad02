/**
 * Spark's built-in functions, under PySpark's names.
 * @module tindra/functions
 */
export * from "./generated/index.js";
export * from "./syntax.js";
