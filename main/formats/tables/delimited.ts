// CSV and its relatives, streamed: once to learn the columns, and once for the rows.
import { createReadStream } from "node:fs";
import { basename } from "node:path";
import { once } from "node:events";
import { CsvError, parse } from "csv-parse";
import { parse as parseAll } from "csv-parse/sync";
import iconv from "iconv-lite";
import { InputError } from "../../../core/errors.ts";
import type { FeatureSource } from "../../project/layers.ts";
import { type Encoding, chosenEncoding, guessEncoding, markedEncoding } from "../encoding.ts";
import type { Reading } from "../settings.ts";
import { type TextRow, typeTable } from "./text-table.ts";

/** In order of preference when two split the file equally well: text is full of commas. */
const DELIMITERS = ["\t", ";", "|", ","];
const SAMPLE_CHARACTERS = 1 << 18;
/** Enough to find the header in. */
const FEWEST_BATCH_ROWS = 200;
const LENIENT = {
  relax_column_count: true,
  relax_quotes: true,
  record_delimiter: ["\r\n", "\n", "\r"],
  max_record_size: 1 << 24,
};

export async function readDelimited(path: string, settings: Reading): Promise<FeatureSource> {
  const file = basename(path);
  const notes: string[] = [];
  const encoding = await settleEncoding(path, settings, notes);
  let sample = "";
  for await (const text of decoded(path, encoding, file)) {
    sample += text;
    if (sample.length >= SAMPLE_CHARACTERS) break;
  }
  const declared = /^"?sep=(.)"?[\r\n]/i.exec(sample)?.[1];
  const delimiter =
    settings.delimiter?.replace(/^(tab|\\t)$/, "\t").replace(/^space$/, " ") ??
    declared ??
    likeliestDelimiter(sample);
  Object.assign(settings, {
    encoding,
    delimiter: { "\t": "tab", " ": "space" }[delimiter] ?? delimiter,
  });

  async function* rows(): AsyncGenerator<TextRow[]> {
    let batch: TextRow[] = [];
    let line = 0;
    // Records are taken as they are parsed: awaiting each from the stream costs more than parsing it.
    const collect = (record: string[]): undefined => {
      if (++line === 1 && declared) return;
      const cells = record.map((cell) => cell.trim());
      batch.push({ line, cells: delimiter === " " ? cells.filter(Boolean) : cells });
    };
    const parser = parse({ ...LENIENT, delimiter, ltrim: !/\s/.test(delimiter) }).on(
      "data",
      collect,
    );
    const ended = once(parser, "end");
    ended.catch(() => {});
    try {
      for await (const text of decoded(path, encoding, file)) {
        await new Promise<void>((resolve, reject) =>
          parser.write(text, (error) => (error ? reject(error) : resolve())),
        );
        if (batch.length < FEWEST_BATCH_ROWS) continue;
        yield batch;
        batch = [];
      }
      parser.end();
      await ended;
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      throw new InputError(
        `"${file}" cannot be read after line ${line}: ${error.message}. Mend its quotation marks, or save it again as CSV.`,
      );
    }
    yield batch;
  }
  return typeTable(
    { file, rows, decimal: delimiter === "," || delimiter === " " ? "point" : undefined, notes },
    settings,
  );
}

async function* decoded(path: string, encoding: Encoding, file: string): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encoding);
  for await (const chunk of createReadStream(path)) {
    const text = decoder.write(chunk as Buffer);
    if (text.includes("\0"))
      throw new InputError(
        `"${file}" is not a text table: it holds binary data. Save it again as CSV.`,
      );
    yield text.replace("\x1a", "");
  }
  yield decoder.end() ?? "";
}

async function settleEncoding(path: string, settings: Reading, notes: string[]): Promise<Encoding> {
  const utf8 = new TextDecoder("utf-8", { fatal: true });
  let isFirst = true;
  for await (const chunk of createReadStream(path, {
    highWaterMark: 1 << 20,
  }) as AsyncIterable<Buffer>) {
    const marked = isFirst && markedEncoding(chunk);
    if (marked) return marked;
    if (settings.encoding) return chosenEncoding(settings.encoding);
    if (chunk.includes(0)) break;
    isFirst = false;
    try {
      utf8.decode(chunk, { stream: true });
    } catch {
      return guessEncoding(basename(path), chunk, notes);
    }
  }
  return "utf-8";
}

/** The delimiter under which the most lines agree on a width of two or more. */
function likeliestDelimiter(sample: string): string {
  let best = { delimiter: ",", lines: 0 };
  for (const delimiter of DELIMITERS) {
    const records = parseAll(sample, {
      ...LENIENT,
      delimiter,
      to: 200,
      skip_empty_lines: true,
      skip_records_with_error: true,
    });
    const widths = Map.groupBy(records, (record) => record.length);
    const lines = Math.max(
      0,
      ...[...widths].map(([width, group]) => (width > 1 ? group.length : 0)),
    );
    // One heading over "41,5", "38,2", … is a single column with decimal commas.
    const isOneColumn =
      delimiter === "," &&
      records[0]?.length === 1 &&
      records.slice(1).every((record) => /^-?\d+(,\d+)?$/.test(record.join()));
    if (isOneColumn) return ";";
    if (lines > best.lines) best = { delimiter, lines };
  }
  // Columns lined up with spaces, as instruments write them: one width throughout, and numbers.
  const lines = sample
    .split(/\r?\n/)
    .slice(0, 200)
    .map((line) => line.trim().split(/ +/))
    .filter(([first]) => first && first !== "#");
  const isAligned =
    lines.length > 1 &&
    lines.slice(0, -1).every((cells) => cells.length > 1 && cells.length === lines[0].length) &&
    lines[1].some((cell) => /^-?[\d.]+$/.test(cell));
  return best.lines < lines.length / 2 && isAligned ? " " : best.delimiter;
}
