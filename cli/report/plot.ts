/** A line and scatter plot as inline SVG. */
import { type Html, markup } from "./html.ts";

export interface Series {
  readonly name: string;
  readonly points: readonly (readonly [x: number, y: number])[];
}

const COLOURS = [
  "#4c3fd9",
  "#d9480f",
  "#0b8a5f",
  "#c2255c",
  "#1c7ed6",
  "#8a6d00",
  "#495057",
  "#9c36b5",
  "#0c8599",
  "#5c940d",
];
const LEFT = 56;
const RIGHT = 400;
const TOP = 12;
const BOTTOM = 280;

/** Round values that span `values`, and where any value lies between `from` and `to`. */
function axis(values: readonly number[], from: number, to: number): { ticks: number[]; at(value: number): number } {
  const least = Math.min(...values);
  const most = Math.max(...values);
  const rough = (most - least > 1e-9 ? most - least : Math.abs(most) || 1) / 5;
  const stage = [1, 2, 5, 10].map((times) => times * 10 ** Math.floor(Math.log10(rough))).find((each) =>
    each >= rough
  )!;
  const first = Math.floor(least / stage - 0.1);
  const last = Math.ceil(most / stage + 0.1);
  return {
    ticks: Array.from({ length: last - first + 1 }, (_, index) => +((first + index) * stage).toPrecision(6)),
    at: (value) => +(from + (to - from) * (value / stage - first) / (last - first)).toFixed(1),
  };
}

export function plot(xLabel: string, yLabel: string, all: readonly Series[]): Html {
  const finite = all.map(({ name, points }) => ({
    name,
    points: points.filter((point) => point.every(Number.isFinite)),
  }));
  const points = finite.flatMap((each) => each.points);
  if (points.length === 0) return markup``;
  const x = axis(points.map(([x]) => x), LEFT, RIGHT);
  const y = axis(points.map(([, y]) => y), BOTTOM, TOP);
  const drawn = finite.map(({ name, points }, index) => {
    const places = points.toSorted(([a], [b]) => a - b).map(([across, up]) => [x.at(across), y.at(up)] as const);
    const colour = COLOURS[index % COLOURS.length]!;
    const line = TOP + 8 + 18 * index;
    return points.length === 0 ? [] : markup`<g fill="${colour}"><title>${name}</title>
<polyline points="${places.join(" ")}" fill="none" stroke="${colour}"/>
${places.map(([cx, cy]) => markup`<circle cx="${cx}" cy="${cy}" r="4" opacity=".8"/>`)}
<circle cx="${RIGHT + 18}" cy="${line}" r="4"/><text x="${RIGHT + 28}" y="${line + 4}">${name}</text></g>`;
  });
  return markup`<svg viewBox="0 0 540 325" role="img" aria-label="${yLabel} against ${xLabel}">
${
    x.ticks.map((tick) =>
      markup`<path d="M${x.at(tick)} ${TOP}V${BOTTOM}" stroke="#e4e6ee"/><text x="${x.at(tick)}" y="${
        BOTTOM + 16
      }" text-anchor="middle">${tick}</text>`
    )
  }
${
    y.ticks.map((tick) =>
      markup`<path d="M${LEFT} ${y.at(tick)}H${RIGHT}" stroke="#e4e6ee"/><text x="${LEFT - 6}" y="${
        y.at(tick) + 4
      }" text-anchor="end">${tick}</text>`
    )
  }
<text x="${(LEFT + RIGHT) / 2}" y="${BOTTOM + 36}" text-anchor="middle">${xLabel}</text>
<text transform="translate(12 ${(TOP + BOTTOM) / 2}) rotate(-90)" text-anchor="middle">${yLabel}</text>
${drawn}</svg>`;
}
