/** The sides, in pixels, at which icons and avatars can be had. */
export const SIDES = { least: 16, drawn: 128, most: 1024 } as const;
