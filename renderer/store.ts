// What every view observes: one project, one thing on show, one selection and one time cursor.
import { create } from "zustand";
import type { Spec } from "../main/service/types.ts";
import { call, queryClient, refresh } from "./api.ts";

export type Dialog =
  | { type: "new" | "open" | "chooser" }
  | { type: "model"; model: string; spec?: Spec }
  | { type: "predict"; run: string };

interface View {
  /** The layer or run on the map. */
  shown?: string;
  variable: number;
  statistic?: string;
  time: number;
  site?: number;
  /** Which of a run's map outputs are laid over the map, by title; undefined for the usual ones. */
  overlays?: string[];
}

interface State extends View {
  project?: string;
  dialog?: Dialog;
  problem?: string;
  /** Chosen or dropped, and waiting to be imported. */
  files: File[];
}

const FRESH_VIEW: View = {
  shown: undefined,
  variable: 0,
  statistic: undefined,
  time: 0,
  site: undefined,
  overlays: undefined,
};

export const useStore = create<State>(() => ({ ...FRESH_VIEW, files: [] }));
export const update = useStore.setState;

export function useProject(): string {
  return useStore((state) => state.project)!;
}

export function show(name: string | undefined): void {
  update({ ...FRESH_VIEW, shown: name });
}

export function closeDialog(): void {
  update({ dialog: undefined });
}

export function report(error: Error): void {
  if (error.name !== "Cancelled") update({ problem: error.message });
}

function enter(project: string | undefined): void {
  history.replaceState(null, "", project ? `/?project=${encodeURIComponent(project)}` : "/");
  document.title = project ? `${fileName(project)} – Moraine` : "Moraine";
  update({ ...FRESH_VIEW, project, dialog: undefined, problem: undefined });
}

export function fileName(path: string): string {
  return path.split(/[\\/]/).at(-1)!;
}

export async function openProject(path: string, isNew = false): Promise<void> {
  const { project } = await call("open", { project: path, create: isNew });
  const [layers, runs] = await Promise.all([
    call("layers", { project }),
    call("runs", { project }),
  ]);
  queryClient.removeQueries({ type: "inactive" });
  enter(project);
  show(
    (
      runs.findLast((run) => run.status === "done") ??
      layers.find((layer) => layer.kind !== "table") ??
      layers[0]
    )?.name,
  );
}

export function closeProject(): void {
  enter(undefined);
  void refresh();
}

/** Waits for work that makes or changes a layer or a run, and then shows it. */
export async function showWhenDone(name: string, work: Promise<unknown>): Promise<void> {
  const { project } = useStore.getState();
  try {
    await work;
  } finally {
    await refresh(name);
  }
  if (useStore.getState().project === project) show(name);
}
