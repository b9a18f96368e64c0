// Generated from the OpenAPI document by clients/generate_types.py. Do not edit.

export const BIG_KEYS = new Set([
  "black",
  "black_root_size",
  "black_root_total",
  "first",
  "first_index",
  "index",
  "last",
  "limit",
  "number",
  "owned",
  "receive",
  "ring_size",
  "row",
  "rows",
  "send",
  "size",
  "total",
  "white",
]);
