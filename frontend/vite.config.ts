import react from "@vitejs/plugin-react";
import { defineConfig } from "vite";

export default defineConfig({
  plugins: [react()],
  resolve: { tsconfigPaths: true },
  build: {
    outDir: "../backend/sectora/api/page",
    emptyOutDir: true,
    // The content security policy admits files from the server, not data: addresses.
    assetsInlineLimit: 0,
    // deck.gl and ECharts each load on first use, as one chunk.
    chunkSizeWarningLimit: 900,
  },
  server: {
    // The catalogue of messages lies with the server's code.
    fs: { allow: [".", "../backend/sectora/messages"] },
    // The browser's own Host passes through, since the API compares it with the Origin.
    proxy: { "/api": { target: process.env.SECTORA_API ?? "http://127.0.0.1:8000" } },
  },
});
