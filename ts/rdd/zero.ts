import { types } from "node:util";
import { StatCounter } from "./stat-counter.js";

/** A deep copy that keeps classes. Each partition or key starts from its own zero value, so a function may change it. */
export function copyOf<T>(value: T, copies = new Map<unknown, unknown>()): T {
  if (typeof value !== "object" || value === null) return value;
  if (copies.has(value)) return copies.get(value) as T;
  if (value instanceof StatCounter) return value.copy() as T;
  if (types.isTypedArray(value))
    return Uint8Array.prototype.slice.call(value) as T;
  if (types.isDate(value)) return new Date(value) as T;
  const copy = emptyLike(value);
  copies.set(value, copy);
  if (types.isMap(value))
    for (const [key, item] of value) copy.set(key, copyOf(item, copies));
  if (types.isSet(value)) for (const item of value) copy.add(item);
  for (const key of Reflect.ownKeys(value)) {
    const property = Object.getOwnPropertyDescriptor(
      value,
      key,
    ) as PropertyDescriptor;
    if ("value" in property) property.value = copyOf(property.value, copies);
    Object.defineProperty(copy, key, property);
  }
  return copy as T;
}

function emptyLike(value: object): Map<unknown, unknown> & Set<unknown> {
  const empty = Array.isArray(value)
    ? []
    : types.isMap(value)
      ? new Map()
      : types.isSet(value)
        ? new Set()
        : {};
  return Object.setPrototypeOf(empty, Object.getPrototypeOf(value));
}
