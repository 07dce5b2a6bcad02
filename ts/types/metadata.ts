import { isPlainObject, wrongType } from "../errors/arguments.js";

/** A column's metadata: any JSON object. */
export type Metadata = Record<string, unknown>;

/** A checked copy of metadata, so that later changes to the caller's object do not reach a plan. */
export function copyMetadata(metadata: unknown): Metadata {
  try {
    if (isPlainObject(metadata)) return JSON.parse(JSON.stringify(metadata));
  } catch {
    // A cycle or a bigint; reported below.
  }
  throw wrongType("metadata", "a plain object that JSON can hold", metadata);
}
