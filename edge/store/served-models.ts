import type { ServedModel } from "../../shared/api/served-model.js";
import { NextpickError } from "../../shared/errors.js";
import { keepAlive, refreshMs, type Call } from "../env.js";
import type { Runtime } from "../runtime/runtime.js";
import type { Stores } from "./access.js";
import { LiveModels, parseReference } from "./live-models.js";
import { LiveTables } from "./live-tables.js";

/** Gives each request its model, joined to its item table. */
export class ServedModels {
  private readonly models: LiveModels;
  private readonly tables = new LiveTables();

  constructor(
    runtime: Runtime,
    private readonly stores: Stores,
  ) {
    this.models = new LiveModels(runtime);
  }

  /** Runs `work` on `name` or `name@version`, with no promise if all is fresh. */
  use(call: Call, reference: string, work: (model: ServedModel) => Response): Response | Promise<Response> {
    const { models, tables, stores } = this;
    const ms = refreshMs(call.env);
    const fresh = models.fresh(reference, ms);
    const name = fresh?.name ?? parseReference(reference).name;
    const pending = tables.ensure(name, ms, () => ({
      source: stores.tablesToRead(call),
      keepAlive: (promise) => keepAlive(call, promise),
    }));
    if (fresh && !pending) return work(tables.join(fresh));
    // The table is read while the model is.
    const settled = pending?.catch(() => undefined);
    return models
      .use(reference, stores.access(call), async (model) => {
        await pending;
        return work(tables.join(model));
      })
      .catch(async (error: unknown) => {
        if (error instanceof NextpickError && error.code === "not-found")
          await settled?.then(() => tables.has(name) || tables.drop(name));
        throw error;
      });
  }

  /** A pinned version never changes, but the table beside it may. */
  isFixed(reference: string): boolean {
    return reference.includes("@") && !this.tables.has(reference.split("@")[0]);
  }

  /** Makes this isolate see its own write at once. */
  forget(name: string): void {
    this.models.forget(name);
    this.tables.forget(name);
  }
}
