/** English words and names that are one slip from a word that is mended. "A bear" asks for no beard. */
const WORDS = `
  balds baled bard baseballs bead beaded bear bears bennie bernie blacks blamer blaze blazed blazes block blondel
  blown blued blues board boarded brawn browne browns carly curry curtly curvy deadlock deadlocks gasses gentlemanly
  glassed glosses gorey grasses greed greek greene greens greer greet greys hailed hairy hared harpy hatred hippy
  hired jacked lights longs mediums neural neutrals oranges parson pearson peron pinks pinky purples remote remover
  sailing salver serous shaken shaver shift shinned shire shirk shit shoot shore shorn shot shoulders shout silvers
  simile sinned skein skinner sliver smite smiting smoulder snort soiling solver sort spicy spike spiny sport
  spyglasses stile straights surmised surpassed surplused swearer sweatier sweeter swelter waite wanking weaning
  wearying weaving whine whit whiten whiter whites whits width wincing winding winging wining winning woken wotan
  woven write yellows`;

export const LOOKALIKES: ReadonlySet<string> = new Set(WORDS.trim().split(/\s+/));
