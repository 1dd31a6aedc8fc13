// First answers for the form, from the names and types of fields. The user sees each, and can change it.
import type { DataSpec, LayerInfo, ModelInfo } from "../../main/service/types.ts";

const TIME = /^(date|time|datetime|timestamp|year|month|quarter|week|day|hour|period|t)$/i;
const UNIT = /^(station|site|unit|area|location|sensor|(station|site)_?(id|name|code)|id)$/i;
const POSITION = /^(lon|long|lng|lat|longitude|latitude|easting|northing|[xy](_k?m)?)$/i;
const ANGLE = /dir|bearing|heading|angle|azimuth|strike|axis|_deg|_rad/i;

export function guessLayer(layers: LayerInfo[], shown?: string): LayerInfo {
  const measures = (layer: LayerInfo): boolean =>
    layer.fields.some((field) => field.type === "real" && !POSITION.test(field.name));
  const candidates = layers.filter((layer) => !layer.origin && measures(layer));
  return (
    candidates.find((layer) => layer.name === shown) ??
    candidates.findLast((layer) => layer.kind !== "raster") ??
    layers.at(-1)!
  );
}

export function guessData({ roles }: ModelInfo, layer: LayerInfo, layers: LayerInfo[]): DataSpec {
  if (layer.kind === "raster") return { layer: layer.name, response: [layer.fields[0].name] };
  const named = (pattern: RegExp): string | undefined =>
    layer.fields.find((field) => pattern.test(field.name))?.name;
  const measure = layer.fields.find(
    (field) => field.type === "real" && !POSITION.test(field.name),
  )?.name;
  const response = (roles.response === "angle" && named(ANGLE)) || measure;
  const wanted =
    roles.geometry === "areas"
      ? ["polygons"]
      : roles.geometry === "points"
        ? ["points", "polygons"]
        : [];
  const joinable = wanted.flatMap((kind) =>
    layers.filter((other) => other.kind === kind && !other.origin),
  );
  const geometry =
    !wanted.includes(layer.kind) && joinable.length > 0 ? { layer: joinable[0].name } : undefined;
  const panel =
    roles.time === "none" ? {} : { unit: geometry ? undefined : named(UNIT), time: named(TIME) };
  return { layer: layer.name, geometry, ...panel, response: response ? [response] : [] };
}

export function unusedName(wanted: string, taken: { name: string }[]): string {
  let name = wanted;
  for (let copy = 2; taken.some((each) => each.name.toLowerCase() === name.toLowerCase()); copy++)
    name = `${wanted} ${copy}`;
  return name;
}
