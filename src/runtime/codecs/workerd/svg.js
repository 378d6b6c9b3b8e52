// `import "pixloom/codecs/svg"` lets a Worker read SVG files.
import module from "@resvg/resvg-wasm/index_bg.wasm";
import { svgDrawer } from "../svg_drawer.js";
import { ADDED } from "../workerd.js";

ADDED.svg = () => svgDrawer(module);
