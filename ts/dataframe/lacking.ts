import { refuseMembers } from "../errors/refusal.js";

/** Refuses by name the members of PySpark's DataFrame that ours lacks. */
export function refuseLacking(
  owner: Parameters<typeof refuseMembers>[0],
): void {
  refuseMembers(owner, {
    "write writeTo mergeInto":
      "Get the rows with `collect`, `toArrow` or `for await`.",
    mapInPandas: "`mapInArrow` works on whole batches.",
    "toPandas pandas_api": "`await df.toArrow()` gives an Arrow table.",
    "writeStream withWatermark dropDuplicatesWithinWatermark":
      "It has no streaming queries.",
    "checkpoint localCheckpoint": "`cache` keeps computed rows.",
    "asTable executionInfo isLocal metadataColumn nearestByJoin observe plot repartitionById sameSemantics semanticHash zip":
      "",
  });
}
