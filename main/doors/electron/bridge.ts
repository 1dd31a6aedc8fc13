/** What the page can ask of the desktop. In a browser, `window.desktop` is absent. */
export interface Desktop {
  /** Where a dropped or chosen file is on disk; "" if it is nowhere. */
  pathOf(file: File): string;
  /** A native dialog. Null if it is dismissed. */
  choosePath(purpose: "open" | "create" | "export", suggestion?: string): Promise<string | null>;
  onCommand(listener: (command: Command) => void): void;
}

/** From the menu, or from the system when a project's file is opened. */
export type Command = { type: "new" | "open" | "close" } | { type: "project"; path: string };
