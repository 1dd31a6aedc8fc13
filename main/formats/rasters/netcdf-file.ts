// The variables of a NetCDF file, read by window: classic files directly, and NetCDF-4 through HDF5.
import { statSync } from "node:fs";
import { basename } from "node:path";
import { incomplete } from "../limits.ts";
import { readAt } from "../read-at.ts";

export type NumberType =
  | "Int8"
  | "Uint8"
  | "Int16"
  | "Uint16"
  | "Int32"
  | "Uint32"
  | "BigInt64"
  | "BigUint64"
  | "Float32"
  | "Float64";

export interface NetcdfVariable {
  name: string;
  dimensions: string[];
  shape: number[];
  type: NumberType;
  /** Text, or numbers. */
  attributes: Record<string, string | number[] | undefined>;
  /** A box of it, with the last dimension running fastest. */
  read(start: number[], count: number[]): Float64Array;
}

const bytesIn = (type: NumberType): number => Number(/\d+/.exec(type)![0]) / 8;
const product = (sizes: number[]): number => sizes.reduce((a, b) => a * b, 1);

/** The numeric variables. */
export async function openNetcdf(path: string): Promise<NetcdfVariable[]> {
  const magic = readAt(path, 0, 4).toString("latin1");
  if (magic.startsWith("CDF")) return openClassic(path, magic.charCodeAt(3));
  if (magic === "\x89HDF") return openHdf5(path);
  throw incomplete(basename(path), "it does not begin as a NetCDF file does");
}

/** By the format's type codes. Code 2 is text. */
const CLASSIC_TYPES: (NumberType | undefined)[] = [
  undefined,
  "Int8",
  undefined,
  "Int16",
  "Int32",
  "Float32",
  "Float64",
  "Uint8",
  "Uint16",
  "Uint32",
  "BigInt64",
  "BigUint64",
];
const LONGEST_HEADER = 1 << 24;
const padded = (bytes: number): number => 4 * Math.ceil(bytes / 4);

function numbersOf(bytes: Buffer, type: NumberType): Float64Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const get = view[`get${type}`].bind(view);
  const size = bytesIn(type);
  const out = new Float64Array(bytes.length / size);
  for (let k = 0; k < out.length; k++) out[k] = Number(get(k * size));
  return out;
}

/** Version 2 widens offsets to 64 bits, and version 5 counts too. */
function readHeader(header: Buffer, version: number) {
  let at = 4;
  const word = (): number => header.readUInt32BE((at += 4) - 4);
  const long = (): number => Number(header.readBigUInt64BE((at += 8) - 8));
  const count = version === 5 ? long : word;
  const bytes = (length: number): Buffer => {
    if (at + length > header.length) throw new RangeError("past the header");
    return header.subarray(at, (at += padded(length)) - padded(length) + length);
  };
  const repeated = <T>(item: () => T): T[] => {
    const items: T[] = [];
    for (let left = count(); left > 0; left--) items.push(item());
    return items;
  };
  /** A tag that says what the list holds, and then the list. */
  const list = <T>(item: () => T): T[] => (word(), repeated(item));
  const name = (): string => bytes(count()).toString();
  const attribute = (): [string, string | number[]] => {
    const [key, type] = [name(), CLASSIC_TYPES[word()]];
    return [
      key,
      type
        ? [...numbersOf(bytes(count() * bytesIn(type)), type)]
        : bytes(count()).toString().replaceAll("\0", ""),
    ];
  };
  const records = count();
  const dimensions = list(() => ({ name: name(), size: count() }));
  list(attribute);
  const variables = list(() => ({
    name: name(),
    own: repeated(count).map((id) => dimensions[id]),
    attributes: Object.fromEntries(list(attribute)),
    type: CLASSIC_TYPES[word()],
    begin: (count(), version === 1 ? word() : long()),
  }));
  if (variables.some(({ own }) => own.some((dimension) => !dimension)))
    throw new RangeError("no such dimension");
  return { records, variables };
}

function openClassic(path: string, version: number): NetcdfVariable[] {
  const file = basename(path);
  let header: ReturnType<typeof readHeader>;
  try {
    header = readHeader(readAt(path, 0, LONGEST_HEADER), version);
  } catch (error) {
    throw error instanceof RangeError ? incomplete(file, "in its header") : error;
  }
  // Variables along the unlimited dimension, whose size is given as 0, are interleaved record by record.
  const sized = header.variables.map((each) => ({
    ...each,
    inRecords: each.own[0]?.size === 0,
    bytes: product(each.own.map(({ size }) => size || 1)) * bytesIn(each.type ?? "Int8"),
  }));
  const interleaved = sized.filter(({ inRecords }) => inRecords);
  const recordBytes =
    interleaved.length === 1
      ? interleaved[0].bytes
      : interleaved.reduce((sum, { bytes }) => sum + padded(bytes), 0);
  const end = Math.max(
    ...sized.map(
      ({ begin, bytes, inRecords }) =>
        begin + bytes + (inRecords ? (header.records - 1) * recordBytes : 0),
    ),
  );
  if (end > statSync(path).size)
    throw incomplete(file, `it has ${statSync(path).size} of its ${end} bytes`);

  return sized.flatMap(({ name, own, attributes, type, begin, inRecords }) => {
    if (!type) return [];
    const shape = own.map(({ size }) => size || header.records);
    const strides = shape.map((_, k) =>
      k === 0 && inRecords ? recordBytes : product(shape.slice(k + 1)) * bytesIn(type),
    );
    const read = (start: number[], count: number[]): Float64Array => {
      const runs: Buffer[] = [];
      const visit = (axis: number, position: number): void => {
        const isContiguous =
          count.every((size, k) => k <= axis || size === shape[k]) && !(axis === 0 && inRecords);
        const first = position + (start[axis] ?? 0) * (strides[axis] ?? 0);
        if (isContiguous)
          runs.push(readAt(path, first, product(count.slice(axis)) * bytesIn(type)));
        else for (let k = 0; k < count[axis]; k++) visit(axis + 1, first + k * strides[axis]);
      };
      visit(0, begin);
      return numbersOf(Buffer.concat(runs), type);
    };
    return [
      { name, dimensions: own.map((dimension) => dimension.name), shape, type, attributes, read },
    ];
  });
}

async function openHdf5(path: string): Promise<NetcdfVariable[]> {
  const hdf5 = await import("h5wasm/node");
  (await hdf5.ready).activate_throwing_error_handler();
  const guarded = <T>(work: () => T): T => {
    try {
      return work();
    } catch (error) {
      throw incomplete(
        basename(path),
        /: (truncated file|[^:\n]*filter[^:\n]*)/.exec(String(error))?.[1] ?? "HDF5 cannot read it",
      );
    }
  };
  const root = guarded(() => new hdf5.File(path, "r"));
  const datasets = guarded(() =>
    root
      .keys()
      .map((key) => root.get(key))
      .filter((entity) => entity instanceof hdf5.Dataset),
  );
  return datasets.flatMap((dataset) => {
    const { type: family, size, signed, shape } = dataset.metadata;
    const [INTEGER, FLOAT] = [0, 1];
    if (family !== INTEGER && family !== FLOAT) return [];
    const type = (
      family === FLOAT
        ? `Float${8 * size}`
        : `${size === 8 ? "Big" : ""}${signed ? "Int" : "Uint"}${8 * size}`
    ) as NumberType;
    const name = basename(dataset.path);
    const attributes = Object.entries(dataset.attrs)
      .filter(([key]) => !key.endsWith("_LIST"))
      .map(([key, { json_value: value }]) => {
        const values = [value].flat();
        return [
          key,
          typeof values[0] === "string" ? values.join(" ") : values.map(Number),
        ] as const;
      });
    // A dimension with no coordinates is stored as an empty stand-in.
    if (String(dataset.attrs.NAME?.value).startsWith("This is a netCDF dimension")) return [];
    return [
      {
        name,
        dimensions: (shape ?? []).map((_, k) =>
          basename(dataset.get_attached_scales(k)[0] ?? (k === 0 ? name : "")),
        ),
        shape: shape ?? [],
        type,
        attributes: Object.fromEntries(attributes),
        read: (start, count) =>
          Float64Array.from(
            guarded(() =>
              dataset.slice(start.map((first, k) => [first, first + count[k]])),
            ) as ArrayLike<number | bigint>,
            Number,
          ),
      } satisfies NetcdfVariable,
    ];
  });
}
