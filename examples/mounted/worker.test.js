// In this folder:
//   npx nextpick train ../pizza-simulated.csv -o pizza.onnx
//   npx wrangler deploy --dry-run --outdir dist && node --test worker.test.js
import { Miniflare } from "miniflare";
import { createClient } from "nextpick/client";
import assert from "node:assert/strict";
import { test } from "node:test";

test("the shop suggests Pineapple after Ham", async (t) => {
  const shop = new Miniflare({
    scriptPath: "dist/worker.js",
    modules: true,
    modulesRules: [
      { type: "Data", include: ["**/*.onnx"] },
      { type: "CompiledWasm", include: ["**/*.wasm"] },
    ],
    compatibilityDate: "2026-04-26",
    cf: false,
  });
  t.after(() => shop.dispose());

  const pizza = createClient({ url: `${await shop.ready}suggest`, model: "pizza" });
  const { items } = await pizza.next({ picked: ["Ham"] });
  assert.equal(items[0].item, "Pineapple");
});
