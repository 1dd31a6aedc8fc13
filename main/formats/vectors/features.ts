// What every vector format goes through: limits, a check of the system, repair and the antimeridian.
import { InputError } from "../../../core/errors.ts";
import { boundingBox, closed } from "../../../core/spatial/polygon.ts";
import type { Ring } from "../../../core/spatial/sites.ts";
import { counted } from "../../../core/wording.ts";
import { CRS_REMEDY, type Crs } from "../../crs/crs.ts";
import type { GeometryType, Parts, Shape } from "../../project/geometry-blob.ts";
import type { Feature, FeatureSource, Field, Value } from "../../project/layers.ts";
import { checkLimit } from "../limits.ts";
import { type Reading, choosePart } from "../settings.ts";
import { type Geos, loadGeos } from "./geos.ts";

export interface Features {
  fields: Field[];
  features: Feature[];
  type: GeometryType;
  crs: Crs;
  notes: string[];
}

const KINDS = { points: "MULTIPOINT", lines: "MULTILINESTRING", polygons: "MULTIPOLYGON" } as const;
const KIND_SUFFIX = / \((points|lines|polygons)\)$/;

/** The name of a file's own layer, from a choice that may also name a kind of geometry. */
export const withoutKind = (layer: string | undefined): string | undefined =>
  layer?.replace(KIND_SUFFIX, "");

/** A layer here has one kind of geometry, so one with several is offered as "name (points)", and so on. */
export function chooseKind(
  file: string,
  layer: string,
  rows: { values: Value[]; parts: Parts | null }[],
  reading: Reading,
  notes: string[],
): Pick<Features, "features" | "type"> {
  const kinds = (Object.keys(KINDS) as (keyof Parts)[]).filter((kind) =>
    rows.some(({ parts }) => parts?.[kind].length),
  );
  let [kind = "points"] = kinds;
  if (kinds.length > 1) {
    if (reading.layer === layer) reading.layer = undefined;
    kind = KIND_SUFFIX.exec(
      choosePart(
        file,
        "layer",
        kinds.map((each) => `${layer} (${each})`),
        reading,
      ),
    )![1] as keyof Parts;
    notes.push(
      `Only its ${kind} were imported. It also has ${kinds.filter((each) => each !== kind).join(" and ")}.`,
    );
  }
  const features = rows
    .filter(({ parts }) => kinds.length < 2 || !parts || parts[kind].length > 0)
    .map(({ values, parts }) => ({ values, shape: parts?.[kind].length ? parts[kind] : null }));
  return {
    features,
    type:
      kind === "points" && features.every(({ shape }) => !shape || shape.length === 1)
        ? "POINT"
        : KINDS[kind],
  };
}

export async function settleFeatures(
  file: string,
  { fields, features, type, crs, notes }: Features,
  reading: Reading,
): Promise<FeatureSource> {
  const rings = features.flatMap(({ shape }) => shape?.flat() ?? []);
  if (features.length === 0)
    throw new InputError(`"${file}" has no features. Choose a file with data.`);
  checkLimit(file, "columns", fields.length);
  checkLimit(file, "features", features.length);
  checkLimit(
    file,
    "vertices",
    rings.reduce((sum, ring) => sum + ring.length / 2, 0),
  );
  if (!rings.every((ring) => ring.every(Number.isFinite)))
    throw new InputError(`"${file}" has a coordinate that is not a number. Mend it in a GIS.`);
  const [west, south, east, north] = boundingBox(rings);
  if (
    crs.kind === "geographic" &&
    Math.max(-west / 4, east / 4, -south, north) * crs.unit > 90.01
  ) {
    throw new InputError(
      `"${file}" is said to be in degrees (${crs.id}), but reaches ${east}, ${north}. ${CRS_REMEDY}`,
    );
  }
  reading.crs ??= crs.id;
  if (reading.repair !== false)
    await mend(features, type, crs.kind === "geographic" && crs.unit === 1, notes);
  const shapeless = features.filter(({ shape }) => !shape).length;
  if (shapeless > 0)
    notes.push(`${counted(shapeless, "record")} had no shape, and so no place on the map.`);
  if (fields.length === 0) {
    fields.push({ name: "row", type: "integer" });
    features.forEach(({ values }, row) => values.push(row + 1));
  }
  return { fields, geometry: { type, crs }, notes, batches: () => [features] };
}

async function mend(
  features: Feature[],
  type: GeometryType,
  inDegrees: boolean,
  notes: string[],
): Promise<void> {
  const geos = type.endsWith("POINT") ? undefined : await loadGeos();
  const faults: string[] = [];
  let moved = 0;
  for (const [row, feature] of features.entries()) {
    let { shape } = feature;
    if (!shape) continue;
    if (inDegrees && geos) shape.forEach(unwrap);
    if (type === "MULTIPOLYGON") {
      const whole = shape
        .map((polygon) => polygon.map(closed))
        .filter(([outline]) => outline.length >= 8)
        .map((polygon) => polygon.filter((ring) => ring.length >= 8));
      const fault =
        whole.flat().length < shape.flat().length
          ? "a ring of under three points"
          : geos!.faultOf(whole);
      if (fault) faults.push(`row ${row + 1}, ${fault}`);
      shape = fault ? geos!.repaired(whole) : whole;
    }
    const [west, , east] = boundingBox(shape.flat());
    if (inDegrees && (west < -180 - SLACK || east > 180 + SLACK)) {
      shape = withinOneTurn(shape, type, geos);
      moved++;
    }
    feature.shape = shape.length > 0 ? shape : null;
  }
  if (faults.length > 0)
    notes.push(
      `Repaired ${counted(faults.length, "invalid polygon")} (first: ${faults[0]}). To keep them as they are, say so (--no-repair).`,
    );
  if (moved > 0)
    notes.push(
      `${counted(moved, "shape")} crossed or lay beyond longitude 180°, and ${moved > 1 ? "were" : "was"} cut there and moved to between −180° and 180°.`,
    );
}

/** Degrees by which a vertex may pass ±180° through rounding. */
const SLACK = 1e-6;

/** An edge of over 180° is taken the short way round, unless it runs from one side of the world to the other. */
function unwrap(part: Ring[]): void {
  for (const [index, ring] of part.entries()) {
    const turns = new Int8Array(ring.length / 2);
    for (let k = 1; k < turns.length; k++) {
      const step = ring[2 * k] - ring[2 * k - 2];
      turns[k] =
        turns[k - 1] - (Math.abs(step) > 180 && Math.abs(step) < 360 - SLACK ? Math.sign(step) : 0);
    }
    // A closed ring that does not come back goes round a pole, and is best left as it is drawn.
    if (closed(ring) === ring && turns.at(-1) !== 0) continue;
    const [west, , east] = index > 0 ? boundingBox([part[0]]) : [ring[0], 0, ring[0]];
    const beside = Math.round(((west + east) / 2 - ring[0]) / 360);
    turns.forEach((turn, k) => (ring[2 * k] += 360 * (turn + beside)));
  }
}

function withinOneTurn(shape: Shape, type: GeometryType, geos: Geos | undefined): Shape {
  const shifted = (parts: Shape, turn: number): Shape =>
    parts.map((part) =>
      part.map((ring) => ring.map((value, k) => (k % 2 === 0 ? value - 360 * turn : value))),
    );
  return shape.flatMap((part) => {
    const [west, , east] = boundingBox(part);
    const [first, last] = [Math.round((west + SLACK) / 360), Math.round((east - SLACK) / 360)];
    if (first >= last || !geos) return shifted([part], first);
    return [first, last].flatMap((turn) =>
      shifted(geos.clipped([part], type, [360 * turn - 180, -91, 360 * turn + 180, 91]), turn),
    );
  });
}
