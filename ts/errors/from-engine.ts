import type { EngineError, Origin } from "../plan/generated/types.js";
import type { Relation } from "../plan/relation.js";
import { AnalysisError } from "./analysis-error.js";
import { ParseError } from "./parse-error.js";
import { SparkError } from "./spark-error.js";

const CLASSES = {
  parse: ParseError,
  analysis: AnalysisError,
  execution: SparkError,
};

/** Characters of a long SQL line that are shown on each side of the fault. */
const CONTEXT = 60;

/** The line of SQL text with a caret under the fault. */
export function pointAt({ text, line, column }: Origin): string {
  const characters = [
    ...(text.split("\n")[line - 1] ?? "").replace(/\s/g, " "),
  ];
  const start = Math.max(0, column - 1 - CONTEXT);
  const shown = characters.slice(start, column + CONTEXT).join("");
  const lead = `  ${start > 0 ? "…" : ""}`;
  const tail = characters.length > column + CONTEXT ? "…" : "";
  const caret = "^".padStart(lead.length + column - start);
  return `SQL line ${line}, column ${column}:\n${lead}${shown.trimEnd()}${tail}\n${caret}`;
}

/** The error to throw for an engine's report. It points at the SQL text and at the line that built the step. */
export function fromEngine(
  report: EngineError,
  relations: readonly Relation[],
): SparkError {
  const lines = [report.message];
  if (report.origin) lines.push(pointAt(report.origin));
  for (const id of report.relations) {
    const site = relations.find((step) => step.id === id)?.site.describe();
    if (site === undefined) continue;
    lines.push(`    at ${site}`);
    break;
  }
  return new CLASSES[report.kind](report.condition, lines.join("\n"));
}
