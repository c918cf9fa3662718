import * as z from "zod";
import { deleteAnswer } from "../../shared/api/answers.js";
import { validate } from "../../shared/api/validate.js";
import { NextpickError, quote } from "../../shared/errors.js";
import {
  listId,
  pageAnswer,
  pageRequest,
  recordAnswer,
  recordRequest,
  sentLists,
  type SentList,
} from "../../shared/feedback/lists.js";
import type { Period } from "../../shared/feedback/periods.js";
import { qualityAnswer, qualityOf } from "../../shared/feedback/quality.js";
import { scorePicks } from "../../shared/feedback/score-picks.js";
import { notFound } from "../../shared/store/version-files.js";
import type { Call } from "../env.js";
import { feedbackBinding, sendOrder } from "../feedback/send-order.js";
import { feedbackMode } from "../feedback/settings.js";
import { admitPublisher, hasToken } from "../http/guards.js";
import { parameterReader } from "../http/parameters.js";
import { parseBody, readText } from "../http/request-body.js";
import { json, NO_STORE, respond } from "../http/respond.js";
import type { Stores } from "../store/access.js";
import { parseReference } from "../store/live-models.js";
import type { ServedModels } from "../store/served-models.js";
import { MODEL_PATH, nameOf, parameter, type Route } from "./route.js";

const PATH = `${MODEL_PATH}/lists`;
/** Whoever can guess an id can replace its list. */
const SHORTEST_OPEN_ID = 16;
/** A sender's clock may be this far ahead. */
const CLOCK_ERROR_MS = 300_000;

function checkSender(call: Call, lists: readonly SentList[], isOpen: boolean): void {
  for (const { id, time } of lists) {
    const fault =
      isOpen && id.length < SHORTEST_OPEN_ID
        ? `The id ${quote(id)} has under ${SHORTEST_OPEN_ID} characters, so others could guess it. Use a random one, as from crypto.randomUUID().`
        : time !== undefined && !hasToken(call)
          ? "A list may carry a time only with the token. Leave it out."
          : time !== undefined &&
            Date.parse(time) > Date.now() + CLOCK_ERROR_MS &&
            `The time ${quote(time)} is still to come.`;
    if (fault) throw new NextpickError("invalid-request", fault);
  }
}

export function feedbackRoutes(models: ServedModels, stores: Stores): Route[] {
  const readPage = parameterReader(pageRequest);

  async function existingName(call: Call): Promise<string> {
    const name = nameOf(call);
    feedbackBinding(call.env);
    if (!(await stores.toRead(call).pointer(name))) throw notFound(name);
    return name;
  }

  return [
    {
      method: "post",
      path: PATH,
      summary: "Keep finished lists, and score the model on them",
      access: "reader",
      request: recordRequest,
      answer: recordAnswer,
      async handle(call) {
        feedbackBinding(call.env);
        const isOpen = feedbackMode(call.env) === "open";
        if (!isOpen) admitPublisher(call);
        const { name } = parseReference(parameter(call, "name"));
        const lists = sentLists(parseBody(await readText(call)));
        checkSender(call, lists, isOpen);
        const scores = await models.useWithShadow(call, name, (both) => ({
          ...scorePicks(both, lists, Math.random),
          versions: both.map(({ version }) => version),
        }));
        await sendOrder(call.env, name, { task: "record", lists, ...scores });
        return json(call, { model: name, stored: lists.length });
      },
    },
    {
      method: "get",
      path: PATH,
      summary: "The lists that were written after a cursor",
      access: "publisher",
      request: pageRequest,
      answer: pageAnswer,
      async handle(call) {
        const { after, limit } = validate(pageRequest, readPage(call.req.url));
        const name = nameOf(call);
        const text = await sendOrder(call.env, name, { task: "page", after: Number(after ?? 0), limit });
        // A copy must be able to learn that its model is gone.
        if (!text.endsWith('"cleared":true}')) await existingName(call);
        return respond(call, text, 200, { "content-type": "application/json", "cache-control": NO_STORE });
      },
    },
    {
      method: "delete",
      path: `${PATH}/{id}`,
      summary: "Delete a list, here and from copies at their next pull",
      access: "publisher",
      answer: deleteAnswer,
      async handle(call) {
        const id = String(validate(z.object({ id: listId }), { id: parameter(call, "id") }).id);
        const name = await existingName(call);
        const wasKept = JSON.parse(await sendOrder(call.env, name, { task: "delete", id })) as boolean;
        return json(call, { model: name, deleted: wasKept ? [id] : [] });
      },
    },
    {
      method: "get",
      path: `${MODEL_PATH}/quality`,
      summary: "How the live version and any shadow do on the lists, by day",
      access: "publisher",
      answer: qualityAnswer,
      async handle(call) {
        const name = nameOf(call);
        const periods = JSON.parse(await sendOrder(call.env, name, { task: "periods" })) as Period[];
        return json(
          call,
          await models.useWithShadow(call, name, ([live, shadow]) => qualityOf(live, periods, shadow?.version)),
        );
      },
    },
  ];
}
