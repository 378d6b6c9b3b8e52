/** Paints a mask on a canvas that lies over a picture: with a pointer, or with the arrow keys and the space bar. */
import type { Pixels } from "pixloom";

const KEY_MOVES: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

export class Brush {
  readonly #canvas: HTMLCanvasElement;
  readonly #context: CanvasRenderingContext2D;
  readonly #size: HTMLInputElement;
  readonly #cursor: HTMLElement;
  readonly #onChange: (isPainted: boolean) => void;
  /** In shares of the picture's sides. */
  #at: [number, number] = [0.5, 0.5];

  /** `size` gives the brush's width in percent of the picture's. */
  constructor(
    canvas: HTMLCanvasElement,
    cursor: HTMLElement,
    size: HTMLInputElement,
    onChange: (isPainted: boolean) => void,
  ) {
    this.#canvas = canvas;
    this.#context = canvas.getContext("2d", { willReadFrequently: true })!;
    this.#cursor = cursor;
    this.#size = size;
    this.#onChange = onChange;
    const follow = (event: PointerEvent): void => {
      const { left, top, width, height } = canvas.getBoundingClientRect();
      const from = this.#at;
      this.#moveTo([(event.clientX - left) / width, (event.clientY - top) / height]);
      if (event.type === "pointerdown") canvas.setPointerCapture(event.pointerId);
      if (canvas.hasPointerCapture(event.pointerId)) this.#stroke(event.type === "pointerdown" ? this.#at : from);
    };
    canvas.addEventListener("pointerdown", follow);
    canvas.addEventListener("pointermove", follow);
    canvas.addEventListener("keydown", (event) => {
      const move = KEY_MOVES[event.key];
      if (move) this.#moveTo([this.#at[0] + move[0] / 16, this.#at[1] + move[1] / 16]);
      if (event.key === " ") this.#stroke(this.#at);
      if (move || event.key === " ") event.preventDefault();
    });
    size.addEventListener("input", () => this.#moveTo(this.#at));
    this.#moveTo(this.#at);
  }

  clear(width: number = this.#canvas.width, height: number = this.#canvas.height): void {
    Object.assign(this.#canvas, { width, height });
    this.#onChange(false);
  }

  /** White on black, or nothing if no stroke has been made. */
  mask(): Pixels | undefined {
    const { width, height, data } = this.#context.getImageData(0, 0, this.#canvas.width, this.#canvas.height);
    if (!data.some(Boolean)) return undefined;
    return { width, height, data: data.map((_, index) => index % 4 === 3 ? 255 : data[index | 3]!) };
  }

  #moveTo(place: [number, number]): void {
    this.#at = place.map((share) => Math.min(1, Math.max(0, share))) as [number, number];
    const [left, top] = this.#at.map((share) => `${100 * share}%`);
    Object.assign(this.#cursor.style, { left, top, width: `${this.#size.value}%` });
  }

  #stroke([fromX, fromY]: [number, number]): void {
    const context = this.#context;
    const { width, height } = this.#canvas;
    Object.assign(context, {
      lineWidth: width * this.#size.valueAsNumber / 100,
      lineCap: "round",
      strokeStyle: "#5b4bdb",
    });
    context.beginPath();
    // A line of no length would leave no dot.
    context.moveTo(fromX * width + 0.01, fromY * height);
    context.lineTo(this.#at[0] * width, this.#at[1] * height);
    context.stroke();
    this.#onChange(true);
  }
}
