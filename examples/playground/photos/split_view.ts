/** Two pictures, one on either side of a divider, which zoom and pan together. */

export class SplitView {
  readonly #frame: HTMLElement;
  readonly #zoom: HTMLInputElement;
  /** The point of the picture that stays put as it grows, in shares of its sides. */
  #anchor = [0.5, 0.5];

  /** `zoom` counts doublings. */
  constructor(frame: HTMLElement, divider: HTMLInputElement, zoom: HTMLInputElement) {
    this.#frame = frame;
    this.#zoom = zoom;
    divider.addEventListener("input", () => frame.style.setProperty("--divider", `${divider.value}%`));
    zoom.addEventListener("input", () => this.#show());
    frame.addEventListener("pointerdown", (event) => {
      if (event.target !== divider) this.#drag(event);
    });
    frame.addEventListener("wheel", (event) => {
      // A pinch on a touchpad comes with this key. A plain wheel scrolls the page.
      if (!event.ctrlKey) return;
      event.preventDefault();
      zoom.valueAsNumber -= Math.sign(event.deltaY) * Number(zoom.step);
      this.#show();
    }, { passive: false });
  }

  reset(): void {
    this.#anchor = [0.5, 0.5];
    this.#zoom.valueAsNumber = 0;
    this.#show();
  }

  #drag(start: PointerEvent): void {
    const frame = this.#frame;
    const overhang = 2 ** this.#zoom.valueAsNumber - 1;
    if (overhang === 0) return;
    const from = this.#anchor;
    frame.setPointerCapture(start.pointerId);
    frame.onpointermove = ({ clientX, clientY }) => {
      const moved = [(clientX - start.clientX) / frame.clientWidth, (clientY - start.clientY) / frame.clientHeight];
      this.#anchor = from.map((share, axis) => Math.min(1, Math.max(0, share - moved[axis]! / overhang)));
      this.#show();
    };
    frame.onlostpointercapture = () => frame.onpointermove = null;
  }

  #show(): void {
    const { style, classList } = this.#frame;
    style.setProperty("--zoom", `${2 ** this.#zoom.valueAsNumber}`);
    style.setProperty("--anchor", this.#anchor.map((share) => `${100 * share}%`).join(" "));
    classList.toggle("zoomed", this.#zoom.valueAsNumber > 0);
  }
}
