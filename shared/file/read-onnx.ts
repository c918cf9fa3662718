import { PbfReader } from "pbf";
import { badModel, METADATA_KEY } from "./metadata.js";
import * as field from "./onnx-fields.js";

/** Far more than any message of ours has, so a hostile file cannot make millions of views. */
const MAX_FIELDS = 2_000;

/** Views of the bytes of every length-delimited field with the given number. */
function fieldsOf(message: Uint8Array, tag: number): Uint8Array[] {
  const found: Uint8Array[] = [];
  let seen = 0;
  const reader = new PbfReader(message);
  reader.readFields((current) => {
    if (++seen > MAX_FIELDS) throw new RangeError("too many fields");
    if (current === tag && reader.type === field.LENGTH_DELIMITED) found.push(reader.readBytes());
  }, undefined);
  if (reader.pos !== message.length) throw new RangeError("cut short");
  return found;
}

function textOf(message: Uint8Array, tag: number): string {
  return new TextDecoder().decode(fieldsOf(message, tag)[0]?.subarray(0, 100));
}

export interface OnnxParts {
  metadata: Uint8Array;
  /** Raw data by name. */
  initializers: Map<string, Uint8Array>;
}

/** Finds the metadata and initializers of an ONNX file, without copying them. */
export function readOnnx(bytes: Uint8Array): OnnxParts {
  let metadata: Uint8Array | undefined;
  const initializers = new Map<string, Uint8Array>();
  try {
    const entry = fieldsOf(bytes, field.MODEL.metadata).find((one) => textOf(one, field.ENTRY.key) === METADATA_KEY);
    metadata = entry && fieldsOf(entry, field.ENTRY.value)[0];
    const [graph] = fieldsOf(bytes, field.MODEL.graph);
    for (const tensor of fieldsOf(graph, field.GRAPH.initializer)) {
      initializers.set(textOf(tensor, field.TENSOR.name), fieldsOf(tensor, field.TENSOR.raw)[0]);
    }
  } catch {
    throw badModel("it is not ONNX, or is cut short or corrupt");
  }
  if (!metadata) throw badModel(`it has no "${METADATA_KEY}" metadata`);
  return { metadata, initializers };
}
