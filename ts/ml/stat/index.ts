export { ChiSquareTest } from "./chi-square-test.js";
export { Correlation } from "./correlation.js";
export { Summarizer, SummaryBuilder } from "./summarizer.js";
