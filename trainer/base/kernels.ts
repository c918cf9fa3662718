import { readFileSync } from "node:fs";
import { packageFile } from "./package-root.js";

let compiled: WebAssembly.Module | undefined;

export function kernelsModule(): WebAssembly.Module {
  return (compiled ??= new WebAssembly.Module(readFileSync(packageFile("dist", "kernels.wasm"))));
}
