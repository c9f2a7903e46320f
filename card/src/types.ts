/** The parts of Home Assistant's frontend that the card uses, and what the integration sends. */

export interface EntityState {
  entity_id: string;
  state: string;
}

export interface Hass {
  connected: boolean;
  language: string;
  locale: { language: string; number_format: string; time_format: string; time_zone: string };
  config: { time_zone: string; components: string[] };
  user?: { is_admin: boolean };
  themes: { darkMode: boolean };
  states: Record<string, EntityState>;
  devices: Record<string, { name: string | null; name_by_user: string | null }>;
  entities: Record<
    string,
    { entity_id: string; device_id?: string; platform?: string; translation_key?: string }
  >;
  connection: {
    subscribeMessage(
      listener: (view: View) => void,
      message: object,
      options: { resubscribe: boolean },
    ): Promise<() => Promise<void>>;
  };
  callWS<T>(message: object): Promise<T>;
  formatEntityState(entity: EntityState): string;
  loadBackendTranslation(
    category: string,
    domain: string,
  ): Promise<(key: string, values?: Record<string, string>) => string>;
}

export interface Config {
  device_id?: string;
  name?: string;
  hide_controls?: boolean;
  hide_preview?: boolean;
}

/** In degrees: clockwise from true north, and above the horizon. */
export type Direction = [azimuth: number, elevation: number];
export type Axis = "primary" | "secondary";

export interface Fault {
  fault: string;
  part: Axis | "controller";
}

/** Times are Unix times, in seconds. */
export interface Live {
  online: true;
  time: number;
  date: string;
  settings_crc: number;
  commissioned: boolean;
  axes: Axis[];
  /** On a tip-tilt or single axis: the bearing toward which a rising angle tips the panel. */
  tips: Record<Axis, number> | null;
  tracked_axes: string;
  mode: string;
  /** The highest comes first. */
  parks: string[];
  at_park_pose: boolean;
  /** What keeps the panel from its pose for wind or travel, if it has failed to get there. */
  exposed: string | null;
  park_left_s: number;
  faults: Fault[];
  clearable: boolean;
  /** Of the panel: `low_power` and `overheated`. */
  problems: string[];
  /** Why it tracks otherwise than usual. */
  advice: string | null;
  moving: boolean;
  /** The compass is read only at rest. */
  compass_stale: boolean;
  pointing: boolean;
  emergency: boolean;
  windy: boolean;
  wind_overdue: boolean;
  under_way: boolean;
  cooling: boolean;
  sun: Direction | null;
  panel: Direction | null;
  /** In degrees, of a pose that is only reckoned from running time. */
  likely_error: number | null;
  /** Of a mirror. Its name is a user's text. */
  target: { direction: Direction; name: string | null } | null;
  /** It is parked for that alone, with no reason held. */
  out_of_reach: boolean;
  wind: { speed: number; unit: string } | null;
  /** It has no anemometer, and Home Assistant tells it no wind. */
  no_wind_source: boolean;
  next_start: number | null;
  next_stop: number | null;
  progress: number | null;
}

export type View = Live | { online: false };

export interface Sample {
  time: number;
  sun: Direction;
  panel: Direction | null;
  out_of_reach?: true;
}

export interface Sky {
  date: string;
  samples: Sample[];
  /** An outline with two axes, and a line with one. */
  reach: Direction[];
}
