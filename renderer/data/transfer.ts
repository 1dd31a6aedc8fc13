// Files in and out. The desktop app names paths; a browser has to send and fetch copies.
import { type Input, call, request } from "../api.ts";

async function upload(
  batch: string,
  name: string,
  body: Blob | string,
): Promise<{ address: string; path: string }> {
  const address = `/files/${batch}/${encodeURIComponent(name)}`;
  return { address, ...(await (await request(address, { method: "PUT", body })).json()) };
}

/** Each file's path on the service's machine, all in one folder. */
export async function pathsOf(files: File[]): Promise<string[]> {
  const onDisk = files.map((file) => window.desktop?.pathOf(file) ?? "");
  if (onDisk.every(Boolean)) return onDisk;
  const batch = crypto.randomUUID();
  const paths: string[] = [];
  for (const file of files) paths.push((await upload(batch, file.name, file)).path);
  return paths;
}

function download(name: string, href: string): void {
  Object.assign(document.createElement("a"), { href, download: name }).click();
}

const asFileName = (name: string): string => name.replaceAll(/[\\/:*?"<>|]/g, "-");

export async function exportAs(
  job: Omit<Input<"exportTo">, "file">,
  ending: string,
): Promise<void> {
  const name = asFileName(
    [job.name, job.variable, job.draws && "draws"].filter(Boolean).join(" ") + ending,
  );
  if (window.desktop) {
    const file = await window.desktop.choosePath("export", name);
    if (file) await call("exportTo", { ...job, file });
    return;
  }
  // An empty upload reserves a path that the browser can then fetch.
  const { address, path } = await upload(crypto.randomUUID(), name, "");
  await call("exportTo", { ...job, file: path });
  download(name, address);
}

export function saveText(name: string, text: string): void {
  download(asFileName(name), URL.createObjectURL(new Blob([text])));
}
