// Written by zoo/recipes/icons/prompts/places.py, from Unicode CLDR, WordNet 3.0 and SCOWL.
export const PLACE_NAMES = `
  aachen aberdeen abidjan abilene abu_dhabi abuja abyssinia acadia acapulco accra achaean adana addis_ababa adelaide
  aden adonis adventist afars_and_issas afghani afghanistan afghanistani africa african afrikaans afrikaner afro_asian
  aglaia agra akmola akron al_iraq al_magrib al_qahira alabama alabaman alabamian aland_islands alaska alaskan albania
  albanian albany alberta albion albuquerque aleppo aleut aleutian alexandria algeria algerian algerie algiers
  algonquian algonquin allentown almaty almoravid aloha_state alsace alsatian altaic altoona amarillo america american
  american_samoa amerindian amish amman amsterdam anabaptist anaheim anasazi anatolia andalusia andorra andorran angevin
  anglia anglican anglo_indian angola angolan angolan_capital anguilla ankara annam annapolis antananarivo antarctica
  antigua antigua_and_barbuda antilles antioch antofagasta antwerp anzac aotearoa_new_zealand apache apia appalachia
  appalachian appleton aquarius aquila aquitaine arab arabia arabian arapaho arawak arawakan arcadia arcadian arequipa
  argentina argentine argentinian argos argus aries aristotelian arizona arizonan arizonian arkansan arkansas arlington
  armageddon armenia armenian arnhem aruba aryan asama ascension_island asheville ashkhabad asia asian asiatic asmara
  asmera assam assamese assyria assyrian astana asuncion aswan athabascan athenian athens athinai atlanta attica
  auckland augusta aussie austerlitz austin australasia australia australian austria austrian austronesian avignon avon
  azerbaijan azerbaijani azerbajdzhan azores aztec babylon babylonian badger_state bagdad baghdad bahama_islands bahamas
  bahamian bahrain bahrein bairiki bakersfield baku bali balkan balkans baltimore bamako bandung bangalore bangkok
  bangla_desh bangladesh bangladeshi bangor bangui banjul bantu barbadian barbados barbary barbuda barcelona
  barranquilla bart basel basque basra basseterre basutoland bavaria bavarian bay_state bayonne bayrut beaumont
  beaver_state beckley bedouin beehive_state beijing beirut belarus belarusian belau belem belfast belgian
  belgian_capital belgian_congo belgique belgium belgrade belize bellingham belorussia benedictine bengal bengali
  benghazi benin beninese beograd berber bergen berkeley berkshire berlin berliner bermuda bermudas bern berne bethlehem
  bharat bhutan bhutanese bida binghamton bioko birmingham bishkek biskek bismarck bissau blackfoot blacksburg
  blackshirt blantyre bloemfontein bloomington bloomsbury blucher bluegrass_state boeotia boer bogota bohemia boise
  bolivia bolivian bolshevik bolshevist bombay bonn bordeaux borneo bosnia bosnia_and_herzegovina bosnian boston
  bostonian boswell botswana botswanan bouvet_island bowery brandenburg brasil brasilia bratislava brazil brazilian
  brazzaville bremen brest breton bridgeport bridgetown brighton brisbane bristol brit britain british british_capital
  british_guiana british_indian_ocean_territory british_virgin_islands britisher briton brits brittany brno broadway
  bronx brooklyn brownshirt brownsville brunei brunswick brussels bruxelles bryan bucharest bucharesti buckeye_state
  bucuresti budapest buddha buddhist buenos_aires bujumbura bulawayo bulgaria bulgarian burgundy burkina_faso burlington
  burma burmese bursa burundi burundian byblos byelarus byelorussia byzantine byzantium cabo_verde cadiz cairo cajun
  calais calcutta caledonia calgary cali california californian caloocan calvary calvinist cambodia cambodian cambrian
  cambridge camellia_state camelot cameroon cameroonian cameroun canaan canada canadian canary_islands canberra cancun
  cannes cantabrigian canterbury cape_verde capetian capri capricorn caracas carbondale cardiff carib caribbean
  caribbean_netherlands carlsbad carolina carolingian carolinian cartesian carthage carthaginian casablanca casanova
  casper castries catalan catalonia catawba cathay caucasian caucasus cayman_islands cayuga cebu celebes celt
  central_africa central_african_republic cerberus ceuta_and_melilla ceylon chablis chad chadian chagos_archipelago
  chaldean champaign chancellorsville charleston charlotte charlottetown charon chartres chattanooga chechen chechnya
  chelyabinsk chennai cheops chernobyl cherokee chester cheyenne chicago chicano chickasaw chihuahua chile chilean china
  chinese chinook chipewyan chippewa chisinau chittagong choctaw chongqing christchurch christian christiania
  christmas_island chukchi chungking churchill chuvash cidade_de_praia cincinnati cinderella circe ciudad_trujillo
  cleveland clinton clipperton_island cocos_islands cocos_keeling_islands colombia colombian colombo colorado columbia
  columbus comanche communist_china comoros conakry confucian congo congo_brazzaville congo_drc congo_kinshasa
  congo_republic congolese congregationalist connecticut constantine constantinople cook_islands cooperstown copenhagen
  cordoba cordova corinth corinthian cornwall corsica cossack costa_rica costa_rican cote_divoire cotonou cotopaxi
  coventry coyote_state cree cretan crete crimea croat croatia croatian croesus cuba cuban cuban_capital curacao
  curitiba cuzco cyclades cyclops cyprian cypriot cyprus cyril czech czech_capital czech_republic czechia czechoslovakia
  czechoslovakian dacca dahomey dakar dakota dalian dallas damascus dane daniel danish danish_capital danmark daphne
  dar_es_salaam dardanelles darfur darwin darwinian dawson dayton decatur delaware delawarean delhi delilah delphi
  demavend denmark denver detroit deutschland devon dhaka diamond_state diego_garcia dijon dimash disneyland dixie
  dixieland djakarta djibouti djiboutian dodoma doha dominica dominican dominican_republic donetsk dorian doris dortmund
  douala dover dprk dravidian dresden dubai dublin dubrovnik dubuque duluth dunkirk durban durham dusanbe dushanbe dutch
  dutch_capital dutch_guiana dutchman dyushambe east_german east_germany east_pakistan east_pakistani east_timor ecuador
  ecuadoran ecuadorian eden edinburgh edmonton edwardian egypt egyptian einstein eire el_beda el_qahira el_salvador elam
  elizabethan ellas empire_state england english englishman englishwoman enid eniwetok ephesian ephesus episcopalian
  equality_state equatorial_guinea erie erin eritrea eritrean erivan eskimo espana essen essene essex estonia eswatini
  eternal_city ethiopia ethiopian etna etruria etruscan eugene eurafrican eurasia eurasian eurasiatic europe european
  european_union eurozone evansville evenki everglade_state evergreen_state excellency fabian faisalabad
  falkland_islands falkland_islands_islas_malvinas fargo farmington faroe_islands farsi fauntleroy fayetteville fiji
  fijian filipino finland finn finnish finnish_capital first_state flanders fleming flemish florence florentine florida
  forbidden_city formosa fort_lamy france franciscan frankfort frankfurt frederick fredericksburg fredericton free_state
  freemason freetown french_capital french_congo french_guiana french_guinea french_polynesia french_republic
  french_southern_and_antarctic_lands french_southern_territories french_sudan frenchman frenchwoman fresno freudian
  frisian frunze fuji fukuoka fulani funafuti gabon gabonese gaborone gabriel gabun gadsden gael gainesville galapagos
  galatia galilean galilee gallic galloway gallup galveston gambia gambian garden_state gary gascony gaul gaza gdansk
  gem_state gemini geneva genoa georgetown georgia georgian german german_capital germany gettysburg ghana ghanaian
  ghanese ghanian ghent gibraltar giza glasgow glaswegian gloucester gnostic gobi golan gold_coast golden_state
  goldsboro golgotha gomorrah gondwanaland gopher_state gorky goth gran_santiago granada granite_state greater_london
  grecian greece greek greek_capital greenland greensboro greenville greenwich grenada grenadian grenoble guadalajara
  guadalcanal guadeloupe guallatiri guam guangzhou guantanamo guarani guatemala guatemala_city guatemalan guayaquil
  guernsey guiana guine_bissau guinea guinea_bissau guinean gujarat gujarati gurkha guyana guyanese hagerstown haifa
  haiphong haiti haitian haitian_capital hakka halifax hamburg hamilton hampshire hangzhou hannibal hanoi hanover
  hanoverian harare harlem harrisburg hartford hastings hattiesburg hausa havana hawaii hawaiian hawkeye_state hayastan
  heard_and_mcdonald_islands heard_island_and_mcdonald_islands hebrew hebrides hegelian helena hellenic hellespont
  helsingfors helsinki herculaneum herero hermosillo hershey hibernia highlander hindu hindustan hindustani hiroshima
  hispanic hispaniola hittite hmong hobart hohhot hokkaido holland hollywood holy_see honduran honduras hong_kong
  hong_kong_sar_china honiara honolulu honshu hoosier hoosier_state hopi houston hrvatska huguenot hungarian hungary
  huntington huntsville hussite hutu hyades hyderabad ibadan iberia iberian iceland icelander icelandic idaho idahoan
  illinois inca inchon india indian indian_capital indiana indianan indianapolis indochina indonesia indonesian inuit
  ionian iowa iowan irak iraki iran iranian iranian_capital iraq iraqi ireland irish irish_capital irish_republic
  irishman irishwoman iroquois isfahan ishmael islamabad islamist isle_of_man israel israeli israelite istanbul italia
  italian italian_capital italy ithaca ivory_coast izmir jackson jacksonian jacksonville jacob jacobean jacobin jacobite
  jakarta jamaica jamaican jamestown janissary jansenist japan japanese java javanese jeffersonian jerevan jericho jerry
  jersey jerusalem jesuit jidda johannesburg johnny jonesboro jordan jordanian juarez judah judas judea jugoslavija
  juneau jungian jutland kabul kaiser kalahari kalamazoo kampala kampuchea kampuchean kandahar kansan kansas karachi
  kashmir katar katari kathmandu katmandu katowice kauai kaunas kazak kazakh kazakhstan kazakhstani kazakstan kazan
  kennan kennedy kennewick kent kentuckian kentucky kenya kenyan keynesian keystone_state khabarovsk kharkov khartoum
  khmer khufu kickapoo kiev kigali kimberley kingston kingstown kinshasa kiowa kirghiz kirghizia kirghizstan kirgiz
  kirgizia kirgizstan kiribati kishinev kitakyushu klansman klondike knossos knoxville kobe kobenhavn kolonia konakri
  korea korean koweit krakatoa krakow krung_thep kshatriya kulun kurd kurdistan kuwait kuwait_city kuwaiti kwakiutl
  kwangju kyoto kyrgyz_republic kyrgyzstan kyrgyzstani kyushu kyyiv la_paz labrador lafayette lagos lahore lakeland
  lakota lanai lancashire lancaster lansing lanzhou laos laotian laotian_capital lapland lapp laramie laredo lassa
  last_frontier lateran latin latino latvia latvian laurasia lawrence lawton lebanese lebanon leeds leicester leiden
  leipzig leningrad leon leopoldville lesotho levant lewiston lexington lhasa liberia liberian libra libreville libya
  libyan liechtenstein liechtensteiner lilith lille lilongwe lima limousin lincoln lisboa lisbon lithuania lithuanian
  little_rhody liverpool liverpudlian livonia ljubljana lodz lolita lombard lombardy lome london londoner
  lone_star_state lorraine lothario louisiana louisianan louisianian louisville loyang luanda lubavitcher lubbock
  lubumbashi lucknow luddite lusaka lusitania lusitanian lutheran luxembourg luxembourg_city luxembourger luxembourgian
  luxemburg luxemburger luzon lydia lynchburg lyon lyons macao macao_sar_china macedon macedonia macedonian
  machiavellian macon madagascan madagascar madeira madeiras madison madrid maghreb magnolia_state magyar magyarorszag
  maharashtra mahayanist mahican maine majorca malabo malawi malawian malay malaya malayan malaysia malaysian maldives
  maldivian mali malian malta maltese malthusian managua manama manchester manchu manchuria mandalay manhattan manichean
  manila manitoba mankato mannheim mansfield maoist maputo maracaibo maratha mari marianas maroc marquette marrakesh
  marruecos marseilles marshall_islands martinique marxist maryland marylander maseru mashhad masqat massachusetts maui
  mauritania mauritanian mauritanie mauritian mauritius maya mayan mayotte mazatlan mbabane mcallen medan medellin
  medford medina medusa melanesia melbourne memphis mendelian mennonite menominee merovingian mesopotamia methodist
  methuselah mexicali mexican mexican_capital mexico mexico_city miami michael michigan michigander mick micmac
  micronesia midwest milan milwaukee mindanao mindoro minneapolis minnesota minnesotan minoan minotaur minsk mississippi
  mississippian missoula missouri missourian mocambique mogadiscio mogadishu mohammedan mohawk mohican mojave moldavia
  moldova moldovan moloch molokai molotov moluccas mombasa mona monacan monaco monaco_ville monegasque mongol mongolia
  mongolian mongoloid monroe monrovia montana montanan montenegro monterey monterrey montevideo montgomery montpelier
  montreal montserrat moravia morgantown mormon mormon_state moro moroccan morocco morristown moscow moslem mosul motown
  mountain_state mountie mozambican mozambique muhammadan mumbai muncie munich muritaniya murmansk muscat_and_oman
  muscovite muscovy muskogee muslim myanmar myanmar_burma mycenae mysore nagasaki nagoya nahuatl nairobi namibia
  namibian nampa nanchang nancy nanjing nanking nantes nantucket naoero naples nashville nassau natchez nauru nauruan
  navaho navajo nazarene nazareth nazi ndjamena neapolitan nebraska nebraskan nederland negev negro negroid nepal
  nepalese nepali nereid netherlander netherlands nevada nevadan nevis new_brunswick new_caledonia new_delhi new_flower
  new_hampshire new_hebrides new_jersey new_mexico new_south_wales new_york new_york_state new_zealand newark newburgh
  newcastle newfoundland newport newtonian niamey nibelung nicaea nicaragua nicaraguan nicosia niger nigeria nigerian
  nihon nimby nineveh nippon nipponese nisei niue nobelist nome nootka noreg norfolk norfolk_island norge norman
  normandy norse norseman north_america north_american north_carolina north_dakota north_korea north_korean
  north_macedonia north_vietnam northampton northern_mariana_islands norway norwegian nouakchott nova_scotia novgorod
  novosibirsk nubia nubian nunavut nuremberg nutmeg_state nyasaland oahu oakland oaxaca occident ocean_state oceania
  odessa oesterreich ogden ohio ohioan ojibwa okinawa oklahoma oklahoman old_colony old_dominion old_line_state
  old_north_state olmec olympia olympian omaha oman omani omdurman omsk oneida onondaga ontario oran oregon oregonian
  oriya orizaba orlando orleans orly osage osaka oslo ostrogoth ottawa outer_mongolia owensboro oxonian pakistan
  pakistani palau palermo palestine palestinian palestinian_territories palmetto_state panama panama_city panamanian
  pangaea pangea papua_new_guinea paraguay paraguayan paramaribo paris parisian parkersburg parsi parthia pasadena
  patagonia paterson pawnee peach_state peiping peking pelican_state peloponnese pennsylvania pennsylvanian pensacola
  pentecostal peoria persepolis persia persian perth peru peruvian peshawar pharisee philadelphia philippine philippines
  phnom_penh phoenicia phrygia piedmont pierre pilate pinatubo pine_tree_state pisa pisces pitcairn pitcairn_islands
  pittsburgh pittsfield plataea platonist pleiades plymouth pnom_penh pocatello poland polska polynesia polynesian
  pompeii pompey popper port_au_prince port_louis port_moresby port_of_spain port_vila portland porto_novo portsmouth
  portugal portuguese potemkin potomac potsdam powhatan pozsony praetorian prag prague praha praia prairie_state
  presbyterian prescott pressburg pretoria princeton principe provence provo prussia prussian puebla puerto_rico punjab
  punjabi pusan putrajaya pyongyang qatar qatari quaker quebec quebecois quechua queensland quito rabat racine raleigh
  rand rangoon raphael rasta rastafarian rawalpindi recife red_china redding regina reno reunion reykjavik rhineland
  rhode_island rhodes rhodesia rhodesian richmond riga riviera riyadh roanoke rochester rockford roma romania romanian
  romanic romanov romany rome romeo rosario roseau rosicrucian rostov roswell rotarian rotterdam roumania roumanian
  ruanda ruandan rubicon ruhr rumania rumanian russia russian russian_capital rustbelt rwanda rwandan sabine sacramento
  sadducee sagebrush_state saginaw sagittarius sahara saigon saint_johns saint_lucia sakartvelo salem salisbury salish
  salvador salvadoran salvadorean salvadorian samaritan samarkand samoa samoa_i_sisifo samoan samoyed samson san_jose
  san_marinese san_marino san_salvador sana sanaa santiago santo_domingo santos sao_tome sao_tome_and_principe sapporo
  saracen saragossa sarajevo sarasota saratov sarawak sardinia sark saskatchewan saskatoon satanist saudi saudi_arabia
  saudi_arabian savoy savoyard saxon saxony scandinavia scandinavian schenectady schweiz scorpio scot scotchman scotland
  scots scotsman scotswoman scottish scranton scythia scythian seattle selma semarang seminole semite seneca senegal
  senegalese seoul sephardi serb serbia serbian serdica serengeti sevastopol seville seychelles seychellois
  shakespearean shasta shavian shawnee sheffield shenyang sherman sherpa shetland shiite shikoku shiraz shoshone
  show_me_state shreveport siam siamese sian siberia siberian sicilian sicily sierra_leone sierra_leonean sikh sikkim
  silver_state sinai sindhi singapore singaporean sinhalese sinkiang sint_maarten sion sioux sitsang sjaelland skopje
  skoplje slav slovak slovak_republic slovakia slovakian slovenia slovenian slovenija smolensk sodom sofia soho
  solomon_islands somali somalia somalian sooner_state soudan south_africa south_african south_america south_american
  south_australia south_carolina south_dakota south_georgia_and_south_sandwich_islands south_korea south_korean
  south_sudan south_vietnam soviet_union soweto spain spaniard spanish spanish_capital spanish_guinea sparta spitsbergen
  spokane springfield sri_lanka st_barthelemy st_helena st_kitts_and_nevis st_lucia st_martin st_pierre_and_miquelon
  st_vincent_and_grenadines stabroek stalinabad stalingrad stalinist stockholm stonehenge strasbourg stuart stuttgart
  sucre sudan sudanese sudra suez sufi suisse sulawesi sumatra sumerian sunbelt sunflower_state sunni sunshine_state
  suomi surinam suriname sussex suva svalbard svalbard_and_jan_mayen svengali sverige svizzera swansea swazi swaziland
  swede sweden swedish swiss switzerland sydney syracuse syria syrian szechuan tabasco tabriz tacoma tadjik tadzhik
  tadzhikistan taegu tagalog tahiti tahitian taichung taipeh taipei taiwan taiwanese taiyuan tajik tajikistan
  tajikistani tallahassee tallin tallinn tamil tampa tanganyika tangiers tangshan tanzania tanzanian taoist
  tar_heel_state tara tarawa tartary tartuffe tarzan tashkent taskent tasmania tasmanian tatar taurus tbilisi tchad
  tegucigalpa teheran tehran telugu templar tennessee texan texarkana texas thai thailand thalia thebes thessalonian
  thessaly thibet thrace thracian thule tianjin tibet tibetan tientsin tiflis tijuana timbuktu timor timor_leste tirana
  titania tlingit tobago togo togolese tokelau tokio tokyo toledo toltec tonga tongan topeka toronto tory toulouse
  townes toyota transcaucasia transvaal transylvania trappist treasure_state trent trenton trinidad trinidad_and_tobago
  tripoli tristan_da_cunha trojan trondheim tsimshian tswana tuareg tucson tudor tulsa tungus tunis tunisia tunisian
  tupi turin turk turkestan turkey turkish turkish_capital turkiye turkmen turkmenia turkmenistan turkomen
  turks_and_caicos_islands tuscaloosa tuscan tuscany tuscarora tuskegee tutsi tuvalu tyler tyre u_s_outlying_islands
  u_s_virgin_islands uganda ugandan uighur uk ukraine ukrainian ukrayina ulaanbaatar ulan_bator ulster un unitarian
  united_arab_emirates united_kingdom united_nations united_states unknown_region upper_volta urga uriah uruguay
  uruguayan us uskub ussr usumbura utah utica utrecht uzbek uzbekistan uzbekistani vaduz valdez valdosta valencia
  valetta valletta valparaiso vancouver vanuatu vatican_city venetian venezuela venezuelan venice veracruz vermont
  vermonter verona versailles vesuvius vichy vicksburg victoria victorian vienna viennese vientiane viet_nam vietnam
  vietnamese viking vila vilna vilnius vilno virginia virginian virgo visigoth vladivostok volgograd volunteer_state
  waco wagnerian wahhabi waikiki wallis_and_futuna walloon warsaw warszawa washington washingtonian waterbury waterford
  waterloo watertown watusi wausau welshman wesleyan wessex west_germany west_pakistan west_virginia western_sahara
  western_samoa westminster whig white_russia whitehall whitehorse wichita wilmington wilno wimbledon winchester
  windhoek windsor winnebago winnipeg wisconsin wisconsinite witwatersrand wolverine_state worcester wroclaw wuhan
  wyoming wyomingite xhosa xizang yakima yakut yalta yaltopya yamoussukro yangon yankee yaounde yeddo yedo yellowknife
  yemen yemeni yerevan yisrael yokohama yorkshire yorktown yoruba youngstown yucatan yugoslav yugoslavia yugoslavian
  yukon yuma yunnan zagreb zaire zairean zairese zambia zambian zanzibar zapotec zealand zimbabwe zimbabwean zion
  zionist zomba zoroastrian zulu zuni
`;
