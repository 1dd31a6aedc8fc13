// The sites of a layer or a run on a map: added once, then only recoloured.
import {
  type CanvasSource,
  type ExpressionSpecification,
  type Map as MapLibre,
  type MapMouseEvent,
  Marker,
  type Point,
} from "maplibre-gl";
import type { Drawing } from "../../main/service/types.ts";
import { BORDERS } from "./base-map.ts";
import { NO_VALUE, type Palette } from "./colours.ts";

export interface SiteLayer {
  paint(values: Float64Array, palette: Palette): void;
  select(site: number | undefined): void;
  /** The site under the pointer, and its place among the values that were painted. */
  siteAt(event: MapMouseEvent): Hit | undefined;
  remove(): void;
}

export interface Hit {
  site: number;
  place: number;
}

const SOURCE = "sites";
const PLAIN = "#8cc3cf";

export function addSites(map: MapLibre, drawing: Drawing): SiteLayer {
  const below = drawing.onEarth ? BORDERS : undefined;
  return drawing.type === "image"
    ? addImage(map, drawing, below)
    : addFeatures(map, drawing, below);
}

function removeSites(map: MapLibre): void {
  for (const id of [SOURCE, "halo", "selection"]) if (map.getLayer(id)) map.removeLayer(id);
  map.removeSource(SOURCE);
}

function addFeatures(
  map: MapLibre,
  drawing: Extract<Drawing, { type: "features" }>,
  below?: string,
): SiteLayer {
  const data = JSON.parse(new TextDecoder().decode(drawing.geoJson));
  const type: string = data.features[0]?.geometry.type ?? "Point";
  const count: number = data.features.length;
  const colour: ExpressionSpecification = ["coalesce", ["feature-state", "colour"], PLAIN];
  const chosen = (yes: number, no: number): ExpressionSpecification => [
    "case",
    ["boolean", ["feature-state", "selected"], false],
    yes,
    no,
  ];
  const source = SOURCE;
  map.addSource(source, { type: "geojson", data, tolerance: 0.2 });
  if (type.endsWith("Polygon")) {
    map.addLayer(
      {
        id: SOURCE,
        source,
        type: "fill",
        paint: {
          "fill-color": colour,
          "fill-outline-color": count > 1000 ? colour : "rgba(255,255,255,0.6)",
        },
      },
      below,
    );
    map.addLayer({
      id: "halo",
      source,
      type: "line",
      paint: { "line-color": "#fff", "line-width": 4, "line-opacity": chosen(1, 0) },
    });
    map.addLayer({
      id: "selection",
      source,
      type: "line",
      paint: { "line-color": "#e03131", "line-width": 2, "line-opacity": chosen(1, 0) },
    });
  } else if (type.endsWith("String")) {
    map.addLayer({
      id: SOURCE,
      source,
      type: "line",
      paint: { "line-color": colour, "line-width": chosen(5, 2) },
    });
  } else {
    const radius = count > 1000 ? 3 : count > 200 ? 4.5 : 6;
    map.addLayer({
      id: SOURCE,
      source,
      type: "circle",
      paint: {
        "circle-color": colour,
        "circle-radius": radius,
        "circle-stroke-color": "#212529",
        "circle-stroke-width": chosen(3, count > 1000 ? 0 : 0.6),
      },
    });
  }
  let selected: number | undefined;
  return {
    paint: (values, { colours, classOf }) =>
      values.forEach((value, id) =>
        map.setFeatureState({ source, id }, { colour: colours[classOf(value)] ?? NO_VALUE }),
      ),
    select(site) {
      if (selected !== undefined)
        map.setFeatureState({ source, id: selected }, { selected: false });
      if (site !== undefined) map.setFeatureState({ source, id: site }, { selected: true });
      selected = site;
    },
    siteAt({ point }) {
      const site = map.queryRenderedFeatures(point, { layers: [SOURCE] })[0]?.id as
        number | undefined;
      return site === undefined ? undefined : { site, place: site };
    },
    remove: () => removeSites(map),
  };
}

function addImage(
  map: MapLibre,
  { width, height, cells, box, overview }: Extract<Drawing, { type: "image" }>,
  below?: string,
): SiteLayer {
  /** The box, moved by whole turns to be near a longitude. The map repeats the world side by side. */
  const near = (longitude: number): Drawing["box"] => {
    const turns = 360 * Math.round((longitude - (box[0] + box[2]) / 2) / 360);
    return [box[0] + turns, box[1], box[2] + turns, box[3]];
  };
  // MapLibre takes an image only if its centre is in the first world.
  const [west, south, east, north] = near(-1e-9);
  const places = overview?.places ?? cells;
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const context = canvas.getContext("2d", { willReadFrequently: true })!;
  map.addSource(SOURCE, {
    type: "canvas",
    canvas,
    animate: false,
    coordinates: [
      [west, north],
      [east, north],
      [east, south],
      [west, south],
    ],
  });
  map.addLayer(
    {
      id: SOURCE,
      source: SOURCE,
      type: "raster",
      paint: { "raster-resampling": "nearest", "raster-fade-duration": 0 },
    },
    below,
  );
  const marker = new Marker({ color: "#e03131", scale: 0.7 });
  const packed = (colour: string): number => {
    context.fillStyle = colour;
    context.fillRect(0, 0, 1, 1);
    return new Uint32Array(context.getImageData(0, 0, 1, 1).data.buffer)[0];
  };
  /** The image's corners on the screen. It is a plain rectangle there, since the map never turns. */
  const corners = (): Point[] => {
    const [left, , right] = near(map.getCenter().lng);
    return [map.project([left, north]), map.project([right, south])];
  };
  return {
    paint(values, { colours, classOf }) {
      const inks = colours.map(packed);
      const image = context.createImageData(width, height);
      const pixels = new Uint32Array(image.data.buffer);
      places.forEach(
        (place, pixel) => (pixels[pixel] = place < 0 ? 0 : (inks[classOf(values[place])] ?? 0)),
      );
      context.putImageData(image, 0, 0);
      const source = map.getSource<CanvasSource>(SOURCE)!;
      source.play();
      map.once("render", () => source.pause());
    },
    select(site) {
      const ends = site === undefined ? [-1] : [cells.indexOf(site), cells.lastIndexOf(site)];
      if (ends[0] < 0) return void marker.remove();
      const [first, last] = corners();
      const across = ((ends[0] % width) + (ends[1] % width) + 1) / 2 / width;
      const down = (Math.floor(ends[0] / width) + Math.floor(ends[1] / width) + 1) / 2 / height;
      marker
        .setLngLat(
          map.unproject([
            first.x + across * (last.x - first.x),
            first.y + down * (last.y - first.y),
          ]),
        )
        .addTo(map);
    },
    siteAt({ point }) {
      const [first, last] = corners();
      const column = Math.floor((width * (point.x - first.x)) / (last.x - first.x));
      const row = Math.floor((height * (point.y - first.y)) / (last.y - first.y));
      const pixel = column >= 0 && column < width ? row * width + column : -1;
      return cells[pixel] >= 0 ? { site: cells[pixel], place: places[pixel] } : undefined;
    },
    remove() {
      marker.remove();
      removeSites(map);
    },
  };
}
