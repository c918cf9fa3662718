import { readFileSync } from "node:fs";

/** Imports WebAssembly as a Worker does: as a compiled module. */
export const wasmModules = {
  name: "wasm-modules",
  enforce: "pre",
  load: (id) =>
    id.endsWith(".wasm")
      ? `export default new WebAssembly.Module(Buffer.from("${readFileSync(id).toString("base64")}", "base64"));`
      : undefined,
};
