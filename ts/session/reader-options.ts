// The options that PySpark's readers take by position, in its order. The engine knows what they mean.
import type { StructType } from "../types/struct-type.js";
import type { OptionValue } from "../values/options.js";

/** A reader's options by name. The listed names are offered by editors; Spark's others may be given too. */
export type ReaderOptions<Name extends string> = {
  readonly [Key in Name | (string & {})]?: OptionValue | StructType;
};

const LISTING = [
  "pathGlobFilter",
  "recursiveFileLookup",
  "modifiedBefore",
  "modifiedAfter",
] as const;

/** Those of `read.csv`. */
export const CSV_OPTIONS = [
  "schema",
  "sep",
  "encoding",
  "quote",
  "escape",
  "comment",
  "header",
  "inferSchema",
  "ignoreLeadingWhiteSpace",
  "ignoreTrailingWhiteSpace",
  "nullValue",
  "nanValue",
  "positiveInf",
  "negativeInf",
  "dateFormat",
  "timestampFormat",
  "maxColumns",
  "maxCharsPerColumn",
  "maxMalformedLogPerPartition",
  "mode",
  "columnNameOfCorruptRecord",
  "multiLine",
  "charToEscapeQuoteEscaping",
  "samplingRatio",
  "enforceSchema",
  "emptyValue",
  "locale",
  "lineSep",
  ...LISTING,
  "unescapedQuoteHandling",
] as const;

/** Those of `read.json`. */
export const JSON_OPTIONS = [
  "schema",
  "primitivesAsString",
  "prefersDecimal",
  "allowComments",
  "allowUnquotedFieldNames",
  "allowSingleQuotes",
  "allowNumericLeadingZero",
  "allowBackslashEscapingAnyCharacter",
  "mode",
  "columnNameOfCorruptRecord",
  "dateFormat",
  "timestampFormat",
  "multiLine",
  "allowUnquotedControlChars",
  "lineSep",
  "samplingRatio",
  "dropFieldIfAllNull",
  "encoding",
  "locale",
  ...LISTING,
  "allowNonNumericNumbers",
] as const;

/** Those of `read.text`. */
export const TEXT_OPTIONS = ["wholetext", "lineSep", ...LISTING] as const;
