export type * as answers from "./answers.js";
export { Client, type ClientOptions } from "./client.js";
export { type Name, stringify, type Whole } from "./encoding.js";
export { ClientError, ProblemError, TransportError } from "./errors.js";
export type { Grid, PictureOptions } from "./grid.js";
export type { LocalTable } from "./local.js";
export type { Operations } from "./operations.js";
export type { Adjacency } from "./tables.js";
export type { Cancellable } from "./transport.js";
