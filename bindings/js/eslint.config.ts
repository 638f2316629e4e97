// It is run from the root of the repository, so that it also sees the search page.

import javascript from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import typescript from "typescript-eslint";

export default defineConfig(
  globalIgnores(["bindings/js/dist", "bindings/js/src/wasm", "bindings/js/target"]),
  // The released programs never change, whatever a later version of the rules would ask of them.
  globalIgnores(["bindings/js/tests/released"]),
  javascript.configs.recommended,
  typescript.configs.recommended,
  {
    files: ["**/*.ts"],
    ignores: ["bindings/js/tests/**"],
    extends: [typescript.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { project: "tsconfig.json", tsconfigRootDir: import.meta.dirname } },
  },
);
