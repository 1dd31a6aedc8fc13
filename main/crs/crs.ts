import { InputError } from "../../core/errors.ts";
import { EARTH_RADIUS_KM } from "../../core/spatial/sites.ts";
import { type Gdal, call, describeDataset, loadGdal } from "./gdal.ts";

export interface Crs {
  /** "EPSG:27700", "local", "local-km", or the name of a system that has no code. */
  id: string;
  /** "local" is a plane with no place on Earth: a site's own grid, or a map of another body. */
  kind: "geographic" | "projected" | "local";
  /** WKT 1. */
  wkt: string;
  /** Metres in a unit of x and y; for a geographic system, degrees in a unit. */
  unit: number;
}

export const WGS84: Crs = {
  id: "EPSG:4326",
  kind: "geographic",
  unit: 1,
  wkt:
    'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563,' +
    'AUTHORITY["EPSG","7030"]],AUTHORITY["EPSG","6326"]],PRIMEM["Greenwich",0,' +
    'AUTHORITY["EPSG","8901"]],UNIT["degree",0.0174532925199433,AUTHORITY["EPSG","9122"]],' +
    'AXIS["Latitude",NORTH],AXIS["Longitude",EAST],AUTHORITY["EPSG","4326"]]',
};

function localPlane(id: string, unitName: string, unit: number): Crs {
  const wkt = `LOCAL_CS["Local plane",UNIT["${unitName}",${unit}],AXIS["Easting",EAST],AXIS["Northing",NORTH]]`;
  return { id, kind: "local", wkt, unit };
}

export const LOCAL = localPlane("local", "metre", 1);
export const LOCAL_KM = localPlane("local-km", "kilometre", 1000);

export const CRS_REMEDY =
  'Give its coordinate system (--crs): EPSG:n, or "local" or "local-km" for a plane.';

export function epsgCode(crs: Crs): number | undefined {
  return crs.id.startsWith("EPSG:") ? Number(crs.id.slice(5)) : undefined;
}

/** From "EPSG:n", "local", "local-km" or WKT, Esri's dialect included. */
export async function parseCrs(text: string): Promise<Crs> {
  const given = text.trim().replace(/^(?:epsg:?\s*)?(\d+)$/i, "EPSG:$1");
  const builtIn = [WGS84, LOCAL, LOCAL_KM].find(
    (crs) => crs.id.toLowerCase() === given.toLowerCase(),
  );
  if (builtIn) return builtIn;
  if (/^GEOGCS\["(GCS_WGS_1984|WGS 84)".*"Greenwich".*UNIT\["degree"/is.test(given)) return WGS84;

  // Only codes and WKT reach GDAL, which would read anything else as a file name or an address.
  const isWkt = /^[A-Z_]+(CS|CRS)\s*\[/i.test(given);
  let wkt: string | undefined;
  if (isWkt || /^EPSG:\d+$/.test(given)) {
    const gdal = await loadGdal();
    wkt = toWkt(gdal, (isWkt && identify(gdal, given)) || given);
  }
  if (!wkt)
    throw new InputError(
      `"${given.slice(0, 60)}" is not a coordinate system that Moraine knows. ${CRS_REMEDY}`,
    );
  return describe(wkt);
}

const EARTH_METRES = 1000 * EARTH_RADIUS_KM;

function describe(full: string): Crs {
  // Heights are not used, so a compound system counts as its horizontal part.
  const wkt = /^COMPD_CS\["[^"]*",(.*),VERT_CS\[/s.exec(full)?.[1] ?? full;
  const unit = Number([...wkt.matchAll(/UNIT\["[^"]*",([^,\]]+)/g)].at(-1)?.[1] ?? 1);
  if (wkt.startsWith("LOCAL_CS"))
    return (
      [LOCAL, LOCAL_KM].find((crs) => crs.unit === unit) ?? {
        id: `local (${unit} m)`,
        kind: "local",
        wkt,
        unit,
      }
    );
  const code = /AUTHORITY\["EPSG","(\d+)"\]\]$/.exec(wkt)?.[1];
  const id = code ? `EPSG:${code}` : (/"([^"]*)"/.exec(wkt)?.[1] ?? "unnamed");
  if (id === WGS84.id) return WGS84;
  const radius = Number(/SPHEROID\["[^"]*",([^,\]]+)/.exec(wkt)?.[1]);
  if (Math.abs(radius - EARTH_METRES) > 0.01 * EARTH_METRES) {
    // An angular unit is in radians, so this is its length along that body's equator.
    return {
      id: `${id} (not on Earth)`,
      kind: "local",
      wkt,
      unit: wkt.startsWith("GEOGCS") ? unit * radius : unit,
    };
  }
  if (wkt.startsWith("PROJCS")) return { id, kind: "projected", wkt, unit };
  if (wkt.startsWith("GEOGCS"))
    return { id, kind: "geographic", wkt, unit: Number(((unit * 180) / Math.PI).toFixed(9)) };
  throw new InputError(`${id} is not a system for maps. ${CRS_REMEDY}`);
}

/** A GDAL handle with x before y, or 0. The caller destroys it. */
export function spatialReference(gdal: Gdal, definition: string): number {
  const handle = call(gdal, "OSRNewSpatialReference", 0);
  if (call(gdal, "OSRSetFromUserInput", handle, definition) !== 0) {
    call(gdal, "OSRDestroySpatialReference", handle);
    return 0;
  }
  call(gdal, "OSRSetAxisMappingStrategy", handle, 0);
  return handle;
}

function toWkt(gdal: Gdal, definition: string): string | undefined {
  const handle = spatialReference(gdal, definition);
  if (!handle) return undefined;
  const out = gdal._malloc(4);
  const failed = call(gdal, "OSRExportToWkt", handle, out);
  const wkt = failed ? undefined : gdal.UTF8ToString(gdal.getValue(out, "i32"));
  gdal._free(out);
  call(gdal, "OSRDestroySpatialReference", handle);
  return wkt;
}

/** Finds a .prj's EPSG code. This build of GDAL does that only on opening a shapefile. */
function identify(gdal: Gdal, wkt: string): string | undefined {
  const header = Buffer.alloc(100);
  header.writeInt32BE(9994, 0);
  header.writeInt32BE(50, 24);
  header.writeInt32LE(1000, 28);
  header.writeInt32LE(1, 32);
  gdal.FS.writeFile("/tmp/empty.shp", header);
  gdal.FS.writeFile("/tmp/empty.shx", header);
  gdal.FS.writeFile("/tmp/empty.prj", wkt);
  const VECTOR = 4;
  const dataset = call(gdal, "GDALOpenEx", "/tmp/empty.shp", VECTOR, 0, 0, 0);
  const info = describeDataset(gdal, "GDALVectorInfo", dataset, ["-al", "-so"]);
  call(gdal, "GDALClose", dataset);
  const code = /^ {4}ID\["EPSG",(\d+)\]\]$/m.exec(info)?.[1];
  return code && `EPSG:${code}`;
}

/** Longitude and latitude on the body that a system maps. A bare plane has none, and stands for itself. */
export function degreesOf(crs: Crs): Crs {
  if (crs.kind !== "local") return WGS84;
  const base = /^PROJCS\["[^"]*",(GEOGCS.*),PROJECTION\[/s.exec(crs.wkt)?.[1];
  return base ? describe(base) : crs;
}
