// The desktop app: one window on a private origin, whose requests go straight to the routes.
import { join, resolve } from "node:path";
import {
  BrowserWindow,
  Menu,
  type MenuItemConstructorOptions,
  app,
  dialog,
  ipcMain,
  protocol,
  session,
  utilityProcess,
} from "electron";
import type { Launcher } from "../../jobs/pool.ts";
import { createService } from "../../service/operations.ts";
import { createRoutes } from "../../service/routes.ts";
import type { Command } from "./bridge.ts";

/** An https origin, because MapLibre finds its worker under no other scheme. It never resolves. */
const ORIGIN = "https://moraine.invalid";
const PROJECTS = [{ name: "Moraine project", extensions: ["gpkg"] }];

const launchUtility: Launcher = (script, args, events) => {
  const child = utilityProcess.fork(script, args, { serviceName: "Moraine job" });
  child.on("message", events.message).on("exit", events.exit);
  return {
    send: (request) => child.postMessage(request),
    // A process that has not yet spawned cannot be killed.
    kill: () => void (child.kill() || child.once("spawn", () => child.kill())),
  };
};

const service = createService(launchUtility);
const routes = createRoutes(service.operations);
let window: BrowserWindow | undefined;
let firstProject = projectIn(process.argv, process.cwd());

function projectIn(args: string[], folder: string): string | undefined {
  const path = args.find((arg) => /\.gpkg$/i.test(arg));
  return path && resolve(folder, path);
}

function send(command: Command): void {
  window?.webContents.send("command", command);
}

function openProject(path: string | undefined): void {
  if (!window) firstProject = path;
  else if (path) send({ type: "project", path });
  window?.focus();
}

function menu(): Menu {
  const isMac = process.platform === "darwin";
  const file: MenuItemConstructorOptions[] = [
    { label: "New Project…", accelerator: "CmdOrCtrl+N", click: () => send({ type: "new" }) },
    { label: "Open Project…", accelerator: "CmdOrCtrl+O", click: () => send({ type: "open" }) },
    { role: "recentDocuments", visible: isMac, submenu: [{ role: "clearRecentDocuments" }] },
    { label: "Close Project", click: () => send({ type: "close" }) },
    { type: "separator" },
    { role: isMac ? "close" : "quit" },
  ];
  const view: MenuItemConstructorOptions[] = [
    { role: "resetZoom" },
    { role: "zoomIn" },
    { role: "zoomOut" },
    { role: "togglefullscreen" },
  ];
  return Menu.buildFromTemplate([
    ...(isMac ? [{ role: "appMenu" as const }] : []),
    { label: "File", submenu: file },
    { role: "editMenu" },
    { label: "View", submenu: view },
    { role: "windowMenu" },
  ]);
}

async function choosePath(
  parent: BrowserWindow,
  purpose: string,
  defaultPath?: string,
): Promise<string | null> {
  const filters = purpose === "export" ? [] : PROJECTS;
  const path =
    purpose === "open"
      ? (await dialog.showOpenDialog(parent, { defaultPath, filters, properties: ["openFile"] }))
          .filePaths[0]
      : (await dialog.showSaveDialog(parent, { defaultPath, filters })).filePath;
  if (path && purpose !== "export") app.addRecentDocument(path);
  return path || null;
}

async function start(): Promise<void> {
  const refused = (): Response => new Response("Moraine is offline.", { status: 403 });
  protocol.handle("https", (request) =>
    new URL(request.url).origin === ORIGIN ? routes.fetch(request) : refused(),
  );
  protocol.handle("http", refused);
  session.defaultSession.setPermissionRequestHandler((_, __, decide) => decide(false));
  session.defaultSession.setPermissionCheckHandler(() => false);
  Menu.setApplicationMenu(menu());

  const webPreferences = {
    preload: join(import.meta.dirname, "preload.cjs"),
    contextIsolation: true,
    sandbox: true,
    nodeIntegration: false,
    spellcheck: false,
  };
  const created = (window = new BrowserWindow({
    width: 1440,
    height: 900,
    minWidth: 1000,
    minHeight: 640,
    title: "Moraine",
    webPreferences,
  }));
  created.on("closed", () => (window = undefined));
  created.webContents.on("will-navigate", (event) => event.preventDefault());
  created.webContents.setWindowOpenHandler(() => ({ action: "deny" }));
  ipcMain.handle("choose-path", (event, purpose: string, suggestion?: string) =>
    event.senderFrame?.origin === ORIGIN ? choosePath(created, purpose, suggestion) : null,
  );
  await created.loadURL(
    `${ORIGIN}/${firstProject ? `?project=${encodeURIComponent(firstProject)}` : ""}`,
  );
}

if (app.requestSingleInstanceLock()) {
  app.on("second-instance", (_, args, folder) => openProject(projectIn(args, folder)));
  app.on("open-file", (event, path) => {
    event.preventDefault();
    openProject(path);
  });
  app.on("window-all-closed", () => app.quit());
  app.once("will-quit", (event) => {
    event.preventDefault();
    void service.close().finally(() => {
      routes.close();
      app.exit();
    });
  });
  // A top-level await here would hang: Electron becomes ready only after this module has run.
  app
    .whenReady()
    .then(start)
    .catch((error: Error) => {
      dialog.showErrorBox("Moraine could not start", error.message);
      app.exit(1);
    });
} else {
  app.quit();
}
