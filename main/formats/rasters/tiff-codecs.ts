// This build of GDAL lacks some of TIFF's codecs. A file that uses one is copied with its tiles
// packed by Deflate instead, and every other tag as it was, and GDAL reads the copy.
import {
  closeSync,
  copyFileSync,
  chmodSync,
  fstatSync,
  mkdtempSync,
  openSync,
  writeSync,
} from "node:fs";
import { basename, join } from "node:path";
import { deflateSync } from "node:zlib";
import { InputError } from "../../../core/errors.ts";
import { incomplete } from "../limits.ts";
import { readAt } from "../read-at.ts";
import { DECODERS } from "./tile-decoders.ts";

const TAGS = {
  compression: 259,
  photometric: 262,
  stripOffsets: 273,
  samples: 277,
  stripBytes: 279,
  planar: 284,
  tileOffsets: 324,
  tileBytes: 325,
  jpegTables: 347,
  lerc: 50674,
};
const DEFLATE = 8;
const COLOURS = { rgb: 2, yCbCr: 6 };
const SEPARATE_PLANES = 2;
const TYPE_BYTES: Record<number, number> = { 1: 1, 3: 2, 4: 4, 7: 1, 16: 8 };
const MOST_DIRECTORIES = 64;

/** A tag's entry in a directory, and its values. */
interface Entry {
  at: number;
  values(): number[];
}

/** The path of a file that GDAL can decode: this one, or a copy in `scratch`. */
export async function decodable(path: string, scratch: string): Promise<string> {
  const head = readAt(path, 0, 16);
  if (!/^(II[*+]\0|MM\0[*+])/.test(head.toString("latin1"))) return path;
  const little = head[0] === 0x49;
  const word = head[2] + head[3] === 0x2b ? 8 : 4;
  const get = (bytes: Buffer, at: number, size: number): number =>
    size === 8
      ? Number(little ? bytes.readBigUInt64LE(at) : bytes.readBigUInt64BE(at))
      : little
        ? bytes.readUIntLE(at, size)
        : bytes.readUIntBE(at, size);
  const packed = (values: number[], size: number): Buffer =>
    Buffer.concat(
      values.map((value) => {
        if (value >= 2 ** (8 * size)) throw new RangeError("too large for a classic TIFF");
        const bytes = Buffer.from(value.toString(16).padStart(2 * size, "0"), "hex");
        return little ? bytes.reverse() : bytes;
      }),
    );

  function* directories(): Generator<Map<number, Entry>> {
    const [countBytes, entryBytes] = word === 8 ? [8, 20] : [2, 12];
    for (let at = get(head, word, word), seen = 0; at !== 0 && seen < MOST_DIRECTORIES; seen++) {
      const count = get(readAt(path, at, countBytes), 0, countBytes);
      const bytes = readAt(path, at + countBytes, count * entryBytes + word);
      const entries = new Map<number, Entry>();
      for (let k = 0; k < count * entryBytes; k += entryBytes) {
        const values = (): number[] => {
          const [size, length] = [TYPE_BYTES[get(bytes, k + 2, 2)], get(bytes, k + 4, word)];
          const data =
            size * length <= word
              ? bytes.subarray(k + 4 + word)
              : readAt(path, get(bytes, k + 4 + word, word), size * length);
          if (!(size * length <= data.length)) throw new RangeError("past the end");
          return Array.from({ length }, (_, index) => get(data, index * size, size));
        };
        entries.set(get(bytes, k, 2), { at: at + countBytes + k, values });
      }
      yield entries;
      at = get(bytes, count * entryBytes, word);
    }
  }

  const copy = join(mkdtempSync(join(scratch, "tiff-")), basename(path));
  let file: number | undefined;
  try {
    for (const entries of directories()) {
      const valuesOf = (tag: keyof typeof TAGS): number[] | undefined =>
        entries.get(TAGS[tag])?.values();
      const decode = DECODERS[valuesOf("compression")?.[0] ?? 0];
      if (!decode) continue;
      const tables = valuesOf("jpegTables");
      const format = {
        samples: valuesOf("planar")?.[0] === SEPARATE_PLANES ? 1 : (valuesOf("samples")?.[0] ?? 1),
        isYCbCr: valuesOf("photometric")?.[0] === COLOURS.yCbCr,
        jpegTables: tables && Uint8Array.from(tables),
        lercPacking: valuesOf("lerc")?.[1],
        isLittleEndian: little,
      };
      if (file === undefined) {
        copyFileSync(path, copy);
        chmodSync(copy, 0o600);
        file = openSync(copy, "r+");
      }
      const append = (bytes: Buffer): number => {
        const at = fstatSync(file!).size;
        writeSync(file!, bytes, 0, bytes.length, at);
        return at;
      };
      const rewrite = ({ at }: Entry, type: number, values: number[]): void => {
        const data = packed(values, TYPE_BYTES[type]);
        const entry = Buffer.concat(
          [
            packed([type], 2),
            packed([values.length], word),
            data.length <= word ? data : packed([append(data)], word),
          ],
          2 + 2 * word,
        );
        writeSync(file!, entry, 0, entry.length, at + 2);
      };
      const [offsets, sizes] = (
        entries.has(TAGS.tileOffsets)
          ? [TAGS.tileOffsets, TAGS.tileBytes]
          : [TAGS.stripOffsets, TAGS.stripBytes]
      ).map((tag) => entries.get(tag)!);
      const lengths = sizes.values();
      const tiles: number[][] = [];
      for (const [k, offset] of offsets.values().entries()) {
        const raw = readAt(path, offset, lengths[k]);
        if (raw.length < lengths[k]) throw new RangeError("past the end");
        const tile = raw.length > 0 && deflateSync(await decode(raw, format), { level: 1 });
        tiles.push(tile ? [append(tile), tile.length] : [0, 0]);
      }
      [offsets, sizes].forEach((entry, side) =>
        rewrite(
          entry,
          word === 8 ? 16 : 4,
          tiles.map((tile) => tile[side]),
        ),
      );
      rewrite(entries.get(TAGS.compression)!, 3, [DEFLATE]);
      if (format.isYCbCr) rewrite(entries.get(TAGS.photometric)!, 3, [COLOURS.rgb]);
    }
    return file === undefined ? path : copy;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall) throw error;
    if (error instanceof RangeError)
      throw incomplete(basename(path), "in its tiles or their index");
    throw new InputError(
      `"${basename(path)}" cannot be decoded (${(error as Error).message}). Get a complete copy of it, or save it again with Deflate compression.`,
    );
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
