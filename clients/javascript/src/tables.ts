// A ball's neighbour table, fetched in slices that the service will stream.

import { type Whole, whole } from "./encoding.js";
import { TransportError } from "./errors.js";
import type { Cancellable, Transport } from "./transport.js";

// A slice is held twice while it is read, and is sent again whole if it breaks off.
const SLICE_BYTES = 8 * 2 ** 20;
const NPY_HEADER_BYTES = 128;

/** Rows of a table. Row i's neighbour across side s is `data[i * sides + s - 1]`. */
export interface Adjacency {
  rows: number;
  sides: number;
  /** Int32Array where the ball's indices fit. -1 is a tile outside the ball. */
  data: Int32Array | BigInt64Array;
}

export interface Rows extends Cancellable {
  start?: Whole;
  stop?: Whole;
}

function readNpy(file: ArrayBuffer): Int32Array | BigInt64Array {
  const head = new TextDecoder("latin1").decode(file.slice(0, NPY_HEADER_BYTES));
  const width = /NUMPY.*'descr': '<i([48])'/s.exec(head)?.[1];
  if (!width) throw new TransportError("The table did not come as npy. Check the URL.");
  const offset = 10 + new DataView(file).getUint16(8, true);
  return width === "4" ? new Int32Array(file, offset) : new BigInt64Array(file, offset);
}

/** Some rows of one ball. */
export class Table {
  private constructor(
    private readonly transport: Transport,
    private readonly path: string,
    readonly sides: number,
    private readonly start: bigint,
    private readonly stop: bigint,
  ) {}

  static async open(via: Transport, grid: string, radius: Whole, rows: Rows = {}): Promise<Table> {
    const transport = via.until(rows);
    // A ball ends where the next ring, which is level `radius`, begins.
    const level = await transport.json(`${grid}/levels/${whole("radius", radius, 0)}`);
    const size: bigint = level.first_index;
    const [start, stop] = [whole("start", rows.start ?? 0), whole("stop", rows.stop ?? size)];
    if (start < 0 || start > stop || stop > size) {
      throw new RangeError(`The rows need 0 <= start <= stop <= ${size}, the ball's size.`);
    }
    const path = `${grid}/adjacency?radius=${radius}`;
    return new Table(transport, path, level.grid.schlafli[0], start, stop);
  }

  async array(): Promise<Adjacency> {
    const { sides, start, stop } = this;
    // The last row alone shows the type, or that the rows are past int64.
    const last = await this.npy(stop > start ? stop - 1n : start, stop);
    const rows = Number(stop - start);
    const data = new (last instanceof Int32Array ? Int32Array : BigInt64Array)(rows * sides);
    let filled = 0;
    for await (const block of this.blocks(start, stop)) {
      data.set(block as never, filled);
      filled += block.length;
    }
    return { rows, sides, data };
  }

  /** Any of the rows, in arrays of a bounded size. */
  async *blocks(start: bigint, stop: bigint): AsyncGenerator<Int32Array | BigInt64Array> {
    for await (const [from, to] of this.slices(start, stop, 8 * this.sides)) {
      yield await this.npy(from, to);
    }
  }

  async *lists(): AsyncGenerator<bigint[]> {
    // A neighbour's index is a few digits longer than the row's, and has quotes and a comma.
    const rowBytes = this.sides * (String(this.stop).length + 7);
    for await (const [from, to] of this.slices(this.start, this.stop, rowBytes)) {
      yield* (await this.transport.json(this.slicePath(from, to, "json"))).rows;
    }
  }

  private async *slices(start: bigint, stop: bigint, rowBytes: number) {
    const limit = (await this.transport.limits()).max_stream_bytes;
    const room = Math.min(SLICE_BYTES, limit - NPY_HEADER_BYTES);
    const step = BigInt(Math.max(1, Math.floor(room / rowBytes)));
    for (let from = start; from < stop; from += step) {
      yield [from, from + step < stop ? from + step : stop];
    }
  }

  private slicePath(start: bigint, stop: bigint, format: string): string {
    return `${this.path}&start=${start}&stop=${stop}&format=${format}`;
  }

  private async npy(start: bigint, stop: bigint): Promise<Int32Array | BigInt64Array> {
    return readNpy(await this.transport.fetch(this.slicePath(start, stop, "npy")));
  }
}
