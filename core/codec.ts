// Plain data with typed arrays, as bytes: a 4-byte length, that much JSON, then the arrays, each on
// an 8-byte boundary. It is part of the project format, so it does not depend on V8's serialiser.
const ARRAYS = {
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Int16Array,
  Uint16Array,
  Int8Array,
  Uint8Array,
};

type Marker = { $array: keyof typeof ARRAYS; at: number; bytes: number } | { $number: string };

const aligned = (bytes: number): number => 8 * Math.ceil(bytes / 8);

export function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

export function encode(data: unknown): Uint8Array<ArrayBuffer> {
  const arrays = new Map<ArrayBufferView, number>();
  let size = 0;
  const json = JSON.stringify(data ?? null, (key, value: unknown) => {
    if (typeof value === "number" && !Number.isFinite(value)) return { $number: String(value) };
    if (ArrayBuffer.isView(value) && Object.hasOwn(ARRAYS, value.constructor.name)) {
      if (!arrays.has(value)) {
        arrays.set(value, size);
        size += aligned(value.byteLength);
      }
      return { $array: value.constructor.name, at: arrays.get(value), bytes: value.byteLength };
    }
    const isInstance =
      value instanceof Object &&
      !Array.isArray(value) &&
      Object.getPrototypeOf(value) !== Object.prototype;
    if (isInstance) throw new TypeError(`"${key}" is a ${value.constructor.name}, not plain data.`);
    return value;
  });
  const header = new TextEncoder().encode(json);
  const start = aligned(4 + header.length);
  const out = new Uint8Array(start + size);
  new DataView(out.buffer).setUint32(0, header.length, true);
  out.set(header, 4);
  for (const [array, at] of arrays) out.set(bytesOf(array), start + at);
  return out;
}

export function decode<T>(bytes: Uint8Array): T {
  const length = new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true);
  const start = bytes.byteOffset + aligned(4 + length);
  return JSON.parse(
    new TextDecoder().decode(bytes.subarray(4, 4 + length)),
    (_, value: Marker | null) => {
      if (value === null || typeof value !== "object") return value;
      if ("$number" in value) return Number(value.$number);
      if (!("$array" in value)) return value;
      const from = start + value.at;
      return new ARRAYS[value.$array](bytes.buffer.slice(from, from + value.bytes) as ArrayBuffer);
    },
  );
}
