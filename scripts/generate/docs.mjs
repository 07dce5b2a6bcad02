import { parseSignature } from "./signature.mjs";

const code = (names) => names.map((name) => `\`${name}\``).join(", ");
const cell = (text) => text.replaceAll("|", "\\|");

function table([family, functions]) {
  const rows = functions
    .filter(
      ({ kind, names }) => kind !== "operator" && !names[0].startsWith("$"),
    )
    .sort((a, b) => a.names[0].localeCompare(b.names[0], "en"))
    .map(({ names, api, doc }) => {
      const exported = api.map((notation) => parseSignature(notation).name);
      return `| ${code(names)} | ${code(exported)} | ${cell(doc)} |`;
    });
  if (rows.length === 0) return [];
  const title = family[0].toUpperCase() + family.slice(1);
  return [
    `### ${title} functions`,
    "",
    "| SQL | `tindra/functions` | What it does |",
    "| --- | --- | --- |",
    ...rows,
    "",
  ];
}

/** The page with the current list of functions between its markers. */
export function withFunctionList(page, { families, refused }) {
  const lines = [
    ...families.flatMap(table),
    "### Refused functions",
    "",
    "| Feature | Functions |",
    "| --- | --- |",
    ...refused.map(
      ([feature, names]) => `| ${cell(feature)} | ${code(names)} |`,
    ),
  ];
  const list = `<!-- functions -->\n\n${lines.join("\n")}\n\n<!-- /functions -->`;
  return page.replace(/<!-- functions -->.*<!-- \/functions -->/s, () => list);
}
