import type { Attachment } from "./attachment.js";
import { CallSite } from "./call-site.js";
import type { Operation } from "./generated/types.js";

let lastId = 0;

/** One step of a plan. Its operation never changes, and mentions only older steps. */
export class Relation {
  readonly id = ++lastId;
  readonly site = new CallSite();
  readonly operation: Operation;
  /** Set while the DataFrame is cached. */
  cache: Attachment | undefined;
  /** Why the step's SQL text or table name could not be bound. Every plan that includes the step fails with it. */
  failure: Error | undefined;

  constructor(operation: Operation) {
    this.operation = operation;
  }
}
