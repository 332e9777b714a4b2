import type { Service } from '../records.js';

/** What a plugin's command is given. */
export interface PluginRequest extends Pick<Service, 'catalog' | 'forPoliteiawww'> {
  /** Empty for a command that takes none. */
  token: string;
  payload: string;
}

export interface Plugin {
  /** Upstream's defaults, which politeiawww will not start without. */
  settings: Record<string, string | number | boolean>;

  commands: Record<string, (read: PluginRequest) => object>;
}
