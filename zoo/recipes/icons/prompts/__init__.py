"""The prompt encoder of the 128 px icon models. `src/text/icons/reader.ts` runs what it exports."""
