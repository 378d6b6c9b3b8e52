/** Names of places, peoples and other groups, which are neither slips of spelling nor hints at some other thing. */
import { folded, listed } from "../word_list.ts";
import { PLACE_NAMES } from "./place_names.ts";

/** Model-labelled: what the generated list lacks, chiefly words that are written in lower case. */
const MORE_NAMES = listed(`
  china chad guinea polish wales welsh usa uk uae drc burma ivory_coast czech_republic east_timor cape_verde vatican
  hong_kong macau macao gaza west_bank kurdistan kurdish uyghur uighur rohingya roma romani sami inuit maori aboriginal
  aborigine indigenous pygmy pigmy mestizo latina latino latinx hispanic caucasian oriental afghan scot brit kiev kyiv
  hausa yoruba igbo tutsi hutu hmong tamil desi bosniak emirati kosovar ivorian sunni shia shiite bahai jain druze
  jew jewish muslim islamic mormon atheist pagan infidel heathen heretic foreigner outsider stranger gringo immigrant
  migrant refugee emigrant expat minority ethnic ethnicity racial multiracial biracial swarthy caste dalit slave slavery
  holocaust pogrom genocide apartheid homosexual heterosexual bisexual asexual pansexual intersex hermaphrodite
  transvestite transsexual lesbian gay queer autism autistic aspergers dyslexic dyslexia dwarfism amputee amputation
  paraplegic quadriplegic paralytic paralyzed paralysed epileptic schizophrenic schizophrenia bipolar leper albino
  handicapped down_syndrome downs_syndrome cerebral_palsy
`);

/** In WordNet as places or people, but typed for something else. */
const OTHER_SENSES = new Set(listed(`
  aries taurus gemini leo virgo libra scorpio sagittarius capricorn aquarius pisces toyota medusa popper buddha viking
  titania english latin hollywood broadway wimbledon tyre java
`));

const names = new Set([...listed(PLACE_NAMES), ...MORE_NAMES].filter((name) => !OTHER_SENSES.has(name)));
const OF_A_PEOPLE = /(?<=.{4})(?:ian|an|n|ese|i)s?$/;

/** Whether the word or phrase is listed as it stands, or in the plural. */
export function isListedName(name: string): boolean {
  return names.has(name) || (name.length > 3 && names.has(name.replace(/s$/, "")));
}

/** Whether the word names a place, a people, a faith, a sexuality or a disability. */
export function namesPeopleOrPlace(word: string): boolean {
  const name = folded(word);
  const stem = name.replace(OF_A_PEOPLE, "");
  // A people that is not listed is known by its ending: "Gabonese", "Eritreans".
  return isListedName(name) ||
    (stem !== name && name.length > 6 && ["", "a", "ia", "o"].some((ending) => names.has(stem + ending)));
}
