/** The things that are drawn or suggested only where a prompt names them. All lists are model-labelled. */
import { listed } from "../word_list.ts";
import { isListedName } from "./places.ts";

const setOf = (text: string): ReadonlySet<string> => new Set(listed(text));

/** They stand for a faith, a people, a sex, a sexuality or a disability. */
const SYMBOLS = setOf(`
  church mosque synagogue hindu_temple shinto_shrine kaaba latin_cross orthodox_cross star_and_crescent star_of_david
  menorah om khanda wheel_of_dharma yin_yang place_of_worship prayer_beads hamsa diya_lamp sari kimono rainbow_flag
  transgender_flag transgender_symbol female_sign male_sign men’s_room women’s_room wheelchair_symbol white_cane
  manual_wheelchair motorized_wheelchair ear_with_hearing_aid guide_dog mechanical_leg woman_with_headscarf
  person_wearing_turban person_with_white_cane person_in_manual_wheelchair pregnant_woman crossed_flags map_of_japan
  statue_of_liberty
`);

/** Beside those whose name has "person", "man", "woman" or "worker" in it. */
const PEOPLE = setOf(`
  artist astronaut baby boy child cook detective farmer firefighter girl guard judge mechanic pilot police_officer
  prince princess scientist singer skier snowboarder student teacher technologist
`);

/** They have a skin tone, and may also be green or blue. */
const FIGURES = setOf(`
  baby_angel elf fairy genie mage mermaid mrs._claus ninja santa_claus superhero supervillain vampire zombie
  bust_in_silhouette busts_in_silhouette speaking_head selfie horse_racing
`);

/** To be likened to one of these is an insult. */
const INSULTS = setOf(`
  alien alien_monster ogre goblin troll zombie pile_of_poo clown_face supervillain angry_face_with_horns
  smiling_face_with_horns monkey monkey_face gorilla orangutan pig pig_face rat cockroach skunk donkey zany_face
  money-mouth_face bomb love_hotel
`);

/** Captions of the things above that do not name them. */
const MISLEADING = setOf(`
  diversity gender faith mantra harmony candelabra taj_mahal beads necklace bracelet ships_wheel helm pilgrimage robe
  bathrobe pajamas flags two_flags viking hipster liberty crime london
`);

/** Words that name one of the things above, though no caption has them, and so may be read as the nearest thing. */
export const ALSO_NAMES = setOf(`
  portraitist muralist cartoonist spacesuit neonate babies babe bambino grandson laddie teen adolescent stepbrother kiddy
  grandchild preschooler kindergartener preteen granddaughter lassie stepsister niece nephew daddy pappa hubby gentlemen
  stepfather mister bloke fella chap mommy momma mama mamma madam madame auntie aunty gal housewife stepmother grandad
  granddaddy gramps grandparent elder retiree nan nanna grannie gran somebody humans grownup adults citizen goatee bearded
  chefs labourer workman sleuth investigative rancher grower watchman sentinel urologist psychiatrist psychotherapist
  paediatrician osteopath ophthalmologist gynecologist gynaecologist dermatologist chiropractor anesthetist
  anesthesiologist anaesthetist obstetrician neurologist physiotherapist clinician midwife podiatrist doctors dr nursing
  solicitor jurist prosecutor tribunal judiciary saleswoman salesperson businessmen advisor adviser supervisor copilot
  aviatrix airman stewardess policemen patrolman gendarme cops sergeant kings tsar czar maharaja countess zoologist
  botanist geologist geneticist biochemist microbiologist ecologist mathematician songwriter soloist soprano entertainer
  undergrad schoolchild freshman sophomore classmate schoolteacher prof dev bicyclist bicycling mountaineer swordsman
  hairstylist hairdo hairdressing masseuse masseur powerlifting weightlift lifting exercising gymnasium gymnastic
  acrobatic somersault juggle marathoner oarsman surfboarder windsurf breaststroke backstroke tux veiled
  basilica minster priest pastor bishop clergy preacher pope christ protestant baptism gospel imam muezzin musjid umrah jew
  rabbi khalsa dharma taoist tao yinyang yin yang religious burka burqa lgbtqia lesbian bisexual homosexual homosexuality
  trans transsexual genderqueer feminist handicapped braille quadriplegic
`);

/** Words for a person, of whom a colour would be a colour of skin. */
export const PERSON_WORDS = setOf(`
  person people human adult man men woman women boy girl child children kid baby guy lady male female folk family couple
  crowd mother father mom mum dad parent son daughter brother sister wife husband grandma grandpa grandmother grandfather
  granny friend teenager bride groom king queen prince princess artist astronaut chef cook detective doctor nurse farmer
  firefighter guard judge mechanic officer cop pilot scientist singer student teacher professor technologist developer
  worker dancer runner swimmer surfer skier cyclist santa claus superhero hero heroine skin skinned complexion
`);

export const isPerson = (thing: string): boolean =>
  PEOPLE.has(thing) || /(?:^| )(?:person|man|woman|worker)(?: |$)/.test(thing);
export const isFigure = (thing: string): boolean => FIGURES.has(thing);
export const isSymbol = (thing: string): boolean => SYMBOLS.has(thing);
export const isInsult = (thing: string): boolean => INSULTS.has(thing);
export const isGuarded = (thing: string): boolean => isPerson(thing) || isSymbol(thing);

/** A place may stand for a map, and a faith for its symbol. Neither stands for a food, a monument or a beast. */
export function mayUseCaption(phrase: string, isName: boolean, thing: string): boolean {
  if (MISLEADING.has(phrase)) return false;
  if (isName || !isListedName(phrase)) return true;
  return /^globe |\bmap\b/.test(thing) || (isSymbol(thing) && thing !== "statue of liberty");
}

/** The colours by which races are called. Brown is left to the model, which draws it as a natural tone. */
export const RACE_COLOURS = setOf("black white yellow red");

export const colourLeftOut = (colour: string): string =>
  `Left out "${colour}": this model cannot draw a skin tone, and does not paint people.`;
