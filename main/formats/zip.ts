// Zip archives, unpacked entry by entry. Sizes and checksums are enforced, so damage is never read.
import { createReadStream, createWriteStream, mkdirSync, mkdtempSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { crc32, createInflateRaw } from "node:zlib";
import { InputError } from "../../core/errors.ts";
import { checkLimit, incomplete } from "./limits.ts";
import { readAt } from "./read-at.ts";

export interface Entry {
  name: string;
  size: number;
  chunks(): AsyncGenerator<Buffer>;
}

/** Stands for a number that is in a Zip64 record instead. */
const ELSEWHERE = 0xffffffff;
const LONGEST_TAIL = 65535 + 22 + 20;
const STORED = 0;
const DEFLATED = 8;

/** The files in an archive, less the clutter that macOS adds. */
export function listZip(path: string): Entry[] {
  const file = basename(path);
  try {
    const entries = readDirectory(path).filter(
      ({ name }) => !/\/$|(^|\/)(__MACOSX\/|\._|\.DS_Store)/.test(name),
    );
    checkLimit(
      file,
      "bytes when unpacked",
      entries.reduce((sum, entry) => sum + entry.size, 0),
    );
    return entries;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new InputError(
      `"${file}" is not a readable zip archive: it is cut short, or another kind of file. Get a complete copy of it.`,
    );
  }
}

function readDirectory(path: string): Entry[] {
  const tail = readAt(path, -LONGEST_TAIL, LONGEST_TAIL);
  const end = tail.lastIndexOf("PK\x05\x06", undefined, "latin1");
  if (end < 0) throw new RangeError("no directory");
  let [count, bytes, start] = [
    tail.readUInt16LE(end + 10),
    tail.readUInt32LE(end + 12),
    tail.readUInt32LE(end + 16),
  ];
  if (end >= 20 && tail.toString("latin1", end - 20, end - 16) === "PK\x06\x07") {
    const record = readAt(path, Number(tail.readBigUInt64LE(end - 12)), 56);
    [count, bytes, start] = [32, 40, 48].map((at) => Number(record.readBigUInt64LE(at)));
  }
  checkLimit(basename(path), "files in an archive", count);
  const directory = readAt(path, start, bytes);
  let at = 0;
  return Array.from({ length: count }, () => {
    const record = directory.subarray(at);
    if (record.toString("latin1", 0, 4) !== "PK\x01\x02") throw new RangeError("not an entry");
    const [nameBytes, extraBytes, commentBytes] = [28, 30, 32].map((offset) =>
      record.readUInt16LE(offset),
    );
    at += 46 + nameBytes + extraBytes + commentBytes;
    let wide = 46 + nameBytes;
    while (wide < 46 + nameBytes + extraBytes && record.readUInt16LE(wide) !== 1)
      wide += 4 + record.readUInt16LE(wide + 2);
    const [size, packed, header] = [24, 20, 42]
      .map((offset) => record.readUInt32LE(offset))
      .map((value) =>
        value === ELSEWHERE ? Number(record.readBigUInt64LE((wide += 8) - 4)) : value,
      );
    const name = record.toString("utf8", 46, 46 + nameBytes).replaceAll("\\", "/");
    const stored = {
      name,
      size,
      packed,
      header,
      isLocked: (record[8] & 1) === 1,
      method: record.readUInt16LE(10),
      checksum: record.readUInt32LE(16),
    };
    return { name, size, chunks: () => inflate(path, stored) };
  });
}

async function* inflate(
  path: string,
  {
    name,
    size,
    packed,
    header,
    isLocked,
    method,
    checksum,
  }: { name: string; isLocked: boolean } & Record<
    "size" | "packed" | "header" | "method" | "checksum",
    number
  >,
): AsyncGenerator<Buffer> {
  const file = basename(path);
  if (isLocked || (method !== STORED && method !== DEFLATED)) {
    throw new InputError(
      `"${file}" ${isLocked ? "has a password" : "is packed by an unusual method"}. Unpack it yourself, and import what is inside.`,
    );
  }
  if (size === 0) return;
  let seen = 0;
  let sum = 0;
  try {
    const local = readAt(path, header, 30);
    const start = header + 30 + local.readUInt16LE(26) + local.readUInt16LE(28);
    const raw = createReadStream(path, { start, end: start + packed - 1 });
    for await (const chunk of (method === STORED
      ? raw
      : raw.compose(createInflateRaw({ chunkSize: 1 << 16 }))) as AsyncIterable<Buffer>) {
      if ((seen += chunk.length) > size) break;
      sum = crc32(chunk, sum);
      yield chunk;
    }
  } catch {
    seen = NaN;
  }
  if (seen !== size || sum !== checksum) throw incomplete(file, `at "${name}"`);
}

/** Unpacks entries into a new folder under `scratch`, and nowhere else. */
export async function unpack(file: string, entries: Entry[], scratch: string): Promise<string> {
  const folder = mkdtempSync(join(scratch, "zip-"));
  for (const { name, chunks } of entries) {
    if (/^\/|:|\0|(^|\/)\.\.(\/|$)/.test(name))
      throw new InputError(
        `"${file}" names a path outside itself ("${name}"), so it was not unpacked.`,
      );
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    await pipeline(chunks(), createWriteStream(join(folder, name)));
  }
  return folder;
}
