import { AnalysisError } from "./analysis-error.js";

/** The error for something that Spark has and we lack. */
export function unsupported(feature: string, advice = ""): AnalysisError {
  return new AnalysisError(
    "UNSUPPORTED_FEATURE",
    `Tindra does not support ${feature}. ${advice}`.trimEnd(),
  );
}

/**
 * Makes PySpark members that a class lacks fail by name when they are read. They stay out of its type, so
 * TypeScript rejects them before the program runs. Each key lists names; its value is the advice for them.
 */
export function refuseMembers(
  owner: { readonly name: string; readonly prototype: object },
  members: Record<string, string>,
): void {
  for (const [names, advice] of Object.entries(members)) {
    for (const name of names.split(" ")) {
      Object.defineProperty(owner.prototype, name, {
        configurable: true,
        get() {
          throw unsupported(`\`${owner.name}.${name}\``, advice);
        },
      });
    }
  }
}
