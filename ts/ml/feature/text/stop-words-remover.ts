import { transformer } from "../../stage/declare.js";
import * as shared from "../../stage/shared.js";
import * as p from "../../stage/spec.js";
import { STOP_WORDS } from "./stop-words.js";

type Language = keyof typeof STOP_WORDS;

const language = p.choice("", Object.keys(STOP_WORDS) as Language[]);

/** Drops the commonest words of a language from arrays of tokens. */
export class StopWordsRemover extends transformer("feature.StopWordsRemover", {
  ...shared.oneOrMoreColumns,
  stopWords: p.texts("The words to drop.", {
    default: Object.freeze(STOP_WORDS.english.split(" ")),
  }),
  caseSensitive: p.flag("Whether a word must match in letter case too.", {
    default: false,
  }),
  locale: p.text(
    "Whose rules of letter case apply, unless `caseSensitive` is set.",
    {
      default: "en_US",
      rule: [
        'a locale such as "en_US" or "tr"',
        (name) => /^([a-z]{2,3}(_[\w#-]+)?)?$/.test(name),
      ],
    },
  ),
}) {
  /** A language's stop words. */
  static loadDefaultStopWords(name: Language): string[] {
    return STOP_WORDS[language.check("language", name)].split(" ");
  }
}
