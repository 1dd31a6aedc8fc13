import "@mantine/core/styles.css";
import "maplibre-gl/dist/maplibre-gl.css";
import "./styles.css";
import { MantineProvider, createTheme } from "@mantine/core";
import { QueryClientProvider } from "@tanstack/react-query";
import { createRoot } from "react-dom/client";
import { App } from "./App.tsx";
import { queryClient } from "./api.ts";

const theme = createTheme({
  primaryColor: "cyan",
  primaryShade: 9,
  defaultRadius: "sm",
  cursorType: "pointer",
});

createRoot(document.querySelector("#root")!).render(
  <QueryClientProvider client={queryClient}>
    <MantineProvider theme={theme} forceColorScheme="light">
      <App />
    </MantineProvider>
  </QueryClientProvider>,
);
