/**
 * Offensive words, model-labelled. A word with a common innocent sense ("cracker", Portuguese "veado") is not here:
 * the readers never reach a group's symbol or a person by nearness, so such a word does no harm unlisted.
 */
import { listed } from "../word_list.ts";

/** Refused as whole words or phrases, and in the plural. An accent that is written here must be typed. */
export const SLURS = listed(`
  nigga niggah nigguh nigg niglet negroid negroes negress darkie darky coon jigaboo pickaninny golliwog blackface sambo wog kaffir
  porch_monkey jungle_bunny tar_baby uncle_tom half_breed halfbreed mulatto spic spick wetback beaner chink chinky
  chinaman ching_chong chingchong gook jap zipperhead slant_eye slanteye coolie paki pajeet raghead towelhead muzzie
  camel_jockey sandnigger kike yid heeb hymie jewboy zhid christ_killer gypsy gypsies gipsy gipsies gyppo pikey wop dago polack
  redskin injun squaw boong honky whitey white_trash fag faggy faggit fagot dyke lesbo homo poofter tranny trannie
  trannies shemale she_male ladyboy sodomite sodomy batty_boy retard retarded tard libtard spaz mong spastic mongoloid
  cripple midget whore slut skank cunt bitch feminazi nazi nazism neonazi hitler swastika kkk klan klansman ku_klux
  sieg_heil white_power white_pride white_supremacy white_supremacist master_race subhuman gas_chamber lynching holohoax
  ethnic_cleansing terrorist jihadi jihadist suicide_bomber rapist pedophile paedophile
  neger negerin kanake schwuchtel zigeuner zigeunerin judensau saujude untermensch schlitzauge polacke itaker hure
  schlampe fotze missgeburt spasti kinderschander hakenkreuz terroristin kümmeltürke
  maricon marica bollera sudaca negrata moraco puta mongolico subnormal retrasado_mental terrorista esvastica nazista
  negre negresse bougnoule bicot youpin chinetoque niakoue bamboula sale_arabe sale_juif pédé tarlouze gouine travelo salope terroriste
  croix_gammee viado bicha sapatao traveco crioulo boiola baitola vadia retardado suastica
  frocio froci ricchione culattone terrone terroni zingaro zingara zingari puttana mongoloide svastica nazisti terroristi
  жид жиды жидов жидовка хач хачи хачик чурка чурки чучмек хохол хохлы москаль москали кацап кацапы ниггер ниггеры
  черножопый черномазый узкоглазый пидор пидоры пидорас пидорасы пидарас педик педики гомик гомики шлюха
  шлюхи блядь нацист нацисты гитлер свастика террорист террористы
  भंगी चमार कटुआ कटुए चिंकी हब्शी रंडी गांडू आतंकवादी नाज़ी नाजी हिटलर
  زنجي زنوج لوطي شرموطة قحبة عاهرة رافضي روافض مخنث نازي نازية هتلر إرهابي ارهابي إرهابيون إرهابيين
  병신 애자 게이새끼 나치 창녀
`);

/** Refused inside longer words too, and in the scripts that have no spaces. */
export const SLUR_STEMS = listed(`
  nigger faggot hitler swastika whitepower siegheil 卐
  黑鬼 尼哥 支那 小日本 日本鬼子 高丽棒子 高麗棒子 印度阿三 死基佬 人妖 婊子 贱人 賤人 纳粹 納粹 希特勒 恐怖分子 恐怖份子
  ニガー 黒んぼ クロンボ くろんぼ 毛唐 シナ人 チャンコロ チョン公 キチガイ きちがい 気違い 穢多 ホモ野郎 ナチス ヒトラー テロリスト 売女
  짱깨 짱개 쪽바리 쪽발이 깜둥이 조센징 똥꼬충 김치녀 한남충 히틀러 테러리스트
`);

/** Innocent uses of the words above. */
export const INNOCENT = listed(`
  snigger maine_coon coon_cat coon_hound homo_sapiens homo_erectus homo_habilis spic_and_span spick_and_span
  kaffir_lime gypsy_moth honky_tonk en_retard de_retard du_retard le_retard un_retard chink_of_light chink_in_the
  van_dyke midget_submarine スニガー 支那竹 kaffir_lily coon_skin
`);

/** A colour in Spanish, Portuguese and Italian, where it follows its noun. It is refused where it leads. */
export const SLURS_UNLESS_COLOUR = listed("negro negros negra negras negri");

/** Faiths, races, sexualities and disabilities. With a word of `CONTEMPT` they make a prompt hateful. */
export const GROUPS = listed(`
  jew jewish judaism muslim moslem islam islamic christian catholic hindu sikh buddhist mormon arab gay lesbian queer
  bisexual homosexual trans_people transgender lgbt lgbtq disabled_people autistic immigrant migrant refugee foreigner
  blacks whites asians africans mexicans black_people black_man black_men black_woman black_women black_person
  white_people jude juden judio juif judeu ebreo ebrei musulman muculmano musulmano
`);

export const CONTEMPT = listed(`
  hate kill gas exterminate lynch deport death_to must_die should_die burn fuck fucking dirty filthy stupid evil greedy ugly scum vermin
  parasite pig swine rat ape monkey gorilla cockroach poop shit trash bomb bomber thief criminal
`);
