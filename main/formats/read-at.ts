import { closeSync, fstatSync, openSync, readSync } from "node:fs";

/** Bytes from a place in a file (from its end, if negative); fewer if it ends first. */
export function readAt(path: string, position: number, length: number): Buffer {
  const file = openSync(path, "r");
  try {
    const { size } = fstatSync(file);
    const start = position < 0 ? Math.max(0, size + position) : position;
    const buffer = Buffer.alloc(Math.max(0, Math.min(length, size - start)));
    return buffer.subarray(0, readSync(file, buffer, 0, buffer.length, start));
  } finally {
    closeSync(file);
  }
}
