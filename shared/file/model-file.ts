import { sha256 } from "@noble/hashes/sha2.js";
import { messageOf, NextpickError } from "../errors.js";
import { checkLimit, LIMITS } from "../limits.js";
import { elementCount, storageOf, type ModelKind, type Numbers, type Parameters } from "../models/choice-model.js";
import { checkSuits, parseSpec } from "../models/index.js";
import { FLOAT, Graph, STORED } from "./graph.js";
import { badModel, parseMetadata, type Metadata } from "./metadata.js";
import { readOnnx, type OnnxParts } from "./read-onnx.js";
import { writeOnnx } from "./write-onnx.js";

/** The content of a model file. */
export interface Model {
  metadata: Metadata;
  parameters: Parameters;
}

/** Keeps every sum of products of parameters within float32, and far from the graphs' masking penalty. */
const MAX_PARAMETER = 1e6;

function buildGraph({ metadata, parameters }: Model): Graph {
  const kind = parseSpec(metadata.model);
  const size = metadata.items.length;
  const graph = new Graph("nextpick");
  for (const [name, shape] of Object.entries(kind.shapes(size, metadata.lengths))) {
    graph.initializers.push({ name, type: storageOf(kind, name), shape, values: parameters[name] });
  }
  graph.input("available", FLOAT, ["batch", size]);
  graph.output(kind.graph(graph, size), "probabilities", FLOAT, ["batch", size]);
  return graph;
}

export function checkModelBytes(length: number): void {
  checkLimit("Bytes in a model file", length, LIMITS.modelBytes, "Use a lower rank or fewer items.", "too-large");
}

export function encodeModel(model: Model): Uint8Array {
  const bytes = writeOnnx(buildGraph(model), new TextEncoder().encode(JSON.stringify(model.metadata)));
  checkModelBytes(bytes.length);
  return bytes;
}

function kindOf(metadata: Metadata): ModelKind {
  try {
    const kind = parseSpec(metadata.model);
    if (metadata.formatVersion < (kind.since ?? 1))
      throw new Error(`format ${metadata.formatVersion} has no ${kind.spec}`);
    checkSuits(kind, metadata.items.length, metadata.representation);
    return kind;
  } catch (error) {
    throw badModel(messageOf(error).replace(/\.$/, ""));
  }
}

const metadataOf = (parts: OnnxParts) => parseMetadata(new TextDecoder().decode(parts.metadata));

function parametersOf({ initializers }: OnnxParts, metadata: Metadata): Parameters {
  const kind = kindOf(metadata);
  const parameters: Record<string, Numbers> = {};
  for (const [name, shape] of Object.entries(kind.shapes(metadata.items.length, metadata.lengths))) {
    const raw = initializers.get(name);
    const Stored = STORED[storageOf(kind, name)];
    if (raw?.length !== Stored.BYTES_PER_ELEMENT * elementCount(shape))
      throw badModel(`parameter ${name} is missing or has the wrong size`);
    parameters[name] = new Stored(new Uint8Array(raw).buffer) as Numbers;
  }
  return parameters;
}

/** A file that has passed `decodeModel` before. Its parameters are copied out only for a runtime that asks. */
export interface TrustedFile {
  bytes: Uint8Array;
  metadata: Metadata;
  parameters(): Parameters;
}

export function trustedFile(bytes: Uint8Array): TrustedFile {
  const parts = readOnnx(bytes);
  const metadata = metadataOf(parts);
  let parameters: Parameters | undefined;
  return { bytes, metadata, parameters: () => (parameters ??= parametersOf(parts, metadata)) };
}

/**
 * Reads a file from anywhere. Writing its content again must give the same bytes, so its graph is exactly the one
 * that the trainer builds, and holds no other node, loop bound or tensor.
 */
export function decodeModel(bytes: Uint8Array): Model {
  checkModelBytes(bytes.length);
  const parts = readOnnx(bytes);
  const metadata = metadataOf(parts);
  const model = { metadata, parameters: parametersOf(parts, metadata) };
  for (const [name, values] of Object.entries(model.parameters)) {
    for (let i = 0; values instanceof Float32Array && i < values.length; i++) {
      if (!(Math.abs(values[i]) <= MAX_PARAMETER)) throw badModel(`parameter ${name} holds ${values[i]}`);
    }
  }
  const fault = kindOf(model.metadata).fault?.(model.parameters);
  if (fault) throw badModel(fault);
  if (!sameBytes(bytes, writeOnnx(buildGraph(model), parts.metadata))) {
    throw badModel(`its graph is not the one that the trainer writes for ${model.metadata.model}`);
  }
  return model;
}

function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** A view of a file that came from a fetch, a bundler or the disk. */
export function bytesOf(file: ArrayBuffer | ArrayBufferView): Uint8Array {
  if (ArrayBuffer.isView(file)) return new Uint8Array(file.buffer, file.byteOffset, file.byteLength);
  if (typeof (file as Partial<ArrayBuffer> | undefined)?.byteLength === "number") return new Uint8Array(file);
  throw new NextpickError(
    "bad-usage",
    `A model must be given as its bytes, in an ArrayBuffer or a Uint8Array. Got ${typeof file}.`,
  );
}

/** The first 64 bits of the file's SHA-256, in hexadecimal. */
export async function versionOf(bytes: Uint8Array): Promise<string> {
  // A page that is served over plain HTTP has no crypto.subtle.
  const whole = crypto.subtle
    ? new Uint8Array(await crypto.subtle.digest("SHA-256", bytes as Uint8Array<ArrayBuffer>))
    : sha256(bytes);
  const digest = whole.subarray(0, 8);
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
