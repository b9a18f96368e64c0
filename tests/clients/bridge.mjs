// Runs one call of the JavaScript client, in Node or a browser, for bridge.py.

const clients = new Map();

function revive(_, value) {
  if (value?.$float) return Number(value.$float);
  return value?.$big ? BigInt(value.$big) : value;
}

function replace(_, value) {
  if (typeof value === "bigint") return { $big: value.toString(16) };
  if (value instanceof Error) return { $error: { ...value, name: value.name, text: value.message } };
  if (value instanceof Float64Array) return [...value];
  if (ArrayBuffer.isView(value)) return { bits: 8 * value.BYTES_PER_ELEMENT, cells: [...value] };
  return value;
}

export async function run({ Client }, line) {
  const { id, client, grid, chain, method, args } = JSON.parse(line, revive);
  try {
    if (!clients.has(id)) clients.set(id, new Client(...client));
    const target = grid ? clients.get(id).grid(...grid) : clients.get(id);
    const result = (chain ? target[chain[0]](chain[1]) : target)[method](...args);
    if (!result[Symbol.asyncIterator]) return JSON.stringify({ result: await result }, replace);
    const entries = [];
    for await (const entry of result) entries.push(entry);
    return JSON.stringify({ result: entries }, replace);
  } catch (thrown) {
    return JSON.stringify({ thrown }, replace);
  }
}
