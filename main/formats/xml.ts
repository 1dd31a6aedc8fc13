import iconv from "iconv-lite";
import { SaxesParser } from "saxes";
import { InputError } from "../../core/errors.ts";
import { knownEncoding, markedEncoding } from "./encoding.ts";
import { incomplete } from "./limits.ts";

export interface Element {
  /** With no namespace prefix, as are the attributes' names. */
  name: string;
  attributes: Record<string, string>;
  /** Its own text. It is complete when the element closes. */
  text: string;
  parent?: Element;
}

const local = (name: string): string => name.slice(name.indexOf(":") + 1);

/** Streams a document, calling `close` as each element ends. No entity or reference is followed. */
export async function walkXml(
  file: string,
  chunks: AsyncIterable<Buffer>,
  close: (element: Element) => void,
): Promise<void> {
  const parser = new SaxesParser();
  let current: Element | undefined;
  const addText = (text: string): void => void (current && (current.text += text));
  parser.on("opentag", ({ name, attributes }) => {
    for (const key in attributes) if (key.includes(":")) attributes[local(key)] ??= attributes[key];
    current = { name: local(name), attributes, text: "", parent: current };
  });
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("closetag", () => {
    close(current!);
    current = current!.parent;
  });
  parser.on("error", (error) => {
    throw incomplete(file, `XML at line ${error.message}`);
  });
  let decoder: ReturnType<typeof iconv.getDecoder> | undefined;
  for await (const chunk of chunks) {
    if (!decoder) {
      const declared = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(
        chunk.toString("latin1", 0, 200),
      )?.[1];
      const encoding = markedEncoding(chunk) ?? knownEncoding(declared ?? "utf-8");
      if (!encoding)
        throw new InputError(
          `"${file}" is in ${declared}, which Moraine does not know. Save it as UTF-8.`,
        );
      decoder = iconv.getDecoder(encoding);
    }
    const text = decoder.write(chunk);
    const broken = /[^<>]{0,15}\ufffd[^<>]{0,15}/.exec(
      text.includes("\ufffd") && !chunk.includes("\ufffd") ? text : "",
    );
    if (broken)
      throw new InputError(
        `"${file}" is not all in the encoding that it declares, at "${broken[0]}". Retype that text, and save it as UTF-8.`,
      );
    parser.write(text);
  }
  parser.close();
}
