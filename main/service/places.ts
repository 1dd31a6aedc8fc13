// Where things are on this machine: the build's files, the user's projects, and the recent list.
import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, extname, join, resolve } from "node:path";
import { InputError } from "../../core/errors.ts";

/** `dist/`, whether this module runs from there or from the source. */
export const BUILD = resolve(
  import.meta.dirname,
  "../..",
  extname(import.meta.filename) === ".ts" ? "dist" : ".",
);

const MOST_RECENT = 8;

/** Where new projects and opened examples go unless the user chooses elsewhere. */
export function homeFolder(): string {
  return resolve(process.env.MORAINE_HOME ?? join(homedir(), "Moraine"));
}

const recentFile = (): string => join(homeFolder(), ".recent.json");

export function recentProjects(): string[] {
  try {
    return (JSON.parse(readFileSync(recentFile(), "utf8")) as string[]).filter((path) =>
      existsSync(path),
    );
  } catch {
    return [];
  }
}

export function rememberProject(path: string): void {
  const recent = [path, ...recentProjects().filter((each) => each !== path)].slice(0, MOST_RECENT);
  try {
    mkdirSync(homeFolder(), { recursive: true });
    writeFileSync(recentFile(), JSON.stringify(recent));
  } catch {
    // A locked-down home folder costs the list, and must not stop the project from opening.
  }
}

export function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    if (!/EEXIST|ENOTDIR|EACCES|EROFS/.test((error as NodeJS.ErrnoException).code ?? ""))
      throw error;
    throw new InputError(
      `"${path}" cannot be made a folder: a file is in the way, or you may not write there. Choose another.`,
    );
  }
}

/** "name", or "name 2" if that is taken. */
export function unusedFolder(name: string): string {
  let path = join(homeFolder(), name);
  for (let copy = 2; existsSync(path); copy++) path = join(homeFolder(), `${name} ${copy}`);
  return path;
}

export interface Folder {
  path: string;
  parent: string;
  entries: { name: string; path: string; isFolder: boolean }[];
}

/** Sub-folders and projects, for the browser door's stand-in for a file dialog. */
export function listFolder(wanted = existsSync(homeFolder()) ? homeFolder() : homedir()): Folder {
  const path = resolve(wanted);
  try {
    const entries = readdirSync(path, { withFileTypes: true })
      .filter(
        (entry) =>
          !entry.name.startsWith(".") && (entry.isDirectory() || /\.gpkg$/i.test(entry.name)),
      )
      .map((entry) => ({
        name: entry.name,
        path: join(path, entry.name),
        isFolder: entry.isDirectory(),
      }));
    return { path, parent: dirname(path), entries };
  } catch {
    throw new InputError(`The folder "${path}" does not exist, or cannot be read.`);
  }
}
