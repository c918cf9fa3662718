import * as z from "zod";
import { tableChangeAnswer, type TableChangeAnswer } from "../../shared/api/answers.js";
import { validate } from "../../shared/api/validate.js";
import { checkedChanges, checkedRows, itemChange } from "../../shared/items/item-table.js";
import { checkLimit, LIMITS } from "../../shared/limits.js";
import { notFound } from "../../shared/store/version-files.js";
import type { Call } from "../env.js";
import { parseBody, readBytes, readText } from "../http/request-body.js";
import { json } from "../http/respond.js";
import { log } from "../log.js";
import type { Stores } from "../store/access.js";
import type { ServedModels } from "../store/served-models.js";
import { MODEL_PATH, nameOf, type Route } from "./route.js";

const PATH = `${MODEL_PATH}/items`;
const table = z.strictObject({ items: z.array(itemChange) });
/** The rows are checked one by one, so that a fault is told by its row. */
const envelope = z.strictObject({ items: z.custom<unknown[]>(Array.isArray, "expected a list of rows") });

export function itemRoutes(models: ServedModels, stores: Stores): Route[] {
  function changed(call: Call, event: string, rows: number): Response {
    const body: TableChangeAnswer = { model: nameOf(call), rows };
    models.forget(body.model);
    log("info", event, body);
    return json(call, body);
  }

  const routes: Omit<Route, "access" | "path">[] = [
    {
      method: "put",
      summary: "Replace the item table",
      request: table,
      answer: tableChangeAnswer,
      async handle(call) {
        const name = nameOf(call);
        const body = parseBody(
          new TextDecoder().decode(await readBytes(call, "Bytes in an item table", LIMITS.tableBytes)),
        );
        const rows = checkedRows(validate(envelope, body, false).items);
        await stores.tables(call).replace(name, rows);
        return changed(call, "items", rows.length);
      },
    },
    {
      method: "patch",
      summary: "Change some columns of some items, or add items. null removes a column",
      request: table,
      answer: tableChangeAnswer,
      async handle(call) {
        const name = nameOf(call);
        const { items } = validate(envelope, parseBody(await readText(call)), false);
        checkLimit(
          "Rows in a PATCH",
          items.length,
          LIMITS.patchRows,
          "Send several, or PUT the whole table.",
          "too-large",
        );
        await stores.tables(call).patch(name, checkedChanges(items));
        return changed(call, "items-patch", items.length);
      },
    },
    {
      method: "get",
      summary: "The item table",
      answer: table.extend({ model: z.string() }),
      async handle(call) {
        const name = nameOf(call);
        const items = await stores.tables(call).rows(name);
        if (!items && !(await stores.toRead(call).pointer(name))) throw notFound(name);
        return json(call, { model: name, items: items ?? [] });
      },
    },
  ];
  return routes.map((route) => ({ ...route, path: PATH, access: "publisher" }));
}
