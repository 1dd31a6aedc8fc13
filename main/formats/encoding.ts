import { isUtf8 } from "node:buffer";
import chardet from "chardet";
import iconv from "iconv-lite";
import { InputError } from "../../core/errors.ts";

export type Encoding = Parameters<typeof iconv.getDecoder>[0];

/** iconv's name for an encoding as a person or a .cpg file writes it, if it is known. */
export function knownEncoding(written: string): Encoding | undefined {
  const name = written
    .trim()
    .replace(/^(ansi|oem)\s*/i, "")
    .replace(/^65001$/, "utf-8")
    .replace(/^8859-?(\d+)$/, "iso-8859-$1");
  return iconv.encodingExists(name) ? name : undefined;
}

export function chosenEncoding(written: string): Encoding {
  const encoding = knownEncoding(written);
  if (encoding) return encoding;
  throw new InputError(
    `"${written}" is not a known encoding. Try utf-8, windows-1252 or shift_jis.`,
  );
}

/** What a byte-order mark, or the zero bytes of wide text, declare. */
export function markedEncoding(start: Buffer): Encoding | undefined {
  const hex = start.toString("hex", 0, 4);
  if (hex.startsWith("efbbbf")) return "utf-8";
  if (hex === "fffe0000") return "utf-32le";
  if (hex === "0000feff") return "utf-32be";
  if (hex.startsWith("fffe") || /^(?!00)..00(?!00)..00$/.test(hex)) return "utf-16le";
  if (hex.startsWith("feff") || /^00(?!00)..00(?!00)..$/.test(hex)) return "utf-16be";
  return undefined;
}

/** Other encodings are all but never valid UTF-8 by chance, so that outranks a wrong label. */
export function isEvidentlyUtf8(text: Buffer): boolean {
  return isUtf8(text) && text.some((byte) => byte > 127);
}

/**
 * The likeliest encoding of unlabelled text that is not UTF-8. It is a guess, so it leaves a note
 * with a sample; when there is too little to go on, it asks.
 */
export function guessEncoding(file: string, text: Buffer, notes: string[]): Encoding {
  const runs = text.toString("latin1").match(/[\x80-\xff]+/g) ?? [];
  const inUtf8 = runs.filter((run) => isUtf8(Buffer.from(run, "latin1"))).length;
  if (inUtf8 >= 2 && inUtf8 >= runs.length / 2) {
    const near = /[^,;\t\n]{0,15}\ufffd[^,;\t\n]{0,15}/.exec(text.toString("utf8"))?.[0].trim();
    throw new InputError(
      `"${file}" mixes UTF-8 with another encoding, at "${near}". Retype that text, or accept its loss (--encoding utf-8).`,
    );
  }
  const accentsOnly = runs.filter((run) => run.length > 2).length <= runs.length / 10;
  const [best] = chardet.analyse(text);
  const isSure = best !== undefined && best.confidence >= 40 && !/^(utf|ascii)/i.test(best.name);
  const isEastern = isSure && /1250|8859-2/.test(best.name) && runs.length >= 20;
  const guess = isEastern
    ? "windows-1250"
    : accentsOnly
      ? "windows-1252"
      : isSure
        ? knownEncoding(best.name)
        : undefined;
  if (!guess) {
    throw new InputError(
      `"${file}" does not say how its text is encoded, and it is not UTF-8. Name its encoding (--encoding), such as windows-1251, gbk or shift_jis.`,
    );
  }
  const sample = /[\w ]{0,12}\P{ASCII}[\p{L} ]{0,12}/u.exec(iconv.decode(text, guess))?.[0].trim();
  notes.push(
    `The text was read as ${guess}, which gives "${sample}". If that looks wrong, name the encoding (--encoding).`,
  );
  return guess;
}
