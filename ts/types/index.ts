/**
 * Spark's data types, as in `pyspark.sql.types`.
 * @module tindra/types
 */
export { Row } from "../values/row.js";
export { ArrayType } from "./array-type.js";
export * from "./atomic-types.js";
export { CharType, VarcharType } from "./bounded-text-types.js";
export { DataType } from "./data-type.js";
export { DecimalType } from "./decimal-type.js";
export {
  DayTimeIntervalType,
  YearMonthIntervalType,
} from "./interval-types.js";
export { MapType } from "./map-type.js";
export * from "./refused-types.js";
export { StructField } from "./struct-field.js";
export { StructType } from "./struct-type.js";
