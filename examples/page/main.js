/* global document, fetch */
import { openModel } from "nextpick/runtime";

const pizza = openModel(await (await fetch("pizza.onnx")).arrayBuffer());
const input = document.querySelector("input");

async function suggest() {
  const { items } = await pizza.next({ picked: input.value.split(","), limit: 3, unknown: "ignore" });
  document.querySelector("output").textContent = items.map(({ item }) => item).join(", ");
}

input.addEventListener("input", suggest);
await suggest();
