// Puts into dist/ what the TypeScript compiler does not.

import { cpSync, rmSync } from "node:fs";

rmSync("dist/wasm", { recursive: true, force: true });
cpSync("src/wasm", "dist/wasm", { recursive: true, filter: (path) => !path.endsWith(".wasm.d.ts") });
for (const licence of ["LICENSE-APACHE", "LICENSE-MIT"]) cpSync(`../../${licence}`, `dist/${licence}`);
