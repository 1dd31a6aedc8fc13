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

/** The path of the first file, with the others beside it. */
export async function pathOf(files: File[]): Promise<string> {
  const onDisk = window.desktop?.pathOf(files[0]);
  if (onDisk) return onDisk;
  const batch = crypto.randomUUID();
  return (await Promise.all(files.map((file) => upload(batch, file.name, file))))[0].path;
}

/** Hands the user a file. `write` fills the path that it is given; without it, the file is `text`. */
async function download(
  name: string,
  text: string,
  write?: (path: string) => Promise<unknown>,
): Promise<void> {
  const { address, path } = await upload(crypto.randomUUID(), name, text);
  await write?.(path);
  Object.assign(document.createElement("a"), { href: address, download: name }).click();
}

const asFileName = (name: string): string => name.replaceAll(/[\\/:*?"<>|]/g, "-");

export async function exportAs(
  job: Omit<Input<"exportTo">, "file">,
  ending: string,
): Promise<void> {
  const name = asFileName(
    [job.name, job.variable, job.draws && "draws"].filter(Boolean).join(" ") + ending,
  );
  const write = (file: string): Promise<unknown> => call("exportTo", { ...job, file });
  if (!window.desktop) return download(name, "", write);
  const path = await window.desktop.choosePath("export", name);
  if (path) await write(path);
}

export function saveText(name: string, text: string): Promise<void> {
  return download(asFileName(name), text);
}
