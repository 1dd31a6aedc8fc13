// The project format: a GeoPackage 1.2 with Moraine's own tables. See docs/project-format.md.
import type { Database } from "better-sqlite3";
import { WGS84 } from "../crs/crs.ts";

const GEOPACKAGE_ID = 0x47504b47;
const GEOPACKAGE_VERSION = 10200;

const GEOPACKAGE = `
CREATE TABLE gpkg_spatial_ref_sys (
  srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
  organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
INSERT INTO gpkg_spatial_ref_sys VALUES
  ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
  ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL),
  ('WGS 84', 4326, 'EPSG', 4326, '${WGS84.wkt}', NULL);
CREATE TABLE gpkg_contents (
  table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
  description TEXT DEFAULT '',
  last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
  min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE,
  srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id));
CREATE TABLE gpkg_geometry_columns (
  table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name), column_name TEXT NOT NULL,
  geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id),
  z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));`;

/**
 * Migration k takes a project from format k to format k + 1, and a new project runs them all. A
 * released migration is never edited: a change to the format is a new entry at the end.
 */
export const MIGRATIONS: readonly string[] = [
  `
CREATE TABLE moraine_project (format INTEGER NOT NULL);
INSERT INTO moraine_project VALUES (0);
CREATE TABLE moraine_cubes (id INTEGER PRIMARY KEY AUTOINCREMENT, layout TEXT NOT NULL, place BLOB NOT NULL);
CREATE TABLE moraine_cube_blocks (
  cube INTEGER NOT NULL REFERENCES moraine_cubes(id) ON DELETE CASCADE,
  band INTEGER NOT NULL, time INTEGER NOT NULL, stride INTEGER NOT NULL, first INTEGER NOT NULL,
  data BLOB NOT NULL, PRIMARY KEY (cube, band, time, stride, first));
CREATE TABLE moraine_layers (
  name TEXT NOT NULL PRIMARY KEY COLLATE NOCASE, about TEXT NOT NULL);
CREATE TABLE moraine_runs (
  id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL UNIQUE COLLATE NOCASE, status TEXT NOT NULL,
  spec TEXT NOT NULL, sampling TEXT, created TEXT NOT NULL, seconds DOUBLE NOT NULL DEFAULT 0,
  owner INTEGER, error TEXT, cube INTEGER REFERENCES moraine_cubes(id));
CREATE TABLE moraine_run_parts (
  run INTEGER NOT NULL REFERENCES moraine_runs(id) ON DELETE CASCADE,
  part TEXT NOT NULL, data BLOB NOT NULL, PRIMARY KEY (run, part));
CREATE TABLE moraine_draws (
  run INTEGER NOT NULL REFERENCES moraine_runs(id) ON DELETE CASCADE,
  chain INTEGER NOT NULL, first INTEGER NOT NULL, count INTEGER NOT NULL,
  latent_bytes INTEGER NOT NULL, parameters BLOB NOT NULL, latent BLOB NOT NULL,
  PRIMARY KEY (run, chain, first));`,
];

export function createGeoPackage(db: Database): void {
  db.pragma(`application_id = ${GEOPACKAGE_ID}`);
  db.pragma(`user_version = ${GEOPACKAGE_VERSION}`);
  db.exec(GEOPACKAGE);
}

/** 0 for a database that is not a Moraine project. */
export function formatOf(db: Database): number {
  const marked = db.prepare("SELECT 1 FROM sqlite_master WHERE name = 'moraine_project'").get();
  return marked ? (db.prepare("SELECT format FROM moraine_project").pluck().get() as number) : 0;
}

/** Brings a project up to the last of `migrations`, wholly or not at all. */
export function migrate(db: Database, migrations: readonly string[]): void {
  db.transaction(() => {
    for (const migration of migrations.slice(formatOf(db))) db.exec(migration);
    db.prepare("UPDATE moraine_project SET format = ?").run(migrations.length);
  }).immediate();
}
