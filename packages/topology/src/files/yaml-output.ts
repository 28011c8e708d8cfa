import { unicodeEscape } from "@dackf/formats";
import { type Document, Scalar, type ToStringOptions, visit } from "yaml";

/** What YAML forbids, or YAML 1.1 takes for a line break. The yaml package would write most of them as they are. */
const UNWRITABLE = /[^\P{Cc}\n]|[\p{Cs}\u2028\u2029\ufeff\ufffe\uffff]/gu;

/** A document as text that any YAML reader takes, whatever its strings hold. Collections in flow style get one line. */
export function writeYaml(document: Document, options?: ToStringOptions): string {
  visit(document, {
    Scalar(_, scalar) {
      // Only double quotes allow escapes.
      if (typeof scalar.value === "string" && scalar.value.search(UNWRITABLE) >= 0) scalar.type = Scalar.QUOTE_DOUBLE;
    },
  });
  return document
    .toString({ lineWidth: 0, flowCollectionPadding: false, doubleQuotedAsJSON: true, ...options })
    .replace(UNWRITABLE, unicodeEscape);
}
