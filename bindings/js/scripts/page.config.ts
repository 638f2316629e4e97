// Serves the search page with the package in dist/.

import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  root: here("../../../examples/search-page"),
  cacheDir: here("../node_modules/.vite"),
  worker: { format: "es" },
  resolve: {
    alias: { "colex-trie/build": here("../dist/build.js"), "colex-trie": here("../dist/index.js") },
  },
  server: { fs: { allow: [here("../dist"), here("../../../examples/search-page")] } },
});
