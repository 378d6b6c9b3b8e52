/** Everyday English for portraits. Phrases are in lower case, with spaces for hyphens, and without apostrophes. */
import type { Kind, Meaning, Owner } from "./meaning.ts";
import { MODIFIERS } from "./modifiers.ts";
import { entries, type Entry } from "./phrases.ts";

const claimsOf = (text: string): string[] => text.split(" ").filter(Boolean);
const noun = (owner: Owner, phrases: string, claims: string = "", note?: Meaning["note"]): Entry[] =>
  entries(phrases, { kind: "noun", owner, claims: claimsOf(claims), note });
const adjective = (phrases: string, claims: string, note?: Meaning["note"]): Entry[] =>
  entries(phrases, { kind: "adjective", claims: claimsOf(claims), note });
const grammar = (kind: Kind, phrases: string): Entry[] => entries(phrases, { kind });

const WOMAN = "gender:woman";
const MAN = "gender:man";
const GREY = "?hairColour:grey";

const PEOPLE = [
  ...noun("person", "person, people, human(| being), some(one|body), any(one|body), adult, individual, user, 🧑, 👤"),
  ...noun("person", "character, friend, colleague, coworker, customer, member, guest, stranger, folks"),
  ...noun("person", "wom(a|e)n(|s), lady, ladies, female, gal, girl(|friend), lass, madam, 1girl, 👩, 👧, ♀", WOMAN),
  ...noun("person", "mother, m(u|o)m(|my), wife, sister, daughter, aunt(|ie), niece", WOMAN),
  ...noun("person", "m(a|e)n(|s), guy, male, gentlem(a|e)n, gent, dude, bloke, chap, fellow, fella, sir, 👨, ♂", MAN),
  ...noun("person", "father, dad(|dy), husband, boyfriend, brother, bro, son, uncle, nephew", MAN),
  ...noun("person", "boy, lad, 1boy, 👦", `${MAN} ?beard:none`),
  ...noun("person", "grand(ma|mother|mom|mum), granny, nana, 👵", `${WOMAN} ${GREY}`, "age"),
  ...noun("person", "grand(pa|father|dad|ad), 👴", `${MAN} ${GREY}`, "age"),
  ...noun("person", "grandparent, pensioner, retiree, elder, senior citizen, 🧓", GREY, "age"),
  ...noun("person", "child(|ren), kid, baby, toddler, teen(|ager), youth, 🧒, 👶", "?beard:none", "undrawn"),
  ...noun(
    "person",
    `queen, princess, actress, waitress, witch, bride, nun, ballerina, cowgirl, schoolgirl, heroine, goddess, mermaid,
    (business|police|sales|sports|chair|super|french|english|irish)wom(a|e)n, 👸`,
    WOMAN,
    "undrawn",
  ),
  ...noun(
    "person",
    `king, prince, groom, monk, cowboy, schoolboy, 🤴,
    (business|police|fire|post|mail|sales|sports|fisher|chair|handy|french|english|irish|scots|dutch)m(a|e)n`,
    MAN,
    "undrawn",
  ),
  ...noun(
    "person",
    `doctor, nurse, surgeon, dentist, vet, teacher, professor, student, scientist, researcher, engineer, developer,
    programmer, coder, hacker, gamer, designer, artist, painter, writer, author, poet, journalist, photographer, actor,
    musician, singer, rapper, dj, dancer, chef, cook, baker, barista, waiter, farmer, gardener, builder, worker, driver,
    mechanic, plumber, pilot, sailor, captain, astronaut, soldier, (|police )officer, cop, firefighter, detective, spy,
    lawyer, judge, banker, accountant, manager, boss, ceo, founder, leader, president, politician, librarian, architect,
    assistant, agent, employee, professional, athlete, runner, player, coach, skater, surfer, biker, hipster, hippie,
    punk, goth, nerd, geek, model, wizard, pirate, knight, ninja, warrior, (|super)hero, clown, priest, rabbi, imam,
    parent, tourist, travel(|l)er, neighbo(|u)r`,
    "",
    "undrawn",
  ),
  ...adjective("she(|s), her(|s|self)", `?${WOMAN}`),
  ...adjective("he(|s), him(|self), his", `?${MAN}`),
  ...noun("person", "mixed (race|heritage), (bi|multi)racial", "", "people"),
  ...adjective("feminine", WOMAN),
  ...adjective("masculine, manly", MAN),
  ...adjective(
    `young(|er), little, teenage(|d), middle aged, tall, slim, thin, skinny, chubby, fat, big, small, large, tiny, cute,
    beautiful, pretty, handsome, attractive, lovely, nice, kind, cool, smart, stylish, elegant, confident, strong, shy,
    tired, sleepy, freckled, wrinkled, non binary, nonbinary, androgynous, gender neutral, trans(|gender), gay, lesbian,
    queer, blind, deaf, disabled, black (and|n) white, isle of man, of colo(|u)r`,
    "",
    "undrawn",
  ),
];

const SKIN = [
  ...noun("skin", "skin(|ned| tone| toned| colour| color|tone), complexion(|ed)"),
  ...noun("skin", "face(|d)"),
  ...adjective("(light|fair)(|er) skin(|ned) black", "skin:medium"),
  ...adjective("with a (|sun)tan", "skin:medium"),
  ...adjective("🏻", "skin:light"),
  ...adjective("🏼", "skin:medium-light"),
  ...adjective("🏽", "skin:medium"),
  ...adjective("🏾", "skin:medium-dark"),
  ...adjective("🏿", "skin:dark"),
];

const HAIR = [
  ...noun("hair", "hair(|ed|cut|style|do| cut| style| colour| color| length), head of hair, headed, locks, mane"),
  ...noun("hair", "curl(|s), ringlets, perm, 🦱", "hairShape:curly"),
  ...noun("hair", "waves", "hairShape:wavy"),
  ...noun("hair", "afro, fro", "hairShape:afro"),
  ...noun("hair", "bob(| cut|cut| haircut), pageboy", "hairShape:bob"),
  ...noun("hair", "(|hair )bun, top knot, topknot, chignon, updo, hair (|tied )up", "hairShape:bun"),
  ...noun("hair", "man bun", "hairShape:bun"),
  ...noun("hair", "pigtail(|s), pig tails, bunches, twin tails, twintails, two ponytails", "hairShape:pigtails"),
  ...noun("hair", "dread(s|lock|locks|locked| locks), locs", "hairShape:dreadlocks"),
  ...noun("hair", "spikes", "hairShape:spiky"),
  ...noun("hair", "(buzz|crew)( cut|cut), buzz", "hairShape:buzz-cut"),
  ...noun("hair", "mohawk(| hair| haircut), mohican (hair|haircut|cut)", "hairShape:mohawk"),
  ...noun("hair", "fauxhawk, faux hawk", "hairShape:mohawk", "stand-in"),
  ...noun("hair", "pixie(| cut), undercut, fade, quiff, pompadour, bowl cut", "hairLength:short", "stand-in"),
  ...noun("hair", "(two|twin|double|pigtail) (braids|plaits)", "hairShape:pigtails", "stand-in"),
  ...noun("hair", "natural hair", "hairShape:curly/afro", "stand-in"),
  ...noun("hair", "natural hair colo(|u)r"),
  ...noun("hair", "ponytail, pony tail, braid(|ed), plait", "?hairLength:long", "undrawn"),
  ...noun("hair", "cornrows, bangs, fringe, mullet, hairline", "", "undrawn"),
  ...adjective("bald(| head| headed|headed), hairless, shave(d|n) head(|ed), 🦲", "hairLength:bald"),
  ...adjective("shave (|off )(his|her|their|the|my) head, head (|is )shaved", "hairLength:bald"),
  ...adjective("los(t|e|ing) (|all )(his|her|their|my) hair", "hairLength:bald"),
  ...adjective("full head of hair", "hairLength:short/medium/long"),
  ...adjective("balding", "hairLength:bald", "stand-in"),
  ...adjective("red(| )head(|s|ed), 🦰", "hairColour:red"),
  ...adjective("🦳", "hairColour:white"),
  ...adjective("👱", "hairColour:blonde"),
];

const MOUSTACHE = "m(o|)ustache";
const FACE = [
  ...noun("beard", `(|full )beard(|ed), beard and (|a )${MOUSTACHE}, ${MOUSTACHE} and (|a )beard, 🧔`, "beard:beard"),
  ...noun("beard", "goatee, stubbl(e|y), scruff, unshaven, five oclock shadow, whiskers", "beard:beard", "stand-in"),
  ...noun("beard", `${MOUSTACHE}(|d), m(o|)ustachio(|ed), stache, tache`, "beard:moustache"),
  ...noun("beard", "facial hair", "beard:beard/moustache"),
  ...adjective("(clean|smooth|freshly)(| )shave(|n|d), beardless, unbearded, shave (him|them), a shave", "beard:none"),
  ...noun("glasses", "(|eye|eye |reading )glasses, spectacle(s|d), specs, bespectacled, 👓, 🤓", "glasses:glasses"),
  ...noun(
    "glasses",
    "sun(| )glass(|es), shades, sunnies, aviators, (dark|tinted) (|sun)glasses, 🕶",
    "glasses:sunglasses",
  ),
  ...noun("glasses", "eyewear", "glasses:glasses/sunglasses"),
  ...adjective("😎", "glasses:sunglasses ?expression:smiling"),
  ...adjective("glassesless", "glasses:none"),
  ...adjective("smil(e|es|ing|ed|ey|y), grin(|s|ning), beaming, 🙂, 😊, ☺, 😀, 😃", "expression:smiling"),
  ...adjective("smirk(|s|ing), 😏", "expression:smiling", "stand-in"),
  ...adjective("happ(y|ier|ily), cheerful, joyful, glad, jolly, delighted, excited", "expression:smiling/laughing"),
  ...adjective("friendly, pleasant, pleased, cheer (|him |her |them )up", "?expression:smiling"),
  ...adjective("laugh(|s|ing|ed|ter), giggl(e|es|ing), chuckl(e|es|ing), 😂, 🤣, 😄, 😁, 😆", "expression:laughing"),
  ...adjective(
    "neutral, serious, stern, expressionless, no expression, unsmiling, deadpan, (straight|poker|blank) face(|d), 😐, 😑",
    "expression:neutral",
  ),
  ...adjective("calm, relaxed, bored, thoughtful, pensive", "expression:neutral", "stand-in"),
  ...adjective("sad(|der|ly), unhappy, upset, gloomy, miserable, frown(|s|ing), 🙁, ☹, 😞, 😔", "expression:sad"),
  ...adjective("cry(|ing), cries, tearful, weeping, depressed, worried, 😢, 😭, 😟", "expression:sad", "stand-in"),
  ...adjective(
    "angr(y|ier|ily), mad, furious, annoyed, grumpy, pissed(| off), scowl(|s|ing), 😠, 😡",
    "expression:angry",
  ),
  ...adjective("surprise(|d), shocked, astonished, amazed, startled, gasping, 😮, 😯, 😲", "expression:surprised"),
  ...adjective("scared, afraid, frightened, 😱", "expression:surprised", "stand-in"),
  ...adjective("wink(|s|ing|ed|y), 😉", "expression:winking"),
];

const WORN = [
  ...adjective(
    "strip(ed|y|ey), plaid, tartan, check(ed|ered), chequered, spott(ed|y), floral, patterned",
    "",
    "undrawn",
  ),
  ...noun("headwear", "(|sun|sun |brimmed )hat, hatted, 👒", "headwear:hat"),
  ...noun("headwear", "fedora, trilby, (top|cowboy|bowler|bucket|straw) hat, sombrero, 🎩", "headwear:hat", "stand-in"),
  ...noun("headwear", "(|baseball |ball )cap, (baseball|trucker) hat, snapback, 🧢", "headwear:cap"),
  ...noun("headwear", "flat cap, beret", "headwear:cap", "stand-in"),
  ...noun(
    "headwear",
    "beanie(| hat| cap), toque, tuque, (wool|woolly|wooly|woollen|knit|knitted|winter|bobble) (hat|cap)",
    "headwear:beanie",
  ),
  ...noun("headwear", "h(i|e)ja(|a)b, head(| )scarf, 🧕", "headwear:hijab"),
  ...adjective("hijabi", "headwear:hijab"),
  ...noun("headwear", "turban(|ed), dastar, pagri, 👳", "headwear:turban"),
  ...noun("headwear", "head(wear|gear)", "headwear:hat/cap/beanie"),
  ...adjective("hatless, capless, bare(| )head(|ed), nothing on (his|her|their) head", "headwear:none"),
  ...noun("clothes", "t(| )shirt, tee(| shirt), 👕", "clothes:t-shirt"),
  ...noun("clothes", "(|dress |collared |button up |button down )shirt, blouse, 👔, 👚", "clothes:shirt"),
  ...noun("clothes", "polo(| shirt), flannel", "clothes:shirt", "stand-in"),
  ...noun("clothes", "sweater, jumper, pullover, sweat(| )shirt", "clothes:sweater"),
  ...noun("clothes", "cardigan, turtle(| )neck(| sweater), jersey", "clothes:sweater", "stand-in"),
  ...noun("clothes", "hood(|ie|y), hooded (sweatshirt|sweater|top)", "clothes:hoodie"),
  ...noun("clothes", "(|suit )jacket, blazer, 🧥", "clothes:jacket"),
  ...noun("clothes", "(|rain|over|lab )coat, (|business )suit, tuxedo, parka", "clothes:jacket", "stand-in"),
  ...noun("clothes", "overall(|s), dungarees", "clothes:overalls"),
  ...noun("clothes", "top, clothes, clothing, outfit, attire"),
  ...noun("clothes", "dress, gown, uniform, robe, vest, tank top, scrubs, sari, kimono, apron, 👗", "", "undrawn"),
  ...noun(
    "other",
    `eye(|d), (|eye)brow, (|eye)lashes, nose, lip(|stick), mouth, teeth, ear, cheek, chin, freckle, dimple, wrinkle, scar,
    mole, tattoo, piercing, earring, necklace, jewel(|le)ry, make(| )up, (|bow )tie, scarf, collar(|ed), sleeve(|d),
    (hair|head)(| )(band|clip|bow|tie|pin), ribbon, bandana, veil, crown, tiara, helmet, (|face )mask, headphones,
    headset, goggles, monocle, eye(| )patch, sideburns, highlights, streak, frame(|d), rim(|med), skull(| )cap, jeans,
    trousers, pants, skirt, shorts, shoe, boot, glove, hand, background, backdrop, head(| )wrap`,
    "",
    "undrawn",
  ),
];

const STYLE = "( style| look| design| art| avatar| portrait| illustration)";
const STYLES = [
  ...adjective(`flat, flat${STYLE}, style flat`, "style:flat"),
  ...adjective(`bold${STYLE}, style bold`, "style:bold"),
  ...adjective(`toon, toon${STYLE}, style toon, cartoon style`, "style:toon"),
];

const GRAMMAR = [
  ...grammar("a", "a, an, some, another"),
  ...grammar("the", "the, this, these, those, any, my, their, its, your, our"),
  ...grammar("and", "and, n, &, +, plus, as well as, also"),
  ...grammar("or", "or, nor, /"),
  ...grammar("but", "but, though, although, yet"),
  ...grammar("stop", "then, while, holding, beside, behind, next to, against"),
  ...grammar("with", "with, w /, has, have, having, got, sporting, featuring, add(|ing), give, put(| on), grow, keep"),
  ...grammar(
    "with",
    "under, over, on, only, just, (never|not) without, not (only|just), cant (stop|help), showing off",
  ),
  ...grammar("in", "in, wear(|s|ing), dressed(| in), clad in"),
  ...grammar(
    "is",
    "is, are, was, be, being, :, =, dyed, colo(|u)red, painted, turned, become(|s), (that|which|who) is",
  ),
  ...grammar("is", "worn, tied(| back| up), styled, the colo(|u)r of"),
  ...grammar("non", "non"),
  ...grammar(
    "not",
    `no, not, never, neither, (is|are|was|does|do|has|have|should|must|ca|wo)nt, cannot, no (longer|more), zero, stop,
    (anything|everything|any colour|any color) but, other than, instead of, rather than, in place of, 🚫, ❌`,
  ),
  ...grammar(
    "without",
    `without, w / o, sans, minus, except(| for), exclud(e|ing), avoid, lack(s|ing), free of, remov(e|ing), delete, erase,
    lose, drop, ditch, (|get )rid of, (take|takes|taking) (off|away|out), shave(| off), cut off`,
  ),
  ...grammar("gone", "off, away, removed, gone, free, less, none"),
  ...grammar("change", "chang(e|ing), turn, convert, alter, touch, recolo(|u)r"),
  ...grammar("replace", "replac(e|ing), swap, switch, trade, exchange"),
  ...grammar("from", "from"),
  ...grammar("to", "to, into, for"),
  ...grammar("named", "named, called, name is, mr, mrs, ms, dr"),
  ...grammar(
    "filler",
    `of, that, at, as, it, i, im, am, me, we, us, you, they, them, who, whose, which, one, both, all, too, so, now, still, instead,
    please, thanks, draw, make, let, create, generate, show(|ing), want, need, would, like, id, can, could, should, must,
    do, does, take, get, set, cut, dye, paint, very, really, quite, rather, fairly, slightly, kinda,
    sorta, (kind|sort) of, somewhat, about to, always, usually, often, super, more, much, bit,
    pair of, colo(|u)r, tone, length, style, look(|s|ing), expression, mood, gender, head, default, random, generic,
    average, ordinary, normal, plain, simple, natural(|ly), avatar(|s), portrait(|s), headshot, profile(| picture| pic| photo),
    pfp, selfie, picture, pic, image, photo, icon, drawing, illustration, cartoon, vector`,
  ),
];

export const LEXICON: ReadonlyMap<string, Meaning> = new Map([
  ...GRAMMAR,
  ...MODIFIERS,
  ...PEOPLE,
  ...SKIN,
  ...HAIR,
  ...FACE,
  ...WORN,
  ...STYLES,
]);
