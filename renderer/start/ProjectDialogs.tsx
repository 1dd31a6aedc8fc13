// A browser cannot name a path on disk, so there the service lists folders instead.
import { NavLink, ScrollArea, TextInput } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { DialogForm } from "../DialogForm.tsx";
import { useCall } from "../api.ts";
import { openProject, report, update } from "../store.ts";

export function askForProject(type: "new" | "open"): void {
  if (!window.desktop) return update({ dialog: { type } });
  window.desktop
    .choosePath(type === "new" ? "create" : "open", type === "new" ? "project.gpkg" : undefined)
    .then((path) => (path ? openProject(path, type === "new") : undefined))
    .catch(report);
}

export function NewProjectDialog(): ReactNode {
  const home = useCall("home", {}).data;
  const [name, setName] = useState("");
  const [chosen, setChosen] = useState<string>();
  const folder = chosen ?? home?.folder ?? "";
  const create = (): Promise<void> =>
    openProject(`${folder}/${name.trim().replace(/\.gpkg$/i, "")}.gpkg`, true);
  return (
    <DialogForm
      title="New project"
      action="Create"
      onSubmit={create}
      onClose={() => update({ dialog: undefined, files: [] })}
    >
      <TextInput
        label="Name"
        description="One GeoPackage file holds the data, the runs and the results. It saves as you go."
        required
        data-autofocus
        value={name}
        onChange={(event) => setName(event.target.value)}
      />
      <TextInput
        label="Folder"
        required
        value={folder}
        onChange={(event) => setChosen(event.target.value)}
      />
    </DialogForm>
  );
}

export function OpenProjectDialog(): ReactNode {
  const [folder, setFolder] = useState<string>();
  const [path, setPath] = useState("");
  const { data, error } = useCall("folder", { folder }, { keep: true });
  return (
    <DialogForm title="Open a project" action="Open" onSubmit={() => openProject(path)}>
      <TextInput
        label="File"
        required
        placeholder={data?.path}
        error={error?.message}
        value={path}
        onChange={(event) => setPath(event.target.value)}
      />
      <ScrollArea h={300}>
        <NavLink
          component="button"
          type="button"
          label="↑ Up one folder"
          onClick={() => setFolder(data?.parent)}
        />
        {data?.entries.map((entry) => (
          <NavLink
            key={entry.path}
            component="button"
            type="button"
            label={entry.isFolder ? `${entry.name}/` : entry.name}
            active={entry.path === path}
            onClick={() => (entry.isFolder ? setFolder : setPath)(entry.path)}
          />
        ))}
      </ScrollArea>
    </DialogForm>
  );
}
