/** What a picture cost, as means over the pictures of a call. */
export interface Statistics {
  /** Calls of the generator's networks that a picture waited for. Both guidance branches share one. */
  readonly modelCalls: number;
  /** The same, with each branch counted apart. */
  readonly modelPasses: number;
  /** Calls of a drafter, a weak network or a scorer. */
  readonly helperCalls: number;
  /** With `lantern`. */
  readonly drafts?: DraftStatistics;
}

export interface DraftStatistics {
  /** Tokens gained for each call of the generator. */
  readonly acceptedLength: number;
  /** The share of tested drafts that passed. */
  readonly acceptanceRate: number;
  /** The probability that an accepted draft borrowed. */
  readonly borrowedMass: number;
}

/** Sums over pictures. */
export class CallCounter {
  modelCalls = 0;
  modelPasses = 0;
  helperCalls = 0;
  readonly drafts = { tokens: 0, tested: 0, accepted: 0, borrowed: 0 };

  countModel(pictures: number, branches: number): void {
    this.modelCalls += pictures;
    this.modelPasses += pictures * branches;
  }

  meansOver(pictures: number): Statistics {
    const { modelCalls, modelPasses, helperCalls, drafts: { tokens, tested, accepted, borrowed } } = this;
    const drafts = {
      acceptedLength: tokens / modelCalls,
      acceptanceRate: accepted / (tested || 1),
      borrowedMass: borrowed / (accepted || 1),
    };
    return {
      modelCalls: modelCalls / pictures,
      modelPasses: modelPasses / pictures,
      helperCalls: helperCalls / pictures,
      ...tokens > 0 && { drafts },
    };
  }
}
