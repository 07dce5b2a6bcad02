import { ArrayType } from "./array-type.js";
import type { DataType } from "./data-type.js";
import { StoredType } from "./linalg-types.js";
import { MapType } from "./map-type.js";
import type { StructField } from "./struct-field.js";
import { StructType } from "./struct-type.js";

/** The name in backticks, unless it is a plain identifier. */
export function quoteIfNeeded(name: string): string {
  return /^[a-z_]\w*$/i.test(name) ? name : `\`${name.replaceAll("`", "``")}\``;
}

/** A field as DDL text, with the separator between its name and its type. */
export function fieldDdl(
  { name, dataType, nullable, metadata }: StructField,
  separator: string,
): string {
  const { comment } = metadata;
  const note =
    typeof comment === "string"
      ? ` COMMENT '${comment.replace(/['\\]/g, "\\$&")}'`
      : "";
  return `${quoteIfNeeded(name)}${separator}${ddlOf(dataType)}${nullable ? "" : " NOT NULL"}${note}`;
}

/** A type as DDL text that reads back whatever its fields are called, unlike `simpleString`. */
export function ddlOf(type: DataType): string {
  if (type instanceof ArrayType) return `ARRAY<${ddlOf(type.elementType)}>`;
  if (type instanceof MapType)
    return `MAP<${ddlOf(type.keyType)}, ${ddlOf(type.valueType)}>`;
  if (type instanceof StoredType) return ddlOf(type.sqlType());
  if (type instanceof StructType)
    return `STRUCT<${type.fields.map((field) => fieldDdl(field, ": ")).join(", ")}>`;
  return type.simpleString().toUpperCase();
}
