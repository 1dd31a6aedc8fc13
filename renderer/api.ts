// The service, as typed calls and as cached queries.
import {
  QueryClient,
  type UseQueryResult,
  keepPreviousData,
  useQuery,
} from "@tanstack/react-query";
import { decode } from "../core/codec.ts";
import type { Desktop, Operations } from "../main/service/types.ts";

declare global {
  interface Window {
    desktop?: Desktop;
  }
}

export type Name = keyof Operations;
export type Input<N extends Name> = Parameters<Operations[N]>[0];
export type Result<N extends Name> = Awaited<ReturnType<Operations[N]>>;

// The service is on this machine, so being offline must not pause anything.
export const queryClient = new QueryClient({
  defaultOptions: {
    queries: {
      retry: false,
      staleTime: Infinity,
      gcTime: 60_000,
      structuralSharing: false,
      networkMode: "always",
    },
    mutations: { networkMode: "always" },
  },
});

export async function request(address: string, init: RequestInit): Promise<Response> {
  const response = await fetch(address, init).catch(() =>
    Promise.reject(new Error("Moraine is no longer running. Start it again.")),
  );
  if (response.ok) return response;
  if (!response.headers.get("content-type")?.includes("json"))
    throw new Error(await response.text());
  const { error, name } = await response.json();
  throw Object.assign(new Error(error), { name });
}

export async function call<N extends Name>(name: N, input: Input<N>): Promise<Result<N>> {
  const headers = { accept: "application/octet-stream", "content-type": "application/json" };
  const response = await request(`/api/${name}`, {
    method: "POST",
    headers,
    body: JSON.stringify(input),
  });
  return decode<Result<N>>(new Uint8Array(await response.arrayBuffer()));
}

/** Asks nothing while `input` is undefined or false. With `keep`, the last answer stays until the next. */
export function useCall<N extends Name>(
  name: N,
  input: Input<N> | undefined | false,
  { keep = false, everyMs = 0 } = {},
): UseQueryResult<Result<N>> {
  return useQuery<Result<N>>({
    queryKey: [name, input],
    queryFn: () => call(name, input as Input<N>),
    enabled: Boolean(input),
    placeholderData: keep && input ? keepPreviousData : undefined,
    refetchInterval: everyMs || false,
  });
}

/** Reloads the project's lists, and forgets what was known of a layer or a run that has changed. */
export async function refresh(changed?: string): Promise<void> {
  const isAbout = (key: readonly unknown[]): boolean =>
    changed !== undefined && (key[1] as { name?: string } | undefined)?.name === changed;
  await queryClient.invalidateQueries({
    predicate: ({ queryKey }) =>
      ["layers", "runs", "home", "activities"].includes(queryKey[0] as string),
  });
  queryClient.removeQueries({ predicate: ({ queryKey }) => isAbout(queryKey) });
}
