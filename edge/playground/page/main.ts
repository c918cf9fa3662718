import { curlLine } from "../../../shared/curl.js";
import { messageOf } from "../../../shared/errors.js";
import { plural } from "../../../shared/format.js";
import { createClient, latest, listModels, NextpickApiError, type QueryRequest } from "../../client/index.js";
import { Combobox } from "./combobox.js";
import { barRow, byId, textElement } from "./elements.js";

const SHOWN = { suggestions: 8, chances: 6, completions: 4 };
const METHOD_NOTES = {
  exact: "",
  sampling: "Estimated by sampling.",
  beam: "Found by beam search, so a likelier list may exist.",
  approximate: "Approximate: the model is too large for exact steps.",
};

const modelSelect = byId("model", HTMLSelectElement);
const keyInput = byId("key", HTMLInputElement);
const search = byId("search", HTMLInputElement);
const kInput = byId("k", HTMLInputElement);
const undoButton = byId("undo", HTMLButtonElement);
const part = (id: string) => byId(id, HTMLElement);

const server = () => ({
  url: new URL(".", import.meta.url).href.replace(/\/$/, ""),
  apiKey: keyInput.value || undefined,
});
const client = () => createClient({ ...server(), model: modelSelect.value });

let picked: string[] = [];
let itemCount = 0;
let suggesting: Promise<unknown> = Promise.resolve();

function showError(error: unknown): void {
  if (error instanceof NextpickApiError && error.code === "unauthorized") part("key-field").hidden = false;
  Object.assign(part("error"), { textContent: messageOf(error), hidden: false });
}

const askNext = latest((request: QueryRequest<"next">, options) => client().next(request, options));
const askChances = latest((request: QueryRequest<"top-k">, options) => client().topK(request, options));
const askCompletions = latest((request: QueryRequest<"complete">, options) => client().complete(request, options));
const askMetadata = latest((_: undefined, options) => client().metadata(options));

async function suggest(): Promise<void> {
  const request = { picked, ...(search.value && { query: search.value }), limit: SHOWN.suggestions };
  const url = `${server().url}/v1/models/${modelSelect.value}/next`;
  part("curl").textContent = curlLine(url, request, keyInput.value !== "");
  const answer = await askNext(request);
  if (!answer) return;
  part("error").hidden = true;
  combobox.show(answer.items);
  const nothing = picked.length === itemCount ? "Everything is picked." : "Nothing matches.";
  part("status").textContent =
    answer.items.length > 0 ? `${plural(answer.items.length, "suggestion")}. ${METHOD_NOTES[answer.method]}` : nothing;
}

function forecast(): void {
  const least = Math.min(picked.length + 1, itemCount);
  const k = Math.min(itemCount, Math.max(least, Math.floor(kInput.valueAsNumber) || least));
  Object.assign(kInput, { min: least, max: itemCount, value: k });
  const fill = (id: string, rows: HTMLElement[], note: string) => {
    part(id).replaceChildren(...rows);
    part(`${id}-note`).textContent = note;
  };
  askChances({ k, picked, limit: picked.length + SHOWN.chances }).then(
    (answer) =>
      answer &&
      fill(
        "top-k",
        answer.items.slice(picked.length).map((entry) => barRow(entry.item, entry.probability, entry.standardError)),
        METHOD_NOTES[answer.method],
      ),
    (error: unknown) => fill("top-k", [], messageOf(error)),
  );
  askCompletions({ k, picked, limit: SHOWN.completions }).then(
    (answer) =>
      answer &&
      fill(
        "completions",
        answer.rankings.map((entry) => barRow(entry.ranking.join(" → "), entry.probability)),
        METHOD_NOTES[answer.method],
      ),
    (error: unknown) => fill("completions", [], messageOf(error)),
  );
}

function refreshSuggestions(): void {
  suggesting = suggest().catch(showError);
}

/** k moves with the picks, so the forecast keeps looking as far ahead. */
function setPicks(items: string[]): void {
  kInput.value = String(kInput.valueAsNumber + items.length - picked.length);
  picked = items;
  search.value = "";
  undoButton.disabled = picked.length === 0;
  part("picks").replaceChildren(...picked.map((item) => textElement("li", item)));
  refreshSuggestions();
  forecast();
}

function undo(): void {
  if (picked.length > 0) setPicks(picked.slice(0, -1));
  search.focus();
}

const combobox = new Combobox(search, part("suggestions"), {
  pick: (item) => void (picked.includes(item) || setPicks([...picked, item])),
  undo,
  settled: () => suggesting,
});

async function openModel(): Promise<void> {
  const model = await askMetadata(undefined);
  if (!model) return;
  itemCount = model.items.length;
  part("about").textContent =
    `${model.spec}, ${model.representation.toUpperCase()}, ${plural(itemCount, "item")}, trained on ${plural(model.training.rankings, "list")}`;
  kInput.value = String(picked.length + 3);
  setPicks([]);
}

async function start(): Promise<void> {
  const { models } = await listModels(server());
  if (models.length === 0) throw new Error("There is no model here yet. Add one with nextpick publish.");
  modelSelect.replaceChildren(...models.map(({ name }) => new Option(name)));
  await openModel();
}

/** The clipboard is only there on secure pages. Elsewhere the line is left selected. */
async function copyRequest(): Promise<void> {
  getSelection()?.selectAllChildren(part("curl"));
  await navigator.clipboard.writeText(part("curl").textContent ?? "");
  part("status").textContent = "Copied the request.";
}

modelSelect.addEventListener("change", () => void openModel().catch(showError));
keyInput.addEventListener("change", () => void start().catch(showError));
search.addEventListener("input", refreshSuggestions);
kInput.addEventListener("change", forecast);
undoButton.addEventListener("click", undo);
part("copy").addEventListener(
  "click",
  () => void copyRequest().catch(() => (part("status").textContent = "The request is selected: copy it from there.")),
);
start().catch(showError);
