import { appendFileSync, rmSync, writeFileSync } from "node:fs";
import { bytesOf } from "../../core/codec.ts";
import { InputError } from "../../core/errors.ts";
import { gridBox } from "../../core/spatial/grid.ts";
import { call, expose, lastError, loadGdal, openFile, translate } from "../crs/gdal.ts";
import { type Raster, bandsOf } from "../project/rasters.ts";

const MOST_BANDS = 65535;
const CHUNK_CELLS = 1 << 20;

const escaped = (text: string): string =>
  text.replaceAll(/[<>&]/g, (mark) => `&#${mark.charCodeAt(0)};`);

/**
 * A band for each statistic and time, named "mean", or "mean 2006-07-01" when there are several
 * times. The values go to a raw file first, from which GDAL streams them, so memory stays small.
 */
export async function writeGeoTiff(
  path: string,
  { cube, grid, crs }: Omit<Raster, "name">,
  variables: number[],
): Promise<void> {
  const { layout } = cube;
  const bands = bandsOf(layout)
    .filter(({ variable }) => variables.includes(variable))
    .flatMap((band) => {
      const times =
        layout.variables[band.variable].constant || layout.times.length === 1 ? [""] : layout.times;
      return times.map((label, time) => ({ ...band, time, name: `${band.name} ${label}`.trim() }));
    });
  if (bands.length > MOST_BANDS)
    throw new InputError(
      `A GeoTIFF holds at most ${MOST_BANDS} bands, and this needs ${bands.length}. Predict fewer times (--times).`,
    );
  const raw = `${path}.raw`;
  try {
    writeFileSync(raw, "");
    for (const { variable, statistic, time } of bands) {
      for (let first = 0; first < layout.sites; first += CHUNK_CELLS) {
        const values = cube.read(
          variable,
          statistic,
          time,
          first,
          Math.min(CHUNK_CELLS, layout.sites - first),
        );
        appendFileSync(raw, bytesOf(layout.bytes === 4 ? Float32Array.from(values) : values));
      }
    }
    const gdal = await loadGdal();
    const described = bands.map(
      (
        { name },
        index,
      ) => `<VRTRasterBand dataType="Float${8 * layout.bytes}" band="${index + 1}" subClass="VRTRawRasterBand">
        <Description>${escaped(name)}</Description><NoDataValue>nan</NoDataValue>
        <SourceFilename>${escaped(expose(gdal, raw))}</SourceFilename>
        <ImageOffset>${index * layout.sites * layout.bytes}</ImageOffset></VRTRasterBand>`,
    );
    gdal.FS.writeFile(
      "/tmp/export.vrt",
      `<VRTDataset rasterXSize="${grid.columns}" rasterYSize="${grid.rows}">${described.join("")}</VRTDataset>`,
    );
    const [west, south, east, north] = gridBox(grid).map(String);
    const creation = [
      "COMPRESS=DEFLATE",
      "PREDICTOR=3",
      "INTERLEAVE=BAND",
      "BIGTIFF=IF_SAFER",
    ].flatMap((option) => ["-co", option]);
    const dataset = openFile(gdal, "raster", "/tmp/export.vrt", ["VRT"]);
    const written =
      dataset !== 0 &&
      translate(gdal, "raster", dataset, expose(gdal, path), [
        "-of",
        "GTiff",
        "-a_srs",
        crs.wkt,
        "-a_ullr",
        west,
        north,
        east,
        south,
        ...creation,
      ]);
    if (!written) throw new Error(`The GeoTIFF could not be written: ${lastError(gdal)}`);
    call(gdal, "GDALClose", dataset);
  } finally {
    rmSync(raw, { force: true });
  }
}
