import { PbfWriter } from "pbf";
import {
  BOOL,
  DOUBLE,
  Graph,
  INT64,
  STORED,
  type Attribute,
  type ElementType,
  type GraphNode,
  type Port,
  type Tensor,
} from "./graph.js";
import { METADATA_KEY } from "./metadata.js";
import * as field from "./onnx-fields.js";

const IR_VERSION = 8;
const OPSET_VERSION = 17;

/** ONNX stores little-endian values, which is how typed arrays hold them on x86 and ARM. */
function pack(type: ElementType, values: ArrayLike<number>): ArrayBufferView {
  if (type === INT64) return BigInt64Array.from(Array.from(values, BigInt));
  const Packed = type === DOUBLE ? Float64Array : type === BOOL ? Uint8Array : STORED[type];
  return values instanceof Packed ? values : new Packed(Array.from(values));
}

function nested(pbf: PbfWriter, tag: number, write: () => void): void {
  pbf.writeMessage(tag, write, undefined);
}

function writeTensor({ name, type, shape, values }: Tensor, pbf: PbfWriter): void {
  for (const length of shape) pbf.writeVarintField(field.TENSOR.dims, length);
  pbf.writeVarintField(field.TENSOR.type, type);
  if (name) pbf.writeStringField(field.TENSOR.name, name);
  const packed = pack(type, values);
  pbf.writeBytesField(field.TENSOR.raw, new Uint8Array(packed.buffer, packed.byteOffset, packed.byteLength));
}

function writeAttribute([name, value]: [string, Attribute], pbf: PbfWriter): void {
  pbf.writeStringField(field.ATTRIBUTE.name, name);
  if (typeof value === "number") {
    pbf.writeVarintField(field.ATTRIBUTE.int, value);
    pbf.writeVarintField(field.ATTRIBUTE.type, field.ATTRIBUTE_TYPE.int);
  } else if (typeof value === "string") {
    pbf.writeStringField(field.ATTRIBUTE.string, value);
    pbf.writeVarintField(field.ATTRIBUTE.type, field.ATTRIBUTE_TYPE.string);
  } else if (value instanceof Graph) {
    pbf.writeMessage(field.ATTRIBUTE.graph, writeGraph, value);
    pbf.writeVarintField(field.ATTRIBUTE.type, field.ATTRIBUTE_TYPE.graph);
  } else {
    pbf.writeMessage(field.ATTRIBUTE.tensor, writeTensor, value);
    pbf.writeVarintField(field.ATTRIBUTE.type, field.ATTRIBUTE_TYPE.tensor);
  }
}

function writeNode({ op, inputs, output, attributes }: GraphNode, pbf: PbfWriter): void {
  for (const input of inputs) pbf.writeStringField(field.NODE.input, input);
  pbf.writeStringField(field.NODE.output, output);
  pbf.writeStringField(field.NODE.op, op);
  for (const attribute of Object.entries(attributes)) pbf.writeMessage(field.NODE.attribute, writeAttribute, attribute);
}

function writeShape(shape: Port["shape"], pbf: PbfWriter): void {
  for (const length of shape) {
    nested(pbf, field.SHAPE.dim, () => {
      if (typeof length === "number") pbf.writeVarintField(field.DIMENSION.value, length);
      else pbf.writeStringField(field.DIMENSION.name, length);
    });
  }
}

function writePort({ name, type, shape }: Port, pbf: PbfWriter): void {
  pbf.writeStringField(field.VALUE_INFO.name, name);
  nested(pbf, field.VALUE_INFO.type, () =>
    nested(pbf, field.TYPE.tensor, () => {
      pbf.writeVarintField(field.TENSOR_TYPE.element, type);
      pbf.writeMessage(field.TENSOR_TYPE.shape, writeShape, shape);
    }),
  );
}

function writeGraph(graph: Graph, pbf: PbfWriter): void {
  for (const node of graph.nodes) pbf.writeMessage(field.GRAPH.node, writeNode, node);
  pbf.writeStringField(field.GRAPH.name, graph.name);
  for (const tensor of graph.initializers) pbf.writeMessage(field.GRAPH.initializer, writeTensor, tensor);
  for (const port of graph.inputs) pbf.writeMessage(field.GRAPH.input, writePort, port);
  for (const port of graph.outputs) pbf.writeMessage(field.GRAPH.output, writePort, port);
}

export function writeOnnx(graph: Graph, metadata: Uint8Array = new Uint8Array(0)): Uint8Array {
  const expectedBytes = graph.initializers.reduce(
    (total, { values }) => total + (ArrayBuffer.isView(values) ? values.byteLength : 4 * values.length),
    metadata.length,
  );
  const pbf = new PbfWriter(new Uint8Array(expectedBytes + 16_384));
  pbf.writeVarintField(field.MODEL.irVersion, IR_VERSION);
  pbf.writeStringField(field.MODEL.producer, "nextpick");
  pbf.writeMessage(field.MODEL.graph, writeGraph, graph);
  nested(pbf, field.MODEL.opset, () => {
    pbf.writeStringField(field.OPSET.domain, "");
    pbf.writeVarintField(field.OPSET.version, OPSET_VERSION);
  });
  nested(pbf, field.MODEL.metadata, () => {
    pbf.writeStringField(field.ENTRY.key, METADATA_KEY);
    pbf.writeBytesField(field.ENTRY.value, metadata);
  });
  return pbf.finish();
}
