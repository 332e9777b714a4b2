/** The build writes the main help here, because loading yargs would be most of its time. */
export const BUILT_HELP = new URL('./help.txt', import.meta.url);

/** The widest that help is ever set, and the width of the built one. */
export const HELP_WIDTH = 100;
