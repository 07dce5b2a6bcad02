import { ArrayType } from "./array-type.js";
import type { DataType } from "./data-type.js";
import { MapType } from "./map-type.js";
import { StructType } from "./struct-type.js";

const ESCAPES: Record<string, string> = {
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
  "\f": "\\f",
  "\b": "\\b",
  "\v": "\\v",
  "\x07": "\\a",
};

/** Each child of a type, with its label and the note that follows it. */
function childrenOf(type: DataType): [string, DataType, string][] {
  if (type instanceof ArrayType) {
    return [
      ["element", type.elementType, ` (containsNull = ${type.containsNull})`],
    ];
  }
  if (type instanceof MapType) {
    return [
      ["key", type.keyType, ""],
      [
        "value",
        type.valueType,
        ` (valueContainsNull = ${type.valueContainsNull})`,
      ],
    ];
  }
  if (!(type instanceof StructType)) return [];
  return type.fields.map(({ name, dataType, nullable }) => [
    name.replace(/\p{Cc}/gu, (control) => ESCAPES[control] ?? control),
    dataType,
    ` (nullable = ${nullable})`,
  ]);
}

function branches(type: DataType, prefix: string, depth: number): string {
  if (depth <= 0) return "";
  const lines = childrenOf(type).map(([label, child, note]) => {
    const json = child.jsonValue();
    const name = typeof json === "string" ? json : child.typeName();
    return `${prefix}-- ${label}: ${name}${note}\n${branches(child, `${prefix}    |`, depth - 1)}`;
  });
  return lines.join("");
}

/** A schema as `printSchema` draws it. */
export function treeOf(schema: StructType, depth: number): string {
  return `root\n${branches(schema, " |", depth)}`;
}
