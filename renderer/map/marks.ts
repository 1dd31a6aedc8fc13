// Arrows, roses and a model's own marks, drawn on a canvas over the map.
import type { Map as MapLibre } from "maplibre-gl";
import { type AngleConvention, toBearing } from "../../core/circular/convention.ts";
import type { MapOutput } from "../../core/plugin/outputs.ts";
import type { MultiPolygon, Ring } from "../../core/spatial/sites.ts";
import type { Drawing } from "../../main/service/types.ts";
import { arcOf, endsOf, petals, polar, sector } from "../charts/rose-geometry.ts";
import { INK, NO_VALUE, type Palette, divergingPalette, paletteFor } from "./colours.ts";

export type Marks = (context: CanvasRenderingContext2D, map: MapLibre) => void;

const ARROW = 22;

/** Calls `draw` with the origin at each site on screen. With `spacing`, crowded ones are passed over. */
function atSites(
  context: CanvasRenderingContext2D,
  map: MapLibre,
  { x, y }: Drawing["anchors"],
  spacing: number,
  draw: (index: number) => boolean | void,
): void {
  const taken = new Map<string, { x: number; y: number }>();
  const { clientWidth, clientHeight } = map.getContainer();
  const AROUND = [-1, 0, 1];
  for (let k = 0; k < x.length; k++) {
    if (Number.isNaN(x[k])) continue;
    const point = map.project([x[k], y[k]]);
    if (point.x < -50 || point.y < -50 || point.x > clientWidth + 50 || point.y > clientHeight + 50)
      continue;
    const key = (across = 0, down = 0): string =>
      `${Math.floor(point.x / spacing) + across} ${Math.floor(point.y / spacing) + down}`;
    const isNear = (other?: { x: number; y: number }): boolean =>
      other !== undefined && Math.hypot(other.x - point.x, other.y - point.y) < spacing;
    if (
      spacing > 0 &&
      AROUND.some((across) => AROUND.some((down) => isNear(taken.get(key(across, down)))))
    )
      continue;
    context.save();
    context.translate(point.x, point.y);
    if (draw(k) !== false && spacing > 0) taken.set(key(), point);
    context.restore();
  }
}

function inked(
  context: CanvasRenderingContext2D,
  path: string,
  fill: string | null,
  stroke: string,
  width: number,
): void {
  const shape = new Path2D(path);
  Object.assign(context, {
    fillStyle: fill ?? "transparent",
    strokeStyle: stroke,
    lineWidth: width,
    lineCap: "round",
    lineJoin: "round",
  });
  if (fill) context.fill(shape, "evenodd");
  context.stroke(shape);
}

/** Each arrow points the way of travel, inside its 95 % wedge where there is one. */
export function arrows(
  anchors: Drawing["anchors"],
  angles: AngleConvention,
  directions: Float64Array,
  lower?: Float64Array,
  upper?: Float64Array,
): Marks {
  const reversal = angles.heading === "from" ? 180 : 0;
  const ends = endsOf(angles).map((end) => end + reversal);
  const length = ARROW / ends.length ** 0.5;
  return (context, map) =>
    atSites(context, map, anchors, ARROW, (index) => {
      const site = anchors.sites?.[index] ?? index;
      if (Number.isNaN(directions[site])) return false;
      for (const end of ends) {
        if (lower && upper) {
          const [from, to] = arcOf(lower[site], upper[site], angles);
          inked(
            context,
            sector(from + end, to + end, length),
            "rgb(255 255 255 / 50%)",
            "rgb(33 37 41 / 45%)",
            0.6,
          );
        }
        const bearing = toBearing(directions[site], angles) + end;
        const tip = polar(bearing, length);
        const head =
          ends.length === 1
            ? `M${polar(bearing - 11, length - 6)}L${tip}L${polar(bearing + 11, length - 6)}`
            : "";
        inked(context, `M0,0L${tip}${head}`, null, "rgb(255 255 255 / 70%)", 2.8);
        inked(context, `M0,0L${tip}${head}`, null, "#111", 1.2);
      }
      return true;
    });
}

export function paletteOf(output: Extract<MapOutput, { mark: "values" }>): Palette {
  const values = Float64Array.from(output.values);
  return output.centre === undefined
    ? paletteFor("value", values.filter(Number.isFinite))
    : divergingPalette(values, output.centre);
}

function pathOf(map: MapLibre, shape: MultiPolygon): string {
  const vertex = (ring: Ring, k: number): string => {
    const { x, y } = map.project([ring[2 * k], ring[2 * k + 1]]);
    return `${x},${y}`;
  };
  return shape
    .flat()
    .map(
      (ring) => `M${Array.from({ length: ring.length / 2 }, (_, k) => vertex(ring, k)).join("L")}Z`,
    )
    .join("");
}

export function outputMarks(output: MapOutput, angles?: AngleConvention): Marks[] {
  const { shapes } = output;
  if (!shapes) return [siteMarks(output, angles)];
  const palette = output.mark === "values" && paletteOf(output);
  const fill = (k: number): string | null =>
    palette ? (palette.colours[palette.classOf(output.values[k])] ?? NO_VALUE) : null;
  const polygons: Marks = (context, map) =>
    shapes.forEach((shape, k) => inked(context, pathOf(map, shape), fill(k), "#495057", 0.6));
  return palette ? [polygons] : [polygons, siteMarks(output, angles)];
}

function siteMarks(output: MapOutput, angles?: AngleConvention): Marks {
  const { sites } = output;
  const count = sites.x.length;
  if (output.mark === "values") {
    const { colours, classOf } = paletteOf(output);
    const r = count > 1000 ? 2.5 : count > 200 ? 4 : 7;
    const disc = `M${r},0A${r},${r} 0 1 0 ${-r},0A${r},${r} 0 1 0 ${r},0`;
    return (context, map) =>
      atSites(context, map, sites, 0, (k) =>
        inked(
          context,
          disc,
          colours[classOf(output.values[k])] ?? NO_VALUE,
          "#212529",
          count > 1000 ? 0.2 : 0.6,
        ),
      );
  }
  if (output.mark === "roses") {
    const radius = count > 40 ? 16 : 30;
    return (context, map) =>
      atSites(context, map, sites, 1.2 * radius, (k) => {
        const { counts, mean } = output.roses[k];
        inked(
          context,
          sector(0, 360, radius).replace("M0,0L", "M"),
          "rgb(255 255 255 / 92%)",
          "#adb5bd",
          0.5,
        );
        inked(context, petals(counts, angles!, radius), INK, "#fff", 0.5);
        for (const end of mean ? endsOf(angles!) : [])
          inked(
            context,
            `M0,0L${polar(toBearing(mean!.direction, angles!) + end, radius)}`,
            null,
            "#d55e00",
            1.5,
          );
      });
  }
  if (output.mark === "points")
    return (context, map) =>
      atSites(context, map, sites, 0, () =>
        inked(context, "M0,-5L5,0L0,5L-5,0Z", "#e03131", "#fff", 1.2),
      );
  return (context, map) => {
    const path = Array.from(sites.x, (x, k) => {
      const point = map.project([x, sites.y[k]]);
      return `${k % 2 === 0 ? "M" : "L"}${point.x},${point.y}`;
    }).join("");
    inked(context, path, null, "#fff", 4);
    inked(context, path, null, "#e03131", 2);
  };
}
