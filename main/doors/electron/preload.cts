// A sandboxed preload must be CommonJS, and can require nothing but Electron.
import type { Desktop } from "./bridge.ts";

const { contextBridge, ipcRenderer, webUtils } = require("electron") as typeof import("electron");

const desktop: Desktop = {
  pathOf: (file) => webUtils.getPathForFile(file),
  choosePath: (purpose, suggestion) => ipcRenderer.invoke("choose-path", purpose, suggestion),
  onCommand: (listener) => void ipcRenderer.on("command", (_, command) => listener(command)),
};

contextBridge.exposeInMainWorld("desktop", desktop);
