// Land and borders from Natural Earth and the US Census Bureau, shipped with the app.
import type { FeatureCollection, MultiLineString, MultiPolygon, Polygon, Position } from "geojson";
import {
  Map as MapLibre,
  NavigationControl,
  ScaleControl,
  type StyleSpecification,
  setWorkerUrl,
} from "maplibre-gl";
import workerUrl from "maplibre-gl/dist/maplibre-gl-worker.mjs?url";
import { feature, mesh } from "topojson-client";
import statesUrl from "us-atlas/states-10m.json?url";
import worldUrl from "world-atlas/countries-50m.json?url";
import type { Drawing } from "../../main/service/types.ts";

setWorkerUrl(workerUrl);

/** The data go under this layer, so that borders stay visible over a raster. */
export const BORDERS = "borders";

let loading: Promise<{ land: FeatureCollection; states: MultiLineString }> | undefined;

/** A ring that crosses the antimeridian carries on past 180°, instead of leaping across the map. */
function unwrap(ring: Position[]): void {
  for (let k = 1; k < ring.length; k++)
    ring[k][0] -= 360 * Math.round((ring[k][0] - ring[k - 1][0]) / 360);
}

async function load(): NonNullable<typeof loading> {
  const [world, us] = await Promise.all(
    [worldUrl, statesUrl].map(async (url) => (await fetch(url)).json()),
  );
  const land = feature(world, world.objects.countries) as unknown as FeatureCollection<
    Polygon | MultiPolygon
  >;
  for (const { geometry } of land.features)
    (geometry.type === "Polygon" ? geometry.coordinates : geometry.coordinates.flat()).forEach(
      unwrap,
    );
  return { land, states: mesh(us, us.objects.states, (a, b) => a !== b) };
}

async function styleFor(onEarth: boolean): Promise<StyleSpecification> {
  const background = {
    id: "sea",
    type: "background",
    paint: { "background-color": onEarth ? "#e2ecf1" : "#f8f9fa" },
  } as const;
  if (!onEarth) return { version: 8, sources: {}, layers: [background] };
  const { land, states } = await (loading ??= load());
  const line = { "line-color": "#343a40", "line-opacity": 0.35, "line-width": 0.7 };
  return {
    version: 8,
    sources: { land: { type: "geojson", data: land }, states: { type: "geojson", data: states } },
    layers: [
      background,
      { id: "land", type: "fill", source: "land", paint: { "fill-color": "#f8f7f3" } },
      { id: BORDERS, type: "line", source: "land", paint: line },
      { id: "states", type: "line", source: "states", paint: line },
    ],
  };
}

export function frame(map: MapLibre, [west, south, east, north]: Drawing["box"]): void {
  if (!(west <= east)) return;
  const padding = Math.min(34, map.getContainer().clientHeight / 22);
  map.fitBounds([west, Math.max(south, -85), east, Math.min(north, 85)], {
    padding: { top: padding, left: padding, right: padding, bottom: 1.8 * padding },
    maxZoom: 20,
    animate: false,
  });
}

/** A north-up map of the drawing's extent. It fires "style.load" when it can take layers. */
export function createMap(container: HTMLElement, { box, onEarth }: Drawing): MapLibre {
  const map = new MapLibre({
    container,
    attributionControl: false,
    dragRotate: false,
    touchPitch: false,
    maxZoom: 24,
  });
  map.touchZoomRotate.disableRotation();
  map.keyboard.disableRotation();
  map.addControl(new NavigationControl({ showCompass: false }));
  if (onEarth) map.addControl(new ScaleControl({ maxWidth: 90 }), "bottom-right");
  frame(map, box);
  void styleFor(onEarth).then((style) => container.isConnected && map.setStyle(style));
  return map;
}
