import { Notification } from "@mantine/core";
import { type ReactNode, useEffect } from "react";
import { Importer } from "./data/Importer.tsx";
import { Chooser } from "./form/Chooser.tsx";
import { ModelForm } from "./form/ModelForm.tsx";
import { PredictForm } from "./form/PredictForm.tsx";
import { NewProjectDialog, OpenProjectDialog, askForProject } from "./start/ProjectDialogs.tsx";
import { Start } from "./start/Start.tsx";
import { closeProject, openProject, report, update, useStore } from "./store.ts";
import { Workspace } from "./workspace/Workspace.tsx";

function listen(): void {
  const project = new URLSearchParams(location.search).get("project");
  history.replaceState(null, "", "/");
  if (project) openProject(project).catch(report);
  window.desktop?.onCommand((command) => {
    if (command.type === "project") openProject(command.path).catch(report);
    else if (command.type === "close") closeProject();
    else askForProject(command.type);
  });
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    const files = [...(event.dataTransfer?.files ?? [])];
    const dropped =
      files.length === 1 && /\.gpkg$/i.test(files[0].name) && window.desktop?.pathOf(files[0]);
    if (dropped) openProject(dropped).catch(report);
    else if (files.length > 0)
      update((state) => ({
        files: [...state.files, ...files],
        dialog: state.project ? state.dialog : { type: "new" },
      }));
  });
}

export function App(): ReactNode {
  const { project, dialog, problem } = useStore();
  useEffect(listen, []);
  return (
    <>
      {project ? <Workspace key={project} /> : <Start />}
      {project && <Importer />}
      {dialog?.type === "new" && <NewProjectDialog />}
      {dialog?.type === "open" && <OpenProjectDialog />}
      {dialog?.type === "chooser" && <Chooser />}
      {dialog?.type === "model" && <ModelForm id={dialog.model} spec={dialog.spec} />}
      {dialog?.type === "predict" && <PredictForm run={dialog.run} />}
      {problem && (
        <Notification
          color="red"
          withBorder
          pos="fixed"
          bottom={16}
          left={16}
          maw={560}
          style={{ zIndex: 1000 }}
          closeButtonProps={{ "aria-label": "Dismiss" }}
          onClose={() => update({ problem: undefined })}
        >
          {problem}
        </Notification>
      )}
    </>
  );
}
