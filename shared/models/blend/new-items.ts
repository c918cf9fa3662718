import { addRow } from "../../kernels/add-row.js";
import type { Items } from "../../lists.js";
import type { Numbers } from "../choice-model.js";
import { quantised, type Blend } from "./layout.js";

function joined<List extends Numbers | Int8Array | Int32Array>(list: List, more: ArrayLike<number>): List {
  const all = new (list.constructor as new (length: number) => List)(list.length + more.length);
  all.set(list);
  all.set(more, list.length);
  return all;
}

/** A new item's vector points as the sum of its tags' does. It has no pairs, and the utilities of an item never picked. */
export function withNewItems(blend: Blend, tags: readonly Items[]): Blend {
  const { tagCodes, tagScales, starts } = blend;
  const [base, first, length] = blend.newcomer;
  const rank = blend.gain.length;
  const vectors = new Float64Array(tags.length * rank);
  tags.forEach((own, item) => {
    const vector = vectors.subarray(item * rank, (item + 1) * rank);
    for (const tag of own) addRow(vector, tagCodes, tag, tagScales[tag]);
    const scale = length / (Math.hypot(...vector) || 1);
    for (let d = 0; d < rank; d++) vector[d] *= scale;
  });
  const added = quantised(vectors, rank, rank);
  const each = (value: number) => tags.map(() => value);
  return {
    ...blend,
    base: joined(blend.base, each(base)),
    first: joined(blend.first, each(first)),
    codes: joined(blend.codes, added.codes),
    scales: joined(blend.scales, added.scales),
    starts: joined(starts, each(starts[starts.length - 1])),
  };
}
