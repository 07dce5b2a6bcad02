/**
 * Sessions, DataFrames and errors, as in `pyspark`, `pyspark.sql` and `pyspark.errors`.
 * @module tindra
 */
export type { CallOptions, Progress } from "./backend/backend.js";
export { Column } from "./column/column.js";
export { Window } from "./column/window.js";
export { WindowSpec } from "./column/window-spec.js";
export { DataFrame } from "./dataframe/dataframe.js";
export { GroupedData } from "./dataframe/grouped-data.js";
export { DataFrameNaFunctions } from "./dataframe/na-functions.js";
export { DataFrameStatFunctions } from "./dataframe/stat-functions.js";
export { StorageLevel } from "./dataframe/storage-level.js";
export { AnalysisError } from "./errors/analysis-error.js";
export { ParseError } from "./errors/parse-error.js";
export { SparkError } from "./errors/spark-error.js";
export { Catalog } from "./session/catalog.js";
export { DataFrameReader } from "./session/dataframe-reader.js";
export { RuntimeConfig } from "./session/runtime-config.js";
export { SparkSession } from "./session/spark-session.js";
export { Row } from "./values/row.js";
