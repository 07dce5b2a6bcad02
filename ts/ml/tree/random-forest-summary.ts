import {
  ClassificationSummary,
  type Curves,
  extended,
  type TrainingHistory,
} from "../classification/summary.js";

/** A random forest's results on one DataFrame. */
export class RandomForestClassificationSummary extends ClassificationSummary {}

/** A random forest's results on its training data. */
export class RandomForestClassificationTrainingSummary extends extended(
  RandomForestClassificationSummary,
)<TrainingHistory>() {}

/** A two-class random forest's results on one DataFrame. */
export class BinaryRandomForestClassificationSummary extends extended(
  RandomForestClassificationSummary,
)<Curves>() {}

/** A two-class random forest's results on its training data. */
export class BinaryRandomForestClassificationTrainingSummary extends extended(
  BinaryRandomForestClassificationSummary,
)<TrainingHistory>() {}
