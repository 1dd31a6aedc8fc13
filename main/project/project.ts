import { existsSync, linkSync, renameSync, rmSync, statSync } from "node:fs";
import { dirname } from "node:path";
import Database from "better-sqlite3";
import { InputError } from "../../core/errors.ts";
import { MIGRATIONS, createGeoPackage, formatOf, migrate } from "./schema.ts";

/** How long a writer waits for another: an import holds the lock until it ends. */
const PATIENCE_MS = 600_000;

export function quoted(identifier: string): string {
  return `"${identifier.replaceAll('"', '""')}"`;
}

/**
 * One connection to a project. Each process opens its own. Writers switch the file to a write-ahead
 * log, so that readers never wait for them, and the last to close makes it a single file again.
 */
export class Project {
  readonly path: string;
  readonly db: Database.Database;

  private constructor(path: string) {
    this.path = path;
    this.db = new Database(path, { timeout: PATIENCE_MS });
  }

  static create(path: string): Project {
    if (existsSync(path)) throw new InputError(`"${path}" already exists. Choose another name.`);
    if (!existsSync(dirname(path)))
      throw new InputError(
        `There is no folder "${dirname(path)}" for the project. Create it first.`,
      );
    const project = new Project(path);
    project.db.transaction(() => {
      createGeoPackage(project.db);
      migrate(project.db, MIGRATIONS);
    })();
    return project;
  }

  static open(path: string, migrations = MIGRATIONS): Project {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) {
      throw new InputError(
        `There is no project at "${path}". Check the path, or import a file to create it.`,
      );
    }
    const project = new Project(path);
    try {
      project.upgrade(migrations);
    } catch (error) {
      project.db.close();
      if (!(error instanceof Database.SqliteError) || !/NOTADB|CORRUPT/.test(error.code))
        throw error;
      throw new InputError(`"${path}" is not a Moraine project, or is damaged: ${error.message}.`);
    }
    return project;
  }

  private upgrade(migrations: readonly string[]): void {
    const format = formatOf(this.db);
    if (format === 0) {
      throw new InputError(
        `"${this.path}" is not a Moraine project, so it is left alone. Choose another name for the project.`,
      );
    }
    if (format > migrations.length) {
      throw new InputError(
        `"${this.path}" has project format ${format}, and this Moraine reads up to ${migrations.length}. Install a newer Moraine.`,
      );
    }
    if (format < migrations.length) {
      const backup = `${this.path}.format-${format}.bak`;
      if (!existsSync(backup)) this.db.prepare("VACUUM INTO ?").run(backup);
      migrate(this.db, migrations);
    }
  }

  /** Keeps the write-ahead log on until this connection closes. */
  beginWriting(): void {
    // SQLite refuses at once, without waiting, when two connections ask for this together.
    for (const deadline = Date.now() + 10_000; !this.trySwitch("wal");) {
      if (Date.now() > deadline)
        throw new InputError(
          `"${this.path}" is locked by another program. Close it there and try again.`,
        );
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
    this.db.pragma("synchronous = FULL");
    formatOf(this.db); // A read takes the shared lock that stops others from switching back.
  }

  private trySwitch(mode: "wal" | "delete"): boolean {
    try {
      return this.db.pragma(`journal_mode = ${mode}`, { simple: true }) === mode;
    } catch (error) {
      if (error instanceof Database.SqliteError && error.code.startsWith("SQLITE_BUSY"))
        return false;
      throw error;
    }
  }

  /** All of `change`, or none of it. */
  write<T>(change: () => T): T {
    if (!this.db.inTransaction) this.beginWriting();
    return this.db.transaction(change).immediate();
  }

  /** The same, for a change that streams. Nothing else may use this connection meanwhile. */
  async writeStreaming<T>(change: () => Promise<T>): Promise<T> {
    this.beginWriting();
    this.db.exec("BEGIN IMMEDIATE");
    try {
      const result = await change();
      this.db.exec("COMMIT");
      return result;
    } finally {
      if (this.db.inTransaction) this.db.exec("ROLLBACK");
    }
  }

  /** Layers and runs share one set of names, since `export` takes either. */
  checkNewName(name: string): void {
    if (
      name.trim() === "" ||
      /^(gpkg|moraine_|sqlite_|rtree_)/i.test(name) ||
      /\p{Cc}/u.test(name)
    ) {
      throw new InputError(
        `"${name}" cannot be a name: it is blank, or begins as the project's own tables do. Choose another.`,
      );
    }
    const sources = ["moraine_layers", "moraine_runs", "sqlite_master"];
    if (
      sources.some((table) =>
        this.db.prepare(`SELECT 1 FROM ${table} WHERE name = ? COLLATE NOCASE`).get(name),
      )
    ) {
      throw new InputError(
        `The project already has a layer or a run named "${name}". Choose another name (--name).`,
      );
    }
  }

  close(): void {
    try {
      if (this.db.pragma("journal_mode", { simple: true }) !== "wal") return;
      this.db.pragma("busy_timeout = 0");
      this.trySwitch("delete");
    } finally {
      this.db.close();
    }
  }

  [Symbol.dispose](): void {
    this.close();
  }
}

/** Moves a file to a path that is free. False if another process took the path first. */
function claim(from: string, to: string): boolean {
  try {
    linkSync(from, to);
  } catch {
    if (existsSync(to)) return false;
    renameSync(from, to); // Some file systems have no hard links.
  }
  return true;
}

/**
 * Runs `change` on a project that is created for it if need be. A new one is built aside, so that a
 * failure leaves none, and imports that start together never see or remove each other's half.
 */
export async function withNewOrExisting<T>(
  path: string,
  change: (project: Project) => Promise<T>,
): Promise<T> {
  const changed = async (opened: Project): Promise<T> => {
    using project = opened;
    return await change(project);
  };
  if (!existsSync(path)) {
    const aside = `${path}.${process.pid}.part`;
    try {
      const result = await changed(Project.create(aside));
      if (claim(aside, path)) return result;
    } finally {
      if (existsSync(aside)) rmSync(aside);
    }
  }
  return changed(Project.open(path));
}
