import { readFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { centroidOnGlobe, signedArea } from "../../../core/spatial/polygon.ts";
import { testProject } from "../../support/project.ts";
import { zipped } from "../../support/shapefile.ts";

const project = testProject();
afterAll(() => project.close());
const fixture = (name) => `test/fixtures/formats/${name}`;
const read = (name, contents, settings) => project.read(project.write(name, contents), settings);
const geoJson = (...geometries) =>
  JSON.stringify({
    type: "FeatureCollection",
    features: geometries.map(([type, coordinates], k) => ({
      type: "Feature",
      properties: { k },
      geometry: { type, coordinates },
    })),
  });
const ring = (...values) =>
  [...values, values[0], values[1]].flatMap((x, k, all) => (k % 2 === 0 ? [[x, all[k + 1]]] : []));
const areaOf = (shape) =>
  shape.reduce(
    (sum, [outline, ...holes]) =>
      holes.reduce(
        (left, hole) => left - Math.abs(signedArea(hole)),
        sum + Math.abs(signedArea(outline)),
      ),
    0,
  );

test.each(["zones-gpkg.zip", "zones.fgb", "zones-gdb.zip", "zones-tab.zip", "zones-mif.zip"])(
  "%s gives the same two zones",
  async (name) => {
    const { rows, shapes, geometry } = await project.read(fixture(name));
    expect(rows).toEqual([
      ["007", "Besançon", 1.5],
      ["012", "Köln", 2.25],
    ]);
    expect(geometry).toMatchObject({ type: "MULTIPOLYGON", crs: { kind: "projected" } });
    expect(shapes.map((shape) => areaOf(shape) / 1e6)).toEqual([
      expect.closeTo(1, 3),
      expect.closeTo(1, 3),
    ]);
  },
);

test("GeoJSON keeps its ids, and offers each kind of geometry as a layer", async () => {
  const point = (id) => ({
    type: "Feature",
    id,
    properties: { big: 1 },
    geometry: { type: "Point", coordinates: [1, 2, 30] },
  });
  const points = await read(
    "ids.geojson",
    JSON.stringify({ type: "FeatureCollection", features: [point(1), point(2)] }),
  );
  expect([points.rows, points.geometry.type, points.geometry.crs.id]).toEqual([
    [
      [1, 1],
      [2, 1],
    ],
    "POINT",
    "EPSG:4326",
  ]);
  const mixed = geoJson(["Point", [0, 0]], ["Polygon", [ring(0, 0, 1, 0, 1, 1)]]);
  await expect(read("mixed.geojson", mixed)).rejects.toThrow(
    /mixed \(points\), mixed \(polygons\).*--layer/,
  );
  expect((await read("mixed.geojson", mixed, { layer: "mixed (polygons)" })).rows).toEqual([[1]]);
  await expect(read("metres.geojson", geoJson(["Point", [5e5, 5e6]]))).rejects.toThrow(
    /said to be in degrees/,
  );
});

test("TopoJSON, KML with its extended data, KMZ and GPX", async () => {
  const topology = {
    type: "Topology",
    arcs: [ring(0, 0, 2, 0, 2, 1, 0, 1)],
    objects: {
      a: {
        type: "GeometryCollection",
        geometries: [{ type: "Polygon", arcs: [[0]], id: "01", properties: { v: 3 } }],
      },
    },
  };
  const topo = await read("a.topojson", JSON.stringify(topology));
  expect([topo.rows, areaOf(topo.shapes[0])]).toEqual([[["01", 3]], 2]);

  const kml = `<kml xmlns="http://www.opengis.net/kml/2.2"><Folder><name>North</name><Placemark><name>Å</name>
    <ExtendedData><Data name="depth"><value>1.5</value></Data><SchemaData><SimpleData name="code">007</SimpleData></SchemaData></ExtendedData>
    <Polygon><outerBoundaryIs><LinearRing><coordinates>0,0,9 4,0,9 4,4,9 0,4,9 0,0,9</coordinates></LinearRing></outerBoundaryIs>
    <innerBoundaryIs><LinearRing><coordinates>1,1 2,1 2,2 1,2 1,1</coordinates></LinearRing></innerBoundaryIs></Polygon></Placemark></Folder></kml>`;
  for (const source of [
    await read("a.kml", kml),
    await read(
      "a.kmz",
      zipped({ "doc.kml": Buffer.from(kml), "files/icon.png": Buffer.from("x") }),
    ),
  ]) {
    expect([source.rows, areaOf(source.shapes[0])]).toEqual([[["Å", 1.5, "007", "North"]], 15]);
  }

  const fix = (lon, time) =>
    `<trkpt lat="45" lon="${lon}"><ele>3</ele><time>2024-05-01T${time}:00Z</time></trkpt>`;
  const gpx = `<?xml version="1.0"?><gpx version="1.1" creator="test"><trk><trkseg>${fix(7, "10:00")}${fix(7.1, "10:05")}</trkseg></trk></gpx>`;
  const track = await read("a.gpx", gpx);
  expect(track.rows[1].slice(-2)).toEqual([
    3,
    expect.stringMatching(/^2024-05-01T10:05:00(\.000)?Z$/),
  ]);
  expect((await read("a.gpx", gpx, { layer: "tracks" })).geometry.type).toBe("MULTILINESTRING");
  for (const [name, text] of [
    ["cut.kml", kml],
    ["cut.gpx", gpx],
    ["cut.geojson", geoJson(["Point", [0, 0]], ["Point", [1, 1]])],
  ]) {
    await expect(read(name, text.slice(0, -30)), name).rejects.toThrow(/cut short/);
  }
});

test.each([
  "zones.fgb",
  "zones-gdb.zip",
  "book.xlsx",
  "classic.nc",
  "hdf5.nc",
  "heat.grib2",
  "cloud.tif",
])("%s, cut short, is refused whole", async (name) => {
  const whole = readFileSync(fixture(name));
  for (const kept of [0.6, 0.97]) {
    const file = project.write(`${kept}-${name}`, whole.subarray(0, kept * whole.length));
    await expect(
      project.importFile(file, { variable: name.endsWith(".nc") ? "heat" : undefined }),
    ).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringContaining("complete copy"),
    });
  }
});

test("a bow tie is repaired, and that is said", async () => {
  const bowTie = geoJson(
    ["Polygon", [ring(0, 0, 1, 0, 1, 1)]],
    ["Polygon", [ring(0, 0, 2, 2, 2, 0, 0, 2)]],
  );
  const { shapes, notes } = await read("bow.geojson", bowTie);
  expect([shapes[1].length, areaOf(shapes[1])]).toEqual([2, 2]);
  expect(notes.join()).toMatch(
    /Repaired 1 invalid polygon \(first: row 2, self-intersection at 1 1\)/,
  );
  expect((await read("bow.geojson", bowTie, { repair: false })).shapes[1]).toHaveLength(1);
});

test("shapes are cut at the antimeridian, and keep their area and centre", async () => {
  const rings = [
    ring(178, 0, -179, 0, -179, 2, 178, 2),
    ring(178, 0, 181, 0, 181, 2, 178, 2),
    ring(350, 0, 353, 0, 353, 2, 350, 2),
    ring(-180, -90, 180, -90, 180, -80, -180, -80),
  ];
  const { shapes, notes } = await read(
    "seam.geojson",
    geoJson(...rings.map((each) => ["Polygon", [each]])),
  );
  expect(shapes.map((shape) => [shape.length, areaOf(shape), centroidOnGlobe(shape)[0]])).toEqual([
    [2, 6, 179.5],
    [2, 6, 179.5],
    [1, 6, -8.5],
    [1, 3600, 0],
  ]);
  expect(notes.join()).toMatch(/3 shapes crossed/);
});

test("an archive is checked before it is trusted", async () => {
  const table = Buffer.from("a,b\n1,2\n");
  expect((await read("one.zip", zipped({ "in/t.csv": table, "README.txt": table }))).rows).toEqual([
    [1, 2],
  ]);
  await expect(read("out.zip", zipped({ "../t.csv": table }))).rejects.toThrow(/outside itself/);
  const directory = (archive) => archive.lastIndexOf("PK\x01\x02");
  const spoilt = zipped({ "t.csv": table });
  spoilt[directory(spoilt) + 16] ^= 1;
  await expect(read("spoilt.zip", spoilt)).rejects.toThrow(/damaged \(at "t.csv"\)/);
  const huge = zipped(Object.fromEntries([1, 2, 3, 4, 5, 6].map((k) => [`${k}.csv`, table])));
  for (let at = huge.indexOf("PK\x01\x02"); at >= 0; at = huge.indexOf("PK\x01\x02", at + 1))
    huge.writeUInt32LE(4e9, at + 24);
  await expect(read("huge.zip", huge)).rejects.toThrow(/bytes when unpacked, over the limit/);
});

test("GeoJSON in a legacy encoding is read, and no feature is passed over in silence", async () => {
  const text = geoJson(["Point", [0, 0]], ["Point", [1, 1]])
    .replace('"k":0', '"k":"Añón"')
    .replace('"k":1', '"k":"b"');
  expect((await read("legacy.geojson", Buffer.from(text, "latin1"))).rows).toEqual([
    ["Añón"],
    ["b"],
  ]);
  await expect(read("odd.geojson", text.replace('"Feature"', '"feature"'))).rejects.toThrow(
    /Feature 1 .* "type"/,
  );
  await expect(
    read("legacy.kml", Buffer.from("<kml><name>Añón</name></kml>", "latin1")),
  ).rejects.toThrow(/encoding that it declares/);
});
