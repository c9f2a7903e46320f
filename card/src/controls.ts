/** The buttons, their confirmations and the jog pad. */

import { html, LitElement, nothing } from "lit";
import { property, state } from "lit/decorators.js";
import { carryOut, explain, type Order } from "./actions";
import { type PadKey, padKeys } from "./pad";
import { alert, icon, styles } from "./parts";
import { reasonName } from "./summary";
import type { Hass, Live } from "./types";
import { type Key, Words } from "./words";

const STEPS_DEG = [0.1, 1, 10];
// What a plain `resume` ends. Any other park is there for a danger, and is ended only by name.
const EVERYDAY_PARKS = ["manual", "cleaning"];

export interface Question {
  text: string;
  confirm: Key;
  order: Order;
}

export class Controls extends LitElement {
  static override styles = styles;

  @property({ attribute: false }) hass!: Hass;
  @property({ attribute: false }) device!: string;
  @property({ attribute: false }) view?: Live;

  @state() private question?: Question;
  @state() private notice?: { text: string; refused: boolean };
  @state() private padOpen = false;
  @state() private stepDeg = 1;
  @state() private sighting = false;
  /** The button to which the focus goes back from a question or a notice. */
  private asker?: HTMLElement | null;
  private askedIn?: string;

  private get words() {
    return new Words(this.hass);
  }

  /** No order waits for another, so that Stop always goes through. */
  async order(order: Order): Promise<void> {
    this.question = this.notice = undefined;
    this.asker = this.shadowRoot?.activeElement as HTMLElement | null;
    try {
      const text = await carryOut(this.hass, this.device, order, this.words);
      if (text) this.notice = { text, refused: false };
    } catch (error) {
      this.notice = { text: await explain(this.hass, error, this.words), refused: true };
      await this.updateComplete;
      this.renderRoot.querySelector(".alert")?.scrollIntoView({ block: "nearest" });
    }
  }

  protected override willUpdate(): void {
    // A question is about how things stood when it was asked.
    if (this.askedIn !== this.situation()) this.question = undefined;
  }

  private situation(): string {
    return [this.device, this.view?.mode, this.view?.parks].join();
  }

  private async ask(event: Event, question: Question): Promise<void> {
    this.asker = event.currentTarget as HTMLElement;
    this.askedIn = this.situation();
    this.question = question;
    this.notice = undefined;
    await this.updateComplete;
    this.renderRoot.querySelector<HTMLElement>(".cancel")?.focus();
  }

  private answer(order?: Order): void {
    this.question = undefined;
    this.asker?.focus();
    if (order) void this.order(order);
  }

  private dismiss(): void {
    this.notice = undefined;
    this.asker?.focus();
  }

  private resume(event: Event): Promise<void> {
    const { view, words } = this;
    const reason = view?.parks[0];
    if (!reason || view.pointing || view.parks.some((it) => EVERYDAY_PARKS.includes(it))) {
      return this.order({ action: "resume" });
    }
    const text = words.say("ask_resume", { reason: reasonName(reason, words) });
    return this.ask(event, {
      text,
      confirm: "end_park",
      order: { action: "resume", data: { reason } },
    });
  }

  private async sight(): Promise<void> {
    if (this.sighting) return;
    this.sighting = true;
    await this.order({ action: "sight_sun" });
    this.sighting = false;
  }

  private stopOrRelease(event: Event): Promise<void> {
    if (this.view?.mode !== "stopped") return this.order({ action: "stop" });
    const text = this.words.say("ask_release");
    return this.ask(event, { text, confirm: "release_stop", order: { action: "release_stop" } });
  }

  protected override render() {
    const { view, words, notice } = this;
    const stopped = view?.mode === "stopped";
    const button = (key: Key, name: string, press: (event: Event) => unknown, more = "") =>
      html`<button class="tile ${more}" ?disabled=${!view} @click=${press}>
        ${icon(name)}<span>${words.say(key)}</span>
      </button>`;
    return html`<div class="buttons">
        ${button("park", "parking", () => this.order({ action: "park" }))}
        ${button("resume", "play", (event) => this.resume(event))}
        ${button("reorient", "crosshairs-gps", () => this.order({ action: "reorient" }))}
        <button
          class="tile"
          ?disabled=${!view?.commissioned}
          aria-expanded=${this.padOpen}
          @click=${() => (this.padOpen = !this.padOpen)}
        >
          ${icon("gamepad")}<span>${words.say("jog")}</span>
        </button>
        ${button(
          stopped ? "release" : "stop",
          stopped ? "lock-open-variant" : "hand-back-right",
          (event) => this.stopOrRelease(event),
          stopped ? "stop engaged" : "stop",
        )}
      </div>
      ${this.question ? this.renderQuestion(this.question) : nothing}
      ${notice
        ? alert(
            notice.refused ? "bad" : "good",
            html`<p>${notice.text}</p>`,
            html`<button
              class="plain"
              aria-label=${words.say("dismiss")}
              @click=${() => this.dismiss()}
            >
              ${icon("close")}
            </button>`,
          )
        : nothing}
      ${this.padOpen && view?.commissioned ? this.renderPad(view) : nothing}`;
  }

  private renderQuestion({ text, confirm, order }: Question) {
    const onKey = (event: KeyboardEvent) => {
      if (event.key === "Escape") this.answer();
    };
    return html`<div
      class="box held"
      role="alertdialog"
      aria-labelledby="question"
      @keydown=${onKey}
    >
      <p id="question">${text}</p>
      <div class="answers">
        <button class="cancel" @click=${() => this.answer()}>${this.words.say("cancel")}</button>
        <button class="strong" @click=${() => this.answer(order)}>
          ${this.words.say(confirm)}
        </button>
      </div>
    </div>`;
  }

  private renderPad(view: Live) {
    const { words, stepDeg } = this;
    const key = ({ axis, sign, place, face, label }: PadKey) =>
      html`<button
        style="grid-area:${place}"
        aria-label=${label}
        title=${label}
        @click=${() => this.order({ action: "jog", data: { axis, degrees: sign * stepDeg } })}
      >
        ${face}
      </button>`;
    const admin = this.hass.user?.is_admin;
    return html`<div class="box jog" role="group" aria-label=${words.say("jog")}>
      <div class="pad">
        ${padKeys(view, stepDeg, words).map(key)}
        <span aria-hidden="true">${words.degrees(stepDeg, 1)}</span>
      </div>
      <div class="beside">
        <div class="steps" role="group" aria-label=${words.say("step")}>
          ${STEPS_DEG.map(
            (step) =>
              html`<button aria-pressed=${step === stepDeg} @click=${() => (this.stepDeg = step)}>
                ${words.degrees(step, 1)}
              </button>`,
          )}
        </div>
        ${view.target
          ? html`<p class="hint">${words.say(admin ? "mirror.hint" : "mirror.admin")}</p>
              <button
                class="strong"
                ?disabled=${!admin}
                @click=${() => this.order({ action: "capture_target" })}
              >
                ${words.say("mirror.capture")}
              </button>`
          : nothing}
        <p class="hint">${words.say(admin ? "sight_hint" : "sight_admin")}</p>
        <button
          class=${view.target ? "" : "strong"}
          ?disabled=${!admin}
          aria-busy=${this.sighting}
          @click=${() => this.sight()}
        >
          ${words.say("sight")}
        </button>
      </div>
    </div>`;
  }
}
