// The parts of a Durable Object's interface that the store uses, so that importing the Worker needs no Cloudflare types.

type SqlValue = ArrayBuffer | string | number | null;

export interface Sql {
  exec<Row extends Record<string, SqlValue>>(
    query: string,
    ...bindings: SqlValue[]
  ): Iterable<Row> & { toArray(): Row[] };
  readonly databaseSize: number;
}

export interface ObjectStorage {
  readonly sql: Sql;
  transactionSync<Result>(work: () => Result): Result;
  getAlarm(): Promise<number | null>;
  setAlarm(time: number): Promise<void>;
}
