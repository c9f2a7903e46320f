/** The card: what the tracker does, where it looks, and its controls. */

import { html, LitElement, nothing, type PropertyValues, unsafeCSS } from "lit";
import { property, state } from "lit/decorators.js";
import { explain } from "./actions";
import css from "./card.css";
import { isUp, type Scene, skyChart } from "./chart";
import type { Controls } from "./controls";
import { compassDrawing, panelDrawing } from "./drawings";
import { checkConfig, configForm } from "./editor";
import { Feed } from "./feed";
import { onLanguage } from "./languages";
import { alert, icon, styles } from "./parts";
import { angleBetween, halfway } from "./reflection";
import { sensors, trackers } from "./registry";
import { faultName, summarize, type Summary } from "./summary";
import type { Config, Hass, Live, Sample } from "./types";
import { isFlat, type Key, Words } from "./words";

const SHOWN_SENSORS = ["compass_heading", "power", "tracking_gain"];
const HASS_PARTS = [
  "connected",
  "locale",
  "config",
  "themes",
  "devices",
  "entities",
  "user",
] as const;
// A card on a wall must not stay at some other hour because somebody brushed its slider.
const PREVIEW_LASTS_MS = 120_000;
const [FIRST_DATE, LAST_DATE] = ["2026-01-01", "2099-12-31"];

export class Card extends LitElement {
  static override styles = [styles, unsafeCSS(css)];

  @property({ attribute: false }) hass?: Hass;
  @state() private config: Config = {};
  /** The slider's place among the day's working hours, while it shows another time than now. */
  @state() private slider?: number;
  /** What to do for an exposed panel, in the words of the integration's repair. */
  @state() private remedy = "";

  private readonly feed = new Feed(() => this.requestUpdate("feed", null));
  private previewTimer?: number;
  private leaveLanguages?: () => void;
  private device?: string;
  private remedyFor = "";
  private sensors: Record<string, string> = {};

  static getConfigForm = configForm;

  static getStubConfig(hass: Hass): Config {
    return { device_id: trackers(hass)[0] };
  }

  setConfig(config: Config): void {
    checkConfig(config);
    this.config = config;
    this.backToNow();
  }

  getCardSize(): number {
    return this.config.hide_controls ? 9 : 10;
  }

  getGridOptions() {
    return { columns: 12, min_columns: 9, rows: "auto" };
  }

  override connectedCallback(): void {
    super.connectedCallback();
    const redraw = () => {
      this.requestUpdate("feed", null);
      (this.find("sun-tracker-controls") as Controls | null)?.requestUpdate();
    };
    this.leaveLanguages = onLanguage(redraw);
    redraw();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.leaveLanguages?.();
    this.feed.stop();
  }

  /** `hass` is new at every change of any entity in the house. */
  protected override shouldUpdate(changed: PropertyValues): boolean {
    const { hass } = this;
    const old = changed.get("hass") as Hass | undefined;
    if (!hass) return false;
    if (!old || changed.size > 1) return true;
    const ids = SHOWN_SENSORS.map((key) => this.sensors[key] ?? "");
    return (
      HASS_PARTS.some((part) => old[part] !== hass[part]) ||
      ids.some((id) => old.states[id] !== hass.states[id])
    );
  }

  protected override willUpdate(): void {
    const { hass, config } = this;
    if (!hass) return;
    const all = trackers(hass);
    const wanted = config.device_id || (all.length === 1 ? all[0] : undefined);
    this.device = all.find((id) => id === wanted);
    this.sensors = sensors(hass, this.device);
    if (this.isConnected) this.feed.follow(hass, this.device);
    const cause = this.feed.view?.online && this.feed.view.exposed;
    if (cause && this.remedyFor !== cause + hass.language) {
      this.remedyFor = cause + hass.language;
      const error = { translation_domain: "sun_tracker", translation_key: `exposed_${cause}` };
      void explain(hass, error, new Words(hass)).then((text) => (this.remedy = text));
    }
  }

  /** Once it has been dragged, a slider no longer follows its attribute. */
  protected override updated(): void {
    const slider = this.find("[type=range]") as HTMLInputElement | null;
    if (slider) slider.value = slider.defaultValue;
  }

  private find(selector: string): HTMLElement | null {
    return this.renderRoot.querySelector(selector);
  }

  private slideTo(place: number): void {
    this.slider = place;
    clearTimeout(this.previewTimer);
    this.previewTimer = window.setTimeout(() => this.backToNow(), PREVIEW_LASTS_MS);
  }

  private backToNow(): void {
    clearTimeout(this.previewTimer);
    this.slider = undefined;
    this.feed.showDate(undefined);
  }

  private moreInfo(key: string): void {
    const detail = { entityId: this.sensors[key] };
    if (!detail.entityId) return;
    this.dispatchEvent(
      new CustomEvent("hass-more-info", { detail, bubbles: true, composed: true }),
    );
  }

  private summary(words: Words): Summary {
    const { view, denied } = this.feed;
    const off = (name: string, headline: Key, detail?: Key): Summary => ({
      tone: "off",
      icon: name,
      headline: words.say(headline),
      detail: detail && words.say(detail),
    });
    if (!this.device) return off("solar-power-variant", "no_tracker", "detail.no_tracker");
    if (denied) return off("lock", "not_allowed");
    if (!view) return off("dots-horizontal", "loading");
    return view.online
      ? summarize(view, words)
      : off("lan-disconnect", "offline", "detail.offline");
  }

  protected override render() {
    const { hass, device, config, feed } = this;
    if (!hass) return nothing;
    const words = new Words(hass);
    const view = feed.view?.online ? feed.view : undefined;
    const { tone, icon: name, headline, figure, detail } = this.summary(words);
    const entry = hass.devices[device ?? ""];
    const title = config.name || entry?.name_by_user || entry?.name || words.say("card");
    const hours = (view && feed.sky?.samples.filter((sample) => sample.panel)) ?? [];
    const sample = hours[Math.min(this.slider ?? -1, hours.length - 1)];
    const previewing = !!view && this.slider !== undefined;
    const scene: Scene = {
      sky: view && feed.sky,
      oneAxis: view?.axes.length === 1,
      time: view?.time ?? 0,
      sun: view?.commissioned && !previewing ? view.sun : null,
      panel: previewing ? null : view?.panel,
      target: view?.target?.direction,
      ...sample,
    };
    const night = !!scene.sky && (previewing || !!scene.sun) && !isUp(scene.sun);
    return html`<ha-card class=${hass.themes.darkMode ? "dark" : ""}>
      <div class="content" role="group" aria-label=${title}>
        ${view?.exposed ? this.renderExposure(words) : nothing}
        <div class="head ${tone}">
          <button
            class="badge ${view?.moving ? "moving" : ""}"
            aria-label=${words.say("history")}
            ?disabled=${!this.sensors.mode}
            @click=${() => this.moreInfo("mode")}
          >
            ${icon(name)}
          </button>
          <div>
            <p class="name">${title}</p>
            <h2><span aria-live="polite">${headline}</span>${figure && `, ${figure}`}</h2>
            <p class="detail">${detail}</p>
          </div>
        </div>
        ${view && view.faults.length + view.problems.length
          ? this.renderFaults(view, words)
          : nothing}
        ${view?.no_wind_source ? this.renderNoWind(words) : nothing}
        ${device && !feed.denied
          ? html`<div
                class="scene ${view ? "" : "away"} ${night ? "night" : ""} ${previewing
                  ? "sliding"
                  : ""}"
              >
                ${skyChart(scene, words)}
                <div class="side ${scene.target ? "mirror" : ""}">
                  ${this.renderSide(hass, scene, previewing, words)}
                </div>
              </div>
              <div class="figures ${previewing ? "sliding" : ""}">
                ${this.renderFigures(hass, scene, words)}
              </div>
              ${config.hide_preview ? nothing : this.renderSlider(view, hours, sample, words)}
              ${config.hide_controls
                ? nothing
                : html`<sun-tracker-controls
                    .hass=${hass}
                    .device=${device}
                    .view=${view}
                  ></sun-tracker-controls>`}`
          : nothing}
      </div>
    </ha-card>`;
  }

  private renderExposure(words: Words) {
    return html`<div class="box exposed" role="alert">
      ${icon("alert")}
      <div>
        <h3>${words.say("exposed")}</h3>
        <p>${this.remedy}</p>
      </div>
    </div>`;
  }

  private renderNoWind(words: Words) {
    return html`<div class="box note held" role="note">
      ${icon("weather-windy")}
      <p><b>${words.say("no_wind")}</b> ${words.say("detail.no_wind")}</p>
    </div>`;
  }

  private renderFaults(view: Live, words: Words) {
    const clear = () => {
      this.find(".badge")?.focus(); // the button is about to go
      const controls = this.find("sun-tracker-controls") as Controls | null;
      void controls?.order({ action: "clear_fault" });
    };
    const problems = view.problems.map((fault) => ({ fault, part: "controller" as const }));
    const faults = [...view.faults, ...problems].map((it) => {
      const general = `advice.${it.fault}`;
      const key =
        general === "advice.slipped" && it.part === "controller" ? "advice.lost" : general;
      return html`<h3>${faultName(it, words)}</h3>
        <p>${words.sayOr(key, "advice")}</p>`;
    });
    const button = html`<div class="answers">
      <p class="hint">${words.say("stand_clear")}</p>
      <button class="strong" @click=${clear}>${words.say("clear_fault")}</button>
    </div>`;
    const clearable = view.clearable && !this.config.hide_controls;
    return alert(view.mode === "fault" ? "bad" : "held", [faults, clearable ? button : nothing]);
  }

  private renderSide(hass: Hass, { panel, sun }: Scene, previewing: boolean, words: Words) {
    const heading = parseFloat(hass.states[this.sensors.compass_heading ?? ""]?.state ?? "");
    const now = this.feed.view?.online ? this.feed.view : undefined;
    const stale = now?.compass_stale;
    const doubt = panel && !previewing && now?.likely_error;
    const caption = !panel
      ? words.say("pose_unknown")
      : isFlat(panel[1])
        ? words.say("flat")
        : words.say("tilt", { tilt: words.degrees(90 - panel[1]) });
    return html`<figure>
        ${panelDrawing(panel, sun)}
        <figcaption>
          ${caption}${doubt
            ? html`<small>${words.say("estimate", { error: words.degrees(Math.ceil(doubt)) })}</small>`
            : nothing}
        </figcaption>
      </figure>
      ${Number.isNaN(heading)
        ? nothing
        : html`<button
            class="figure heading ${stale ? "away" : ""}"
            ?disabled=${previewing}
            @click=${() => this.moreInfo("compass_heading")}
          >
            ${compassDrawing(heading)}
            <span><small>${words.say("compass")}</small>${words.bearing(heading)}</span>
          </button>`}`;
  }

  private renderFigures(hass: Hass, { sun, panel, target }: Scene, words: Words) {
    const figure = (label: Key, sensor: string, value: string | undefined, key = "") =>
      html`<button
        class="figure"
        ?disabled=${!this.sensors[sensor]}
        @click=${() => this.moreInfo(sensor)}
      >
        <small>${key ? html`<i class="key ${key}"></i>` : nothing}${words.say(label)}</small>
        ${value ?? html`<span aria-label=${words.say("unknown")}>—</span>`}
      </button>`;
    const optional = (key: "power" | "tracking_gain") => {
      const entity = hass.states[this.sensors[key] ?? ""];
      if (!entity) return nothing;
      const value = parseFloat(entity.state);
      const sign = key === "tracking_gain" && value > 0 ? "+" : "";
      return figure(key, key, isNaN(value) ? undefined : sign + hass.formatEntityState(entity));
    };
    const { view: now } = this.feed;
    const wind = now?.online ? now.wind : null;
    const about = now?.online && now.likely_error && this.slider === undefined ? "≈\u00a0" : "";
    const off = isUp(sun) && panel && angleBetween(target ? halfway(sun, target) : sun, panel);
    const error = typeof off === "number" ? about + words.degrees(off, about ? 0 : 1) : undefined;
    const facing = panel
      ? about + (isFlat(panel[1]) ? words.say("facing_up") : words.direction(panel))
      : undefined;
    const sunText = sun ? (isUp(sun) ? words.direction(sun) : words.say("sun_down")) : undefined;
    return [
      figure("sun", "sun_elevation", sunText, "of-sun"),
      figure(target ? "mirror" : "panel", "panel_elevation", facing, "of-panel"),
      figure(target ? "mirror.error" : "error", "pointing_error", error),
      target ? figure("mirror.target", "target", words.direction(target), "of-target") : nothing,
      wind ? figure("wind", "wind_speed", words.wind(wind)) : nothing,
      optional("power"),
      optional("tracking_gain"),
    ];
  }

  private renderSlider(
    view: Live | undefined,
    hours: Sample[],
    sample: Sample | undefined,
    words: Words,
  ) {
    const previewing = !!view && this.slider !== undefined;
    const ahead = hours.findIndex((it) => it.time >= (view?.time ?? 0));
    const place = this.slider ?? (ahead < 0 ? hours.length - 1 : ahead);
    const time = sample ? words.time(sample.time) : previewing ? "—" : words.say("now");
    const chooseDate = (event: Event) => {
      const input = event.target as HTMLInputElement;
      if (input.value && input.validity.valid) this.feed.showDate(input.value);
      this.slideTo(place);
    };
    const back = () => {
      this.backToNow();
      this.find("[type=range]")?.focus();
    };
    return html`<div class="slider ${previewing ? "active" : ""}">
      <label>
        <span>${words.say("preview")}</span>
        <input
          type="range"
          aria-label=${words.say("slider")}
          aria-valuetext=${time}
          max=${Math.max(hours.length - 1, 1)}
          value=${Math.max(place, 0)}
          ?disabled=${!view || !this.feed.sky}
          @input=${(event: Event) => this.slideTo((event.target as HTMLInputElement).valueAsNumber)}
        />
        <b>${time}</b>
      </label>
      ${previewing
        ? html`<div class="answers">
            <p class="hint">
              ${sample?.out_of_reach ? words.say("mirror.unreached") : nothing}
              ${words.say(hours.length ? "nothing_moves" : "no_sun")}
            </p>
            <input
              type="date"
              aria-label=${words.say("date")}
              min=${FIRST_DATE}
              max=${LAST_DATE}
              value=${view.date}
              @change=${chooseDate}
            />
            <button @click=${back}>${words.say("back_to_now")}</button>
          </div>`
        : nothing}
    </div>`;
  }
}
