import { refuseMembers } from "../errors/refusal.js";

/** Refuses by name the members of PySpark's DataFrame that ours lacks. */
export function refuseLacking(
  owner: Parameters<typeof refuseMembers>[0],
): void {
  refuseMembers(owner, {
    "write writeTo mergeInto":
      "Get the rows with `collect`, `toArrow` or `for await`.",
    "rdd foreachPartition mapInArrow mapInPandas":
      "Use column functions, or `for await (const row of df)`.",
    "toPandas pandas_api": "`await df.toArrow()` gives an Arrow table.",
    toJSON:
      'Use `df.select(F.to_json(F.struct("*")))`, or `JSON.stringify` on collected rows.',
    "writeStream withWatermark dropDuplicatesWithinWatermark":
      "It has no streaming queries.",
    "checkpoint localCheckpoint": "`cache` keeps computed rows.",
    "asTable executionInfo isLocal metadataColumn nearestByJoin observe plot repartitionById sameSemantics semanticHash zip":
      "",
  });
}
