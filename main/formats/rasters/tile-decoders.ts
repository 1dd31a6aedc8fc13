// Decoders for the TIFF codecs that this build of GDAL lacks. Each loads only when it is needed.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { inflateSync, zstdDecompressSync } from "node:zlib";
import { bytesOf } from "../../../core/codec.ts";

export interface TileFormat {
  /** Values in a pixel of one tile. */
  samples: number;
  isYCbCr: boolean;
  /** The quantisation and Huffman tables that JPEG tiles share. */
  jpegTables?: Uint8Array;
  /** How LERC's output is packed further: 0 not at all, 1 by Deflate, 2 by Zstandard. */
  lercPacking?: number;
  isLittleEndian: boolean;
}

type Decoder = (tile: Buffer, format: TileFormat) => Promise<Uint8Array> | Uint8Array;

const require = createRequire(import.meta.url);
const BOUNDED = { maxOutputLength: 2 ** 30 };
let webpReady: Promise<void> | undefined;

function fromRgba(rgba: Uint8Array | Uint8ClampedArray, samples: number): Uint8Array {
  return new Uint8Array((rgba.length / 4) * samples).map(
    (_, k) => rgba[4 * Math.floor(k / samples) + (k % samples)],
  );
}

const jpeg: Decoder = async (tile, { jpegTables, isYCbCr, samples }) => {
  if (samples !== 1 && samples !== 3) throw new Error(`JPEG tiles of ${samples} bands`);
  // The tables and the tile are each a stream, with start and end markers of two bytes.
  const stream = jpegTables ? Buffer.concat([jpegTables.subarray(0, -2), tile.subarray(2)]) : tile;
  const { decode } = require("jpeg-js") as typeof import("jpeg-js");
  return fromRgba(
    decode(stream, { useTArray: true, colorTransform: isYCbCr, tolerantDecoding: false }).data,
    samples,
  );
};

const webp: Decoder = async (tile, { samples }) => {
  const { default: decode, init } = await import("@jsquash/webp/decode.js");
  await (webpReady ??= init({
    wasmBinary: readFileSync(require.resolve("@jsquash/webp/codec/dec/webp_dec.wasm")),
  } as object));
  return fromRgba((await decode(new Uint8Array(tile).buffer)).data, samples);
};

const lerc: Decoder = async (tile, { lercPacking, samples, isLittleEndian }) => {
  const codec = await import("lerc");
  await codec.load();
  const stream =
    lercPacking === 1
      ? inflateSync(tile, BOUNDED)
      : lercPacking === 2
        ? zstdDecompressSync(tile, BOUNDED)
        : tile;
  const { pixels, mask, bandMasks, width, height } = codec.decode(new Uint8Array(stream).buffer, {
    returnInterleaved: true,
  });
  if (!isLittleEndian) throw new Error("LERC tiles in big-endian order");
  // Values come as one interleaved array, or as an array for each band. Masked floats are NaN.
  const out = new (pixels[0].constructor as Float32ArrayConstructor)(width * height * samples);
  for (let k = 0; k < out.length; k++) {
    const [pixel, band] = [Math.floor(k / samples), k % samples];
    const isKnown = (bandMasks?.[band] ?? mask)?.[pixel] !== 0;
    out[k] = !isKnown ? NaN : pixels.length > 1 ? pixels[band][pixel] : pixels[0][k];
  }
  return bytesOf(out);
};

/** By the value of the Compression tag. */
export const DECODERS: Record<number, Decoder | undefined> = {
  7: jpeg,
  34887: lerc,
  50000: (tile) => zstdDecompressSync(tile, BOUNDED),
  50001: webp,
};
