// The text inside `Column<'…'>`, as Spark prints an expression that is not yet resolved.
import type {
  Expression,
  FrameBound,
  Literal,
  SortOrder,
  WindowSpec,
} from "../plan/generated/types.js";
import { fromWire } from "../types/convert.js";

/** Deeper parts print as an ellipsis, so that a huge expression neither floods a log nor overflows the stack. */
const MAX_NODES = 500;

function literalText(value: Literal): string {
  if (value === "null") return "NULL";
  if ("string" in value) return `'${value.string}'`;
  if ("binary" in value)
    return `X'${Buffer.from(value.binary).toString("hex").toUpperCase()}'`;
  if (!("typed" in value)) return String(Object.values(value)[0]);
  const { text, dataType } = value.typed;
  return dataType.kind === "timestamp" ? `TIMESTAMP '${text}'` : text;
}

function dotted(parts: readonly string[]): string {
  return parts
    .map((part) =>
      /[.`]/.test(part) ? `\`${part.replaceAll("`", "``")}\`` : part,
    )
    .join(".");
}

class Renderer {
  #left = MAX_NODES;

  text(node: Expression): string {
    if (this.#left-- <= 0) return "…";
    if ("literal" in node) return literalText(node.literal);
    if ("column" in node) return dotted(node.column.name);
    if ("star" in node) return dotted([...node.star.target, "*"]);
    if ("sql" in node) return node.sql;
    if ("regex" in node) return `\`${node.regex.pattern}\``;
    if ("sort" in node) return this.#order(node.sort);
    if ("outer" in node) return `outer(${this.text(node.outer)})`;
    if ("call" in node) {
      const { name, distinct, arguments: operands } = node.call;
      if (name === "when") return this.#branches(operands);
      return `${name}(${distinct ? "DISTINCT " : ""}${this.#list(operands)})`;
    }
    if ("alias" in node) {
      const { child, names } = node.alias;
      return `${this.text(child)} AS ${names.length === 1 ? names[0] : `(${names.join(", ")})`}`;
    }
    if ("cast" in node) {
      const { child, to, orNull } = node.cast;
      const type = typeof to === "string" ? to : fromWire(to).simpleString();
      return `${orNull ? "TRY_" : ""}CAST(${this.text(child)} AS ${type.toUpperCase()})`;
    }
    if ("extract" in node)
      return `${this.text(node.extract.child)}[${this.text(node.extract.key)}]`;
    if ("updateField" in node) {
      const { child, path, value } = node.updateField;
      const field = `${this.text(child)}, ${dotted(path)}`;
      return value
        ? `update_field(${field}, ${this.text(value)})`
        : `drop_field(${field})`;
    }
    if ("window" in node)
      return `${this.text(node.window.function)} OVER (${this.#window(node.window.window)})`;
    if ("lambda" in node) {
      const { parameters, body } = node.lambda;
      return `${parameters.length === 1 ? parameters[0] : `(${parameters.join(", ")})`} -> ${this.text(body)}`;
    }
    return `${Object.keys(node)[0]}(…)`;
  }

  #list(nodes: readonly Expression[]): string {
    return nodes
      .slice(0, MAX_NODES + 1)
      .map((node) => this.text(node))
      .join(", ");
  }

  #branches(nodes: readonly Expression[]): string {
    const keyword = (i: number) =>
      i % 2 === 1 ? "THEN" : i === nodes.length - 1 ? "ELSE" : "WHEN";
    return `CASE ${nodes.map((node, i) => `${keyword(i)} ${this.text(node)}`).join(" ")} END`;
  }

  #order({ child, ascending, nullsFirst }: SortOrder): string {
    return `${this.text(child)} ${ascending ? "ASC" : "DESC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`;
  }

  #bound(bound: FrameBound, side: string): string {
    if (bound === "unbounded") return `UNBOUNDED ${side}`;
    if (bound === "currentRow") return "CURRENT ROW";
    return "preceding" in bound
      ? `-${this.text(bound.preceding)}`
      : this.text(bound.following);
  }

  #window({ partitionBy, orderBy, frame }: WindowSpec): string {
    const clauses = [
      partitionBy.length > 0 && `PARTITION BY ${this.#list(partitionBy)}`,
      orderBy.length > 0 &&
        `ORDER BY ${orderBy.map((key) => this.#order(key)).join(", ")}`,
      frame &&
        `${frame.rows ? "ROWS" : "RANGE"} BETWEEN ${this.#bound(frame.lower, "PRECEDING")} AND ${this.#bound(frame.upper, "FOLLOWING")}`,
    ];
    return clauses.filter(Boolean).join(" ");
  }
}

/** An expression as text for people to read. */
export function render(expression: Expression): string {
  return new Renderer().text(expression);
}
