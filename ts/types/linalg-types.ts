// The types of ML vectors and matrices, which Spark stores as structs.
import { ArrayType } from "./array-type.js";
import { DataType } from "./data-type.js";
import { StructType } from "./struct-type.js";

/** A type with a struct behind it. */
export abstract class StoredType extends DataType {
  /** The struct that holds each value. Its `type` is 0 for a sparse value and 1 for a dense one. */
  abstract sqlType(): StructType;

  override jsonValue(): Record<string, unknown> {
    const name = this.typeName() === "vector" ? "VectorUDT" : "MatrixUDT";
    return {
      type: "udt",
      class: `org.apache.spark.ml.linalg.${name}`,
      pyClass: `pyspark.ml.linalg.${name}`,
      sqlType: this.sqlType().jsonValue(),
    };
  }
}

/** The type of a column of ML vectors; `vector` in DDL text. */
export class VectorUDT extends StoredType {
  typeName(): "vector" {
    return "vector";
  }

  sqlType(): StructType {
    return new StructType()
      .add("type", "tinyint", false)
      .add("size", "int")
      .add("indices", new ArrayType("int", false))
      .add("values", new ArrayType("double", false));
  }
}

/** The type of a column of ML matrices; `matrix` in DDL text. */
export class MatrixUDT extends StoredType {
  typeName(): "matrix" {
    return "matrix";
  }

  sqlType(): StructType {
    return new StructType()
      .add("type", "tinyint", false)
      .add("numRows", "int", false)
      .add("numCols", "int", false)
      .add("colPtrs", new ArrayType("int", false))
      .add("rowIndices", new ArrayType("int", false))
      .add("values", new ArrayType("double", false))
      .add("isTransposed", "boolean", false);
  }
}
