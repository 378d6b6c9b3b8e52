/** Each style's head, and the eyes, brows and mouths of each expression. */
import { part, type Style } from "./library.ts";
import { bothSides, filled, line, moved, scaled } from "./shapes.ts";

export interface Look {
  readonly eyes: string;
  readonly brows: string;
  readonly mouths: readonly string[];
}

export interface Face {
  readonly head: string;
  readonly nose: string;
  readonly eyeLine: number;
  readonly mouthLine: number;
  readonly lashes: string;
  look(expression: string, isWoman: boolean): Look;
}

type Names = Record<string, readonly [eyes: string, brows: string, ...mouths: string[]]>;

const SKULL = '<rect x="76" y="36" width="112" height="150" rx="56"/>';
const flatBrows = (name: string, isWoman: boolean) => part(`flat/eyebrows/${name}${isWoman ? "" : "Natural"}`);
const lashes = (x: number, y: number) => bothSides(line("ink", 3.4, `M${x + 1} ${y}q-5 1 -8 -3`));

const FLAT_LOOKS: Names = {
  smiling: ["default", "default", "twinkle", "smile"],
  laughing: ["happy", "raisedExcited", "smile"],
  neutral: ["default", "default", "serious"],
  sad: ["default", "sadConcerned", "sad"],
  angry: ["default", "angry", "sad"],
  surprised: ["surprised", "raisedExcited", "disbelief"],
  winking: ["wink", "default", "twinkle"],
};

const flat: Face = {
  head: filled("skin", SKULL + '<rect x="66" y="98" width="132" height="38" rx="12"/>'),
  nose: part("flat/nose/default", { shadows: "skin" }),
  eyeLine: 112,
  mouthLine: 154,
  lashes: lashes(101, 111),
  look(expression, isWoman) {
    const [eyes, brows, ...mouths] = FLAT_LOOKS[expression]!;
    return {
      eyes: part(`flat/eyes/${eyes}`),
      brows: flatBrows(brows, isWoman),
      mouths: mouths.map((name) => part(`flat/mouth/${name}`)),
    };
  },
};

const BOLD_LOOKS: Names = {
  smiling: ["open", "", "bold/mouth/smile", "bold/mouth/bigSmile"],
  laughing: ["happy", "", "bold/mouth/bigSmile"],
  neutral: ["open", "", "flat/mouth/serious"],
  sad: ["open", "sadConcerned", "bold/mouth/frown"],
  angry: ["open", "angry", "bold/mouth/frown"],
  surprised: ["open", "raisedExcited", "bold/mouth/surprise"],
  winking: ["wink", "", "bold/mouth/smile"],
};

const bold: Face = {
  head: filled("skinShade", bothSides('<circle cx="77" cy="121" r="18"/>')) + filled("skin", SKULL),
  nose: part("bold/nose/mediumRound", { shadows: "skin" }),
  eyeLine: 108,
  mouthLine: 158,
  lashes: lashes(103, 107),
  look(expression, isWoman) {
    const [eyes, brows, ...mouths] = BOLD_LOOKS[expression]!;
    return {
      eyes: moved(4, part(`bold/eyes/${eyes}`)),
      brows: brows && moved(-4, flatBrows(brows, isWoman)),
      mouths: mouths.map((name) => part(name)),
    };
  },
};

const TOON_LOOKS: Names = {
  smiling: ["happy", "happy", "smile", "laugh"],
  laughing: ["bow", "happy", "laugh"],
  neutral: ["happy", "neutral", "straight"],
  sad: ["happy", "sad", "frown"],
  angry: ["happy", "angry", "angry"],
  surprised: ["wide", "raised", "agape"],
  winking: ["wink", "happy", "smile"],
};

/** The artist's closed lips are thinner than a pixel at this size. */
const TOON_LINES: Record<string, string> = {
  smile: "M117 155Q132 168 147 155",
  straight: "M121 160H143",
  frown: "M120 164Q132 153 144 164",
};

const toon: Face = {
  head: part("toon/head/head", { shadows: "skin" }),
  nose: "",
  eyeLine: 123,
  mouthLine: 160,
  lashes: lashes(97, 120),
  look(expression, isWoman) {
    const [eyes, brows, ...mouths] = TOON_LOOKS[expression]!;
    return {
      eyes: part(`toon/eyes/${eyes}`),
      brows: scaled(1, isWoman ? 0.85 : 1.35, 92, part(`toon/eyebrows/${brows}`, { solid: "hairShade" })),
      mouths: mouths.map((name) => name in TOON_LINES ? line("ink", 4, TOON_LINES[name]!) : part(`toon/mouth/${name}`)),
    };
  },
};

export const FACES: Record<Style, Face> = { flat, bold, toon };
