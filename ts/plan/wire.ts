// Plans as JSON. Nothing here recurses, so neither a long chain nor a deep expression can overflow the stack.
import { unsupported } from "../errors/refusal.js";
import { SparkError } from "../errors/spark-error.js";
import { Attachment } from "./attachment.js";
import type { Callback } from "./callback.js";
import type { ClusterRequest } from "./cluster.js";
import type { Operation, Request } from "./generated/types.js";
import { Relation } from "./relation.js";

/** A Column that is used twice in each of many steps doubles in size every time. */
const MAX_LENGTH = 2 ** 26;

/** JSON with gaps for attachments, whose indices differ from one message to the next. */
interface Fragment {
  readonly parts: readonly (string | Attachment)[];
  readonly inputs: readonly Relation[];
}

/** A request, and the steps that it depends on, inputs first. */
export interface Message {
  readonly request: Request | ClusterRequest;
  readonly relations: readonly Relation[];
  /** The steps whose caches must not be used. */
  readonly uncached: ReadonlySet<Relation>;
  /** If a callback makes the request, its exchange, by which the engine knows who is waiting. */
  readonly exchange: number | undefined;
}

const fragments = new WeakMap<object, Fragment>();

/** JSON text for a scalar; an object is left for later. JSON has no NaN or infinity, so they go as strings. */
function token(value: unknown): string | object {
  switch (typeof value) {
    case "object":
      return value ?? "null";
    case "string":
      return JSON.stringify(value.replace(/\p{Surrogate}/gu, "\ufffd"));
    case "number":
      return Number.isFinite(value) ? `${value}` : `"${value}"`;
    case "boolean":
    case "bigint":
      return `${value}`;
    default:
      return "null";
  }
}

function write(root: object): Fragment {
  const parts: (string | Attachment)[] = [];
  const inputs: Relation[] = [];
  const pending: (string | object)[] = [root];
  let text = "";
  for (let item = pending.pop(); item !== undefined; item = pending.pop()) {
    if (typeof item === "string") {
      text += item;
      if (text.length > MAX_LENGTH) throw tooLarge();
    } else if (item instanceof Relation) {
      text += item.id;
      inputs.push(item);
    } else if (item instanceof Attachment) {
      parts.push(text, item);
      text = "";
    } else if (Array.isArray(item) || ArrayBuffer.isView(item)) {
      const items = item as ArrayLike<unknown>;
      text += "[";
      pending.push("]");
      for (let i = items.length - 1; i >= 0; i--) {
        pending.push(token(items[i]));
        if (i > 0) pending.push(",");
      }
    } else {
      const entries = Object.entries(item).filter(([, v]) => v !== undefined);
      text += "{";
      pending.push("}");
      for (let entry = entries.pop(); entry; entry = entries.pop()) {
        const comma = entries.length > 0 ? "," : "";
        pending.push(token(entry[1]), `${comma}${token(entry[0])}:`);
      }
    }
  }
  parts.push(text);
  return { parts, inputs };
}

function tooLarge(): SparkError {
  return new SparkError(
    "PLAN_TOO_LARGE",
    "One step of the query is over 64 MB of text. Name shared expressions with `withColumn`, and pass large data with `createDataFrame`.",
  );
}

function fragmentOf(value: Message["request"] | Operation): Fragment {
  if (typeof value === "string")
    return { parts: [JSON.stringify(value)], inputs: [] };
  let fragment = fragments.get(value);
  if (!fragment) {
    fragment = write(value);
    fragments.set(value, fragment);
  }
  return fragment;
}

/** The steps that a step mentions. */
export function inputsOf(relation: Relation): readonly Relation[] {
  return fragmentOf(relation.operation).inputs;
}

/** The steps that need a callback. While it runs, their caches may be locked and waiting for it. */
function needing(
  callback: Callback,
  relations: readonly Relation[],
): Set<Relation> {
  const found = new Set<Relation>();
  for (const relation of relations) {
    const { parts, inputs } = fragmentOf(relation.operation);
    if (
      inputs.some((input) => found.has(input)) ||
      parts.some(
        (part) => typeof part !== "string" && part.callback === callback,
      )
    )
      found.add(relation);
  }
  return found;
}

/** Finds the steps that a request depends on. The caller is the callback that makes the request, if one does. */
export function messageFor(
  request: Message["request"],
  caller?: { callback: Callback; exchange: number },
): Message {
  const found = new Set(fragmentOf(request).inputs);
  for (const relation of found) {
    for (const input of fragmentOf(relation.operation).inputs) found.add(input);
  }
  const relations = [...found].sort((a, b) => a.id - b.id);
  return {
    request,
    relations,
    uncached: caller ? needing(caller.callback, relations) : new Set(),
    exchange: caller?.exchange,
  };
}

/** The JSON that `crates/plan/src/wire.rs` reads, and the attachments that it mentions by index. */
export function encode({ request, relations, uncached }: Message): {
  json: string;
  attachments: Attachment[];
} {
  const indices = new Map<Attachment, number>();
  let json = '{"relations":[';
  const append = (part: string | Attachment) => {
    if (typeof part === "string") json += part;
    else if (part.onCluster) {
      throw unsupported(
        "`predictRow` or an embedded session with a model or a checkpoint that is on a cluster",
        "Save it to storage that both can reach, and load it with an embedded session: `PipelineModel.read().session(embedded).load(path)`.",
      );
    } else {
      if (!indices.has(part)) indices.set(part, indices.size);
      json += `{"$attachment":${indices.get(part)}}`;
    }
  };
  for (const [i, relation] of relations.entries()) {
    const { id, operation, cache } = relation;
    append(`${i > 0 ? "," : ""}{"id":${id},"operation":`);
    fragmentOf(operation).parts.forEach(append);
    append(',"cache":');
    append(cache && !uncached.has(relation) ? cache : "null");
    append("}");
  }
  append('],"request":');
  fragmentOf(request).parts.forEach(append);
  return { json: `${json}}`, attachments: [...indices.keys()] };
}

/** Reads a reply, putting an Attachment in place of each index into the handles. */
export function decode(json: string, handles: readonly object[]): unknown {
  const reply: unknown = JSON.parse(json);
  return handles.length === 0 ? reply : attach(reply, handles);
}

/** A reviver would do this, but V8 calls one slowly, and for every word of a vocabulary. */
function attach(value: unknown, handles: readonly object[]): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => attach(item, handles));
  const fields = value as Record<string, unknown>;
  const handle =
    typeof fields.$attachment === "number" && handles[fields.$attachment];
  if (handle) return new Attachment({ handle });
  for (const name of Object.keys(fields))
    fields[name] = attach(fields[name], handles);
  return fields;
}
