/** dist/kernels.wasm in base64. The build writes it into the compiled file. */
export const KERNEL_BYTES: string = "";
