// Leases on files, which renew themselves while they are in use.

import { ask, url } from "../site.js";

const LEASE = `mutation ($id: ID!, $renewal: Boolean!) {
  leaseMedia(media: $id, renewal: $renewal) { token expiresInSeconds }
}`;

const REFUSALS = ["UNAUTHENTICATED", "FORBIDDEN"];

/** It sends `refuse`, with the reason, once its holder may no longer use the file. */
export class Lease extends EventTarget {
  #timer;
  #expires = 0;
  #ended = false;

  /** A file that is opened again, or the next page of a score, is no new use. */
  static async take(media, { renewal = false } = {}) {
    const lease = Object.assign(new Lease(), { media });
    await lease.#ask(renewal);
    return lease;
  }

  /**
   * An address that stays the same while leases come and go, so that the sound plays on without a gap.
   * The browser sends the present lease with each request for it, in a cookie.
   */
  get steadyUrl() {
    return url(`files/${this.media}/sound`);
  }

  /** Timers stand still while a computer sleeps. */
  async refresh() {
    if (Date.now() > this.#expires) await this.renew();
  }

  async renew() {
    try {
      await this.#ask(true);
    } catch (error) {
      if (REFUSALS.includes(error.cause) && !this.#ended) {
        this.#expires = 0;
        this.dispatchEvent(new CustomEvent("refuse", { detail: error.message }));
      }
      throw error;
    }
  }

  end() {
    this.#ended = true;
    clearTimeout(this.#timer);
  }

  async #ask(renewal) {
    const { token, expiresInSeconds: seconds } = (await ask(LEASE, { id: this.media, renewal })).leaseMedia;
    this.token = token;
    this.#expires = Date.now() + 1000 * seconds;
    document.cookie = `opusgraph_lease=${token}; path=${url(`files/${this.media}`)}; max-age=${seconds + 1}; samesite=strict`;
    this.#renewIn(seconds / 3);
  }

  #renewIn(seconds) {
    clearTimeout(this.#timer);
    const again = () => Date.now() < this.#expires && this.#renewIn(seconds / 2 + 1);
    if (!this.#ended) this.#timer = setTimeout(() => this.renew().catch(again), 1000 * seconds);
  }
}
