import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

const forbid = (group, message) => ({ "no-restricted-imports": ["error", { patterns: [{ group, message }] }] });

export default defineConfig(
  { ignores: ["dist", ".wrangler"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ["{shared,trainer,edge,bench,examples,scripts}/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { project: ["tsconfig.json", "edge/tsconfig.json"] } },
    rules: { eqeqeq: "error", "@typescript-eslint/no-non-null-assertion": "error" },
  },
  {
    files: ["shared/**"],
    rules: {
      ...forbid(
        ["**/trainer/**", "**/edge/**", "node:*", "cloudflare:*"],
        "shared/ runs everywhere and imports neither side.",
      ),
      "no-restricted-globals": ["error", "process", "Buffer", "fetch", "caches", "document"],
    },
  },
  { files: ["trainer/**"], rules: forbid(["**/edge/**"], "trainer/ and edge/ meet only in shared/.") },
  { files: ["edge/**"], rules: forbid(["**/trainer/**", "node:*"], "edge/ uses neither Node nor the trainer.") },
);
