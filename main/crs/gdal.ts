import { createRequire } from "node:module";
import { basename, dirname, join, relative, resolve } from "node:path";

/** The parts of gdal3.js's Emscripten module that we call. */
export interface Gdal {
  ccall(name: string, returns: "number" | null, types: string[], values: unknown[]): number;
  ccall(name: string, returns: "string", types: string[], values: unknown[]): string;
  getValue(pointer: number, type: "i32"): number;
  UTF8ToString(pointer: number): string;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  HEAPF64: Float64Array;
  HEAPU8: Uint8Array;
  HEAPU32: Uint32Array;
  NODEFS: unknown;
  FS: {
    writeFile(path: string, data: Uint8Array | string): void;
    readFile(path: string): Uint8Array;
    mkdir(path: string): void;
    mount(type: unknown, settings: { root: string }, path: string): void;
  };
}

let loading: Promise<Gdal> | undefined;

/** GDAL and PROJ as WebAssembly. It takes half a second and 120 MB to start: for jobs only. */
export function loadGdal(): Promise<Gdal> {
  loading ??= (async () => {
    const require = createRequire(import.meta.url);
    const entry = require.resolve("gdal3.js/node.js");
    const start = require(entry) as (settings: object) => Promise<{ Module: Gdal }>;
    // gdal3.js reads its data file by a path relative to the working folder.
    const path = relative(process.cwd(), join(dirname(entry), "dist/package"));
    const ignore = (): void => {};
    return (await start({ path, logHandler: ignore, errorHandler: ignore })).Module;
  })();
  return loading;
}

/** Calls a C function that returns a number or a pointer. */
export function call(gdal: Gdal, name: string, ...values: (number | string)[]): number {
  return gdal.ccall(
    name,
    "number",
    values.map((value) => typeof value),
    values,
  );
}

/** Calls `use` with a C list of strings. */
function withList<T>(gdal: Gdal, items: string[], use: (list: number) => T): T {
  const texts = items.map((item) => Buffer.from(`${item}\0`));
  let at = 4 * (items.length + 1);
  const list = gdal._malloc(texts.reduce((sum, text) => sum + text.length, at)) >>> 0;
  for (const [index, text] of texts.entries()) {
    gdal.HEAPU32[list / 4 + index] = list + at;
    gdal.HEAPU8.set(text, list + at);
    at += text.length;
  }
  gdal.HEAPU32[list / 4 + items.length] = 0;
  try {
    return use(list);
  } finally {
    gdal._free(list);
  }
}

export function lastError(gdal: Gdal): string {
  return gdal.ccall("CPLGetLastErrorMsg", "string", [], []).replaceAll(/\/folder\d+\//g, "");
}

const mounted = new Map<string, string>();

/** The path by which GDAL can reach a file. GDAL sees only the folders of such files. */
export function expose(gdal: Gdal, file: string): string {
  const root = dirname(resolve(file));
  if (!mounted.has(root)) {
    const point = `/folder${mounted.size}`;
    gdal.FS.mkdir(point);
    gdal.FS.mount(gdal.NODEFS, { root }, point);
    mounted.set(root, point);
  }
  return `${mounted.get(root)}/${basename(file)}`;
}

const OPEN_FLAGS = { raster: 0x42, vector: 0x44 };

/** Opens a dataset with one of the named drivers, or returns 0. */
export function openFile(
  gdal: Gdal,
  kind: keyof typeof OPEN_FLAGS,
  path: string,
  drivers: string[],
): number {
  call(gdal, "CPLErrorReset");
  return withList(gdal, drivers, (list) =>
    call(gdal, "GDALOpenEx", path, OPEN_FLAGS[kind], list, 0, 0),
  );
}

export function hasFailed(gdal: Gdal): boolean {
  const FAILURE = 3;
  return call(gdal, "CPLGetLastErrorType") >= FAILURE;
}

/** gdal_translate or ogr2ogr. False if it failed; `lastError` says why. */
export function translate(
  gdal: Gdal,
  kind: keyof typeof OPEN_FLAGS,
  dataset: number,
  target: string,
  flags: string[],
): boolean {
  const tool = kind === "raster" ? "GDALTranslate" : "GDALVectorTranslate";
  call(gdal, "CPLErrorReset");
  const options = withList(gdal, flags, (list) => call(gdal, `${tool}OptionsNew`, list, 0));
  const sources = gdal._malloc(4) >>> 0;
  gdal.HEAPU32[sources / 4] = dataset;
  const result =
    options &&
    (kind === "raster"
      ? call(gdal, tool, target, dataset, options, 0)
      : call(gdal, tool, target, 0, 1, sources, options, 0));
  const succeeded = result !== 0 && !hasFailed(gdal);
  gdal._free(sources);
  call(gdal, `${tool}OptionsFree`, options);
  if (succeeded) call(gdal, "GDALClose", result);
  else if (result) {
    // Closing would clear the message.
    const message = lastError(gdal).replaceAll("%", "%%");
    call(gdal, "GDALClose", result);
    call(gdal, "CPLError", 3, 1, message, 0);
  }
  return succeeded && !hasFailed(gdal);
}

/** What gdalinfo or ogrinfo would print. */
export function describeDataset(
  gdal: Gdal,
  tool: "GDALInfo" | "GDALVectorInfo",
  dataset: number,
  flags: string[],
): string {
  const options = withList(gdal, flags, (list) => call(gdal, `${tool}OptionsNew`, list, 0));
  const text = gdal.ccall(tool, "string", ["number", "number"], [dataset, options]);
  call(gdal, `${tool}OptionsFree`, options);
  return text;
}
