// The text of the modules behind `tindra/functions`.
import { parseSignature } from "./signature.mjs";

/** The TypeScript type of each kind of parameter. `ts/functions/arguments.ts` has a converter of the same name. */
const TYPES = {
  column: "ColumnOrName",
  number: "ColumnOrName | number | bigint",
  double: "ColumnOrName | number",
  text: "Column | string",
  value: "ColumnOrLiteral",
  flag: "Column | boolean",
  options: "Column | Options",
  type: "Column | DataType | string",
  values: "ColumnOrName | number | readonly number[]",
  lambda1: "(x: Column) => Column",
  lambda2: "(x: Column, y: Column) => Column",
  lambda3: "(x: Column, y: Column, z: Column) => Column",
  lambda12: "(x: Column, i: Column) => Column",
};

/** Each import, with a pattern that finds its uses. */
const IMPORTS = [
  [/\bColumn\b/, 'import type { Column } from "../../column/column.js";'],
  [
    /\bColumnOrName\b/,
    'import type { ColumnOrName } from "../../column/expressions.js";',
  ],
  [
    /\bColumnOrLiteral\b/,
    'import type { ColumnOrLiteral } from "../../column/literal.js";',
  ],
  [/\bSpread</, 'import type { Spread } from "../../errors/arguments.js";'],
  [/\bunsupported\(/, 'import { unsupported } from "../../errors/refusal.js";'],
  [/\bDataType\b/, 'import type { DataType } from "../../types/data-type.js";'],
  [/\| Options\b/, 'import type { Options } from "../../values/options.js";'],
  [/\bpass\./, 'import * as pass from "../arguments.js";'],
  [/\binvoke\(/, 'import { invoke } from "../invoke.js";'],
];

/** Words that cannot name a function or a parameter, or that would hide a global. */
const RESERVED = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum escape eval export
  extends false finally for function if implements import in instanceof interface let new null package private
  protected public return static super switch this throw true try typeof var void while with yield`.split(
    /\s+/,
  ),
);

/** Refused functions that Spark has in SQL alone, so that PySpark has no export to match. */
const SQL_ONLY = new Set(
  `approx_top_k approx_top_k_accumulate approx_top_k_combine approx_top_k_estimate collations from_avro from_protobuf
  localtime measure python_worker_logs schema_of_avro sql_keywords time to_avro to_protobuf variant_explode
  variant_explode_outer`.split(/\s+/),
);

const identifier = (name) => (RESERVED.has(name) ? `${name}_` : name);
const quote = JSON.stringify;

function declare(
  { name, kind, rest, optional, fallback },
  position,
  parameters,
) {
  const type = TYPES[kind];
  if (!type)
    throw new Error(
      `The parameter \`${name}\` has the unknown kind \`${kind}\`.`,
    );
  if (rest) return `...${identifier(name)}: Spread<${type}>`;
  const required = (later) =>
    !later.optional && !later.rest && later.fallback === undefined;
  if (optional && parameters.slice(position).some(required))
    return `${identifier(name)}: ${type} | null | undefined`;
  if (optional) return `${identifier(name)}?: ${type}`;
  return `${identifier(name)}: ${type}${fallback === undefined ? "" : ` = ${fallback}`}`;
}

function convert({ parameter, constant }) {
  if (!parameter) return `pass.constant(${constant})`;
  const { name, kind, rest, optional, fallback } = parameter;
  const given = `${quote(name)}, ${identifier(name)}`;
  if (rest) return `...pass.each(pass.${kind}, ${given})`;
  if (optional && name === "seed") return `pass.seed(${given})`;
  const standIn = fallback === undefined ? "" : `, pass.constant(${fallback})`;
  return optional
    ? `pass.optional(pass.${kind}, ${given}${standIn})`
    : `pass.${kind}(${given})`;
}

function exported(name, doc, definition) {
  const comment = `/** ${doc.replaceAll("*/", "*\\/")} */`;
  if (!RESERVED.has(name))
    return `${comment}\nexport function ${name}${definition}\n`;
  return `${comment}\nfunction ${identifier(name)}${definition}\n\nexport { ${identifier(name)} as ${name} };\n`;
}

function working({ name, parameters, target, distinct, sent }, doc) {
  const call = `invoke(${quote(target)}, [${sent.map(convert).join(", ")}]${distinct ? ", { distinct: true }" : ""})`;
  return exported(
    name,
    doc,
    `(${parameters.map(declare).join(", ")}): Column { return ${call}; }`,
  );
}

function refusing(name, feature) {
  const body = `throw unsupported(${quote(`the function \`${name}\` (${feature})`)});`;
  return exported(
    name,
    `Not supported (${feature}): calling it throws.`,
    `(..._: never[]): never { ${body} }`,
  );
}

function module(definitions) {
  const body = definitions.join("\n");
  const code = body.replace(/^\/\*\*.*$/gm, "");
  const imports = IMPORTS.filter(([use]) => use.test(code)).map(
    ([, line]) => line,
  );
  return `\n${imports.join("\n")}\n\n${body}`;
}

/** Each module's name and text: one for each family, one for refused functions, and an index. */
export function functionModules({ families, refused }) {
  const modules = new Map();
  const names = new Set();
  for (const [family, functions] of families) {
    const definitions = functions.flatMap(({ api, doc }) =>
      api.map(parseSignature).map((signature) => {
        if (names.has(signature.name))
          throw new Error(`\`${signature.name}\` is exported twice.`);
        names.add(signature.name);
        return working(signature, doc);
      }),
    );
    if (definitions.length > 0)
      modules.set(family.replace(/\W+/g, "-"), module(definitions));
  }
  const refusals = refused.flatMap(([feature, lacking]) =>
    lacking
      .filter((name) => !names.has(name) && !SQL_ONLY.has(name))
      .map((name) => refusing(name, feature)),
  );
  if (refusals.length > 0) modules.set("refused", module(refusals));
  const index = [...modules.keys()].map(
    (name) => `export * from "./${name}.js";\n`,
  );
  return modules.set("index", `\n${index.join("")}`);
}
