/** What sort of thing each of the icon model's is, where its drawing does not show that. All lists are model-labelled. */
import { listed } from "../text/word_list.ts";

const setOf = (text: string): ReadonlySet<string> => new Set(listed(text));

/** A whole animal's head is small, so one that wears, holds or feels something is drawn as its face. */
export const FACES: ReadonlyMap<string, string> = new Map(
  listed("cat dog pig cow tiger mouse rabbit monkey horse dragon").map((animal) => [animal, `${animal} face`]),
);

/** These have more room for a face. */
export const ROUNDER: ReadonlyMap<string, string> = new Map([
  ["crescent moon", "full moon"],
  ["baby chick", "front-facing baby chick"],
]);

/** What is under one of these does not touch it. */
export const SKY = setOf(`
  sun sun_with_face crescent_moon full_moon full_moon_face new_moon first_quarter_moon star glowing_star sparkles cloud
  cloud_with_rain cloud_with_snow cloud_with_lightning cloud_with_lightning_and_rain sun_behind_cloud snowflake comet
  flying_saucer light_bulb high_voltage ringed_planet airplane helicopter parachute mirror_ball zzz question_mark
`);

/** What is in or on one of these stands before it. */
export const SCENERY = setOf(`
  beach_with_umbrella desert desert_island national_park camping cityscape cityscape_at_dusk night_with_stars milky_way
  sunrise sunrise_over_mountains sunset bridge_at_night foggy fog motorway railway_track stadium fireworks shooting_star
`);

/** What is in one of these stands before it, and what is on it is on top. */
export const SHELTERS = setOf(`
  house house_with_garden houses hut tent castle school hospital office_building bank hotel factory circus_tent
  evergreen_tree deciduous_tree palm_tree
`);

/** These are held up by their lower end, however round they are. */
export const HANDLED = setOf(`
  balloon umbrella lollipop soft_ice_cream kite bouquet rose tulip sunflower placard triangular_flag white_flag
  pirate_flag rainbow_flag transgender_flag chequered_flag magnifying_glass_tilted_left magnifying_glass_tilted_right
  microphone candle trophy wine_glass cocktail_glass fire sparkler magic_wand hammer axe ping_pong
`);

/** No drawing of these can be fitted to a body. */
export const CLOTHES = setOf(`
  t-shirt jeans dress coat lab_coat shorts briefs bikini one-piece_swimsuit kimono sari socks gloves safety_vest
  running_shirt woman’s_clothes martial_arts_uniform running_shoe man’s_shoe hiking_boot woman’s_boot high-heeled_shoe
  flat_shoe ballet_shoes thong_sandal woman’s_sandal roller_skate ice_skate boxing_glove ring watch lipstick nail_polish
  backpack handbag briefcase
`);

/** Beside a faith's or a people's symbol, each of these makes a threat or a sneer of it, as the insults do. */
export const HOSTILE = setOf(`
  fire collision firecracker water_pistol dagger kitchen_knife crossed_swords axe hammer bow_and_arrow bullseye skull
  skull_and_crossbones coffin headstone funeral_urn drop_of_blood chains knot wastebasket litter_in_bin_sign toilet
  roll_of_paper plunger prohibited no_entry stop_sign cross_mark cross_mark_button thumbs_down warning biohazard
  radioactive microbe snake worm fly mosquito mouse_trap face_vomiting nauseated_face money_bag money_with_wings coin
  dollar_banknote heavy_dollar_sign bacon pig_nose nose airplane hiking_boot foot eggplant
`);

export const isFood = (emoji = ""): boolean => /^[🌭-🌰🌶🌽🍄-🍿🥐-🥯🧀-🧋🫐-🫛☕🌿]/u.test(emoji);
