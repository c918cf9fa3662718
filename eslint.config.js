import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

/** A line of the trainer imports only from the lines below it. */
const TRAINER_LINES = [
  ["cli"],
  ["commands"],
  ["report", "remote", "local"],
  ["select"],
  ["models"],
  ["fit", "score"],
  ["read"],
  ["base"],
];

/** Rules against imports whose path matches, static or dynamic. */
function forbid(...patterns) {
  const dynamic = ({ regex, message }) => ({
    selector: `ImportExpression[source.value=/${regex.replaceAll("/", "\\x2f")}/]`,
    message,
  });
  return {
    "no-restricted-imports": ["error", { patterns }],
    "no-restricted-syntax": ["error", ...patterns.map(dynamic)],
  };
}

const ONE_KIND = { regex: "/models/[a-z]+/", message: "Only a model's folders and the tables of models know a kind." };
const EDGE = { regex: "/edge/", message: "trainer/ and edge/ meet only in shared/." };

const trainerRules = TRAINER_LINES.flatMap((line, index) =>
  line.map((folder) => {
    const barred = TRAINER_LINES.slice(0, index + 1)
      .flat()
      .filter((other) => other !== folder);
    const upwards = {
      regex: `^(\\.\\./)+(trainer/)?(${barred.join("|")})/`,
      message: `trainer/${folder} imports only from the lines below it: see docs/development.md.`,
    };
    return {
      files: [`trainer/${folder}/**`],
      rules: forbid(EDGE, upwards, ...(folder === "models" ? [] : [ONE_KIND])),
    };
  }),
);

export default defineConfig(
  { ignores: ["dist", ".wrangler"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ["{shared,trainer,edge,bench,scripts}/**/*.ts", "examples/*.ts"],
    ignores: ["shared/kernels/assembly/**"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { project: ["tsconfig.json", "edge/tsconfig.json"] } },
    rules: { eqeqeq: "error", "@typescript-eslint/no-non-null-assertion": "error" },
  },
  {
    files: ["shared/**"],
    rules: {
      ...forbid(ONE_KIND, {
        regex: "/(trainer|edge)/|^(node|cloudflare):",
        message: "shared/ runs everywhere and imports neither side.",
      }),
      "no-restricted-globals": ["error", "process", "Buffer", "fetch", "caches", "document"],
    },
  },
  { files: ["trainer/*.ts"], rules: forbid(EDGE) },
  trainerRules,
  {
    files: ["edge/**"],
    rules: forbid(ONE_KIND, { regex: "/trainer/|^node:", message: "edge/ uses neither Node nor the trainer." }),
  },
);
