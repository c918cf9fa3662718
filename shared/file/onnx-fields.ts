/** Field numbers of the messages in onnx.proto that a model file uses. */
export const MODEL = { irVersion: 1, producer: 2, graph: 7, opset: 8, metadata: 14 } as const;
export const OPSET = { domain: 1, version: 2 } as const;
export const ENTRY = { key: 1, value: 2 } as const;
export const GRAPH = { node: 1, name: 2, initializer: 5, input: 11, output: 12 } as const;
export const NODE = { input: 1, output: 2, op: 4, attribute: 5 } as const;
export const ATTRIBUTE = { name: 1, int: 3, string: 4, tensor: 5, graph: 6, type: 20 } as const;
export const ATTRIBUTE_TYPE = { int: 2, string: 3, tensor: 4, graph: 5 } as const;
export const TENSOR = { dims: 1, type: 2, name: 8, raw: 9 } as const;
export const VALUE_INFO = { name: 1, type: 2 } as const;
export const TYPE = { tensor: 1 } as const;
export const TENSOR_TYPE = { element: 1, shape: 2 } as const;
export const SHAPE = { dim: 1 } as const;
export const DIMENSION = { value: 1, name: 2 } as const;

/** Protobuf's wire type for bytes, text and messages. */
export const LENGTH_DELIMITED = 2;
