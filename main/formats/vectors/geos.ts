// Validity, repair and clipping, by GEOS as WebAssembly.
import type { Box } from "../../../core/spatial/polygon.ts";
import {
  type GeometryType,
  type Shape,
  decodeParts,
  encodeWkb,
} from "../../project/geometry-blob.ts";

export interface Geos {
  /** Why a polygon is invalid, if it is. */
  faultOf(shape: Shape): string | undefined;
  /** The union of its outlines less its holes. Parts with no area go. */
  repaired(shape: Shape): Shape;
  clipped(shape: Shape, type: GeometryType, box: Box): Shape;
}

const STRUCTURE_METHOD = 1;
let loading: Promise<Geos> | undefined;

export function loadGeos(): Promise<Geos> {
  return (loading ??= start());
}

async function start(): Promise<Geos> {
  const ignore = (): void => {};
  const geos = await (
    await import("geos-wasm")
  ).default({ errorHandler: ignore, noticeHandler: ignore });
  const { Module } = geos;
  const method = geos.GEOSMakeValidParams_create();
  geos.GEOSMakeValidParams_setMethod(method, STRUCTURE_METHOD);
  geos.GEOSMakeValidParams_setKeepCollapsed(method, 0);

  function withGeometry<T>(shape: Shape, type: GeometryType, use: (geometry: number) => T): T {
    const wkb = encodeWkb(shape, type);
    const pointer = Module._malloc(wkb.length);
    Module.HEAPU8.set(wkb, pointer);
    const geometry = geos.GEOSGeomFromWKB_buf(pointer, wkb.length);
    Module._free(pointer);
    if (!geometry) throw new Error("GEOS could not read a shape.");
    try {
      return use(geometry);
    } finally {
      geos.GEOSGeom_destroy(geometry);
    }
  }

  /** Takes the parts of one kind out of a result, and frees it. */
  function take(geometry: number, type: GeometryType): Shape {
    if (!geometry) throw new Error("GEOS could not work on a shape.");
    const size = Module._malloc(4);
    const pointer = geos.GEOSGeomToWKB_buf(geometry, size);
    const parts = decodeParts(Module.HEAPU8.slice(pointer, pointer + Module.getValue(size, "i32")));
    Module._free(size);
    geos.GEOSFree(pointer);
    geos.GEOSGeom_destroy(geometry);
    return type === "MULTIPOLYGON" ? parts.polygons : parts.lines;
  }

  return {
    faultOf: (shape) =>
      withGeometry(shape, "MULTIPOLYGON", (geometry) => {
        if (geos.GEOSisValid(geometry) === 1) return undefined;
        const pointer = geos.GEOSisValidReason(geometry);
        const reason = Module.UTF8ToString(pointer);
        geos.GEOSFree(pointer);
        return reason.toLowerCase().replace(/\[(.*)\]/, " at $1");
      }),
    repaired: (shape) =>
      withGeometry(shape, "MULTIPOLYGON", (geometry) =>
        take(geos.GEOSMakeValidWithParams(geometry, method), "MULTIPOLYGON"),
      ),
    clipped: (shape, type, [west, south, east, north]) =>
      withGeometry(
        [[Float64Array.of(west, south, east, south, east, north, west, north, west, south)]],
        "MULTIPOLYGON",
        (box) =>
          withGeometry(shape, type, (geometry) => take(geos.GEOSIntersection(geometry, box), type)),
      ),
  };
}
