import type { Catalog } from '../catalog.js';

export interface Read {
  catalog: Catalog;
  /** Empty for a command that takes none. */
  token: string;
  payload: string;
}

export interface Plugin {
  /** Upstream's defaults, which politeiawww will not start without. */
  settings: Record<string, string | number | boolean>;
  /** Each gives its reply, or the JSON of it as a LongText. */
  commands: Record<string, (read: Read) => object>;
}
