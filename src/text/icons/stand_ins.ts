import { listed } from "../word_list.ts";

/**
 * The captions of the starter vocabulary that name some other thing than the one drawn for them: a toaster is no bread.
 * A kind of the thing ("beagle") and a use for it ("save") are not here. Model-labelled.
 */
export const STAND_INS: ReadonlySet<string> = new Set(listed(`
  aardvark accountant acorn actor adapter address_book air_conditioning air_fryer airpods almond aloe alpaca anemone
  angler ankle anteater antelope antlers anvil apricot apron aquarium arcade_machine archer architect armadillo armchair
  armor armour asparagus astronomer atlas attorney aurora avalanche avocado_toast axolotl baboon backyard bagpipes bait
  baker ballerina ballet_dancer bambi bamboo banana_peel barbecue barbell barber barcode barista barn barrel barrister
  bartender baseball_bat basketball_hoop bassoon batman battleship bauble bbq beach_ball beaker bean_bag beanie bear_cub
  beard beehive beet belt beluga bench bench_press bible bigfoot bike_helmet bike_lock biker billboard billfold binder
  binoculars biplane birch birdhouse black_belt black_hole black_panther blackberry blackboard blacksmith blanket blazer
  blender blinds bluebell blueprint bmw boarding_pass bobcat bobsled bongo bongos bonsai bookcase bookshelf boombox
  bottle_of_wine bow_tie bowl_of_soup bowler_hat boxer boxers bra braces branch breadstick brick_wall brownie buddha
  bugle building_blocks bulldozer bulletin_board bun bunk_bed buoy burglar burglar_alarm burrow bush butcher butler
  cabbage cable calculator calf camper camper_van campervan candy_cane cane cannon cannonball canyon cape capybara
  car_seat caramel caravan caribou carnation carpenter carpet cashew cassette cassette_tape cat_food catamaran catfish
  cauldron cauliflower cave cctv celery cell_tower cello centipede certificate chainsaw chairlift chalice chalk
  chalkboard chameleon chandelier charger cheerleader cheesecake cheetah chef_hat chefs_hat chemistry_set chess_board
  chessboard chest_of_drawers chewing_gum chicken_nuggets chicken_wings chickpeas chimney chimp chimpanzee chinchilla
  chisel chromosome cicada cider cigar clam clarinet cleaver cliff closet coal coat_hanger cockatoo cocoa coffee_beans
  coffee_machine coffee_maker coffee_pot coleslaw colored_pencil colosseum combination_lock composer conditioner condor
  cone constellation construction_crane convertible cookbook cooker copier cord cork corn_dog cornet cot cotton
  cotton_candy cougar coupon courgette cowbell cowboy_boot cowboy_hat cowgirl coyote cpu cracker cranberry crate crater
  crawfish crayfish crepe crib criminal crisps crocus crossbow crosshair crosswalk cube cuckoo_clock cupboard currants
  curtains cushion cutting_board cuttlefish daffodil dam dandelion danish_pastry database delivery_van dental_floss
  dentist desk desk_lamp detergent diadem diagram diaper digger dingo diploma discus dishwasher diver dog_food dog_house
  doghouse doll domino doorbell double_bass double_decker dragonfly drawers dress_shirt dresser dressing drill drone
  drummer duchess duckling dumbbell dumbbells dumbo dumpster dungarees dustpan duvet dwarf earbuds earrings easel
  easter_egg echidna eclipse eel eiffel_tower electric_fan electric_piano electrician electron emerald empanada emperor
  empress emu enchilada engine eraser escalator estate_agent excavator exit_sign fabric falcon fangs feather_duster
  fedora felt_tip fence fern ferrari ferret fighter_jet film_reel fingernails fingerprint fire_alarm fire_hose
  fire_hydrant fire_pit fire_station firefly fireplace fish_and_chips fish_tank fisherman fishing_boat fitness_tracker
  flaming_torch flash_drive flask flea flight_attendant florist foal food_truck footballer fork forklift fortune_teller
  fossil frankenstein freezer freighter french_horn french_press fridge fudge funnel futon gandalf garage garage_door
  garbage_truck garden_spade gardener gate gauge gauze gavel gazebo gazelle gearbox genie_lamp gerbil gherkin giant
  gibbon gift_card gin gingerbread glacier glass_of_water glider glockenspiel gnome go_kart goalkeeper goblet godzilla
  goldfish golf_ball golf_club gondola gong gopher gourd grand_piano grandfather_clock grapefruit grappling_hook grass
  gravel green_beans greenhouse gremlin grenade griddle grill groundhog guacamole guava guinea_pig guitarist gull
  gummy_bear gun gym_equipment hacksaw hair hair_dryer hairbrush hairstyle hairy_creature ham hammerhead hammock
  hand_sanitizer handcart handcuffs handyman hanger harmonica harp harpsichord harvester hash_browns hawk hay hazelnut
  head headlamp hedge helipad helmet heron hexagon highlighter hiker hob hobbit hoe honeycomb hoodie hoop hornet
  hot_air_balloon hot_sauce hot_tub hummingbird hummus hyena ice_lolly iceberg iced_coffee iced_tea igloo ink inkwell
  inline_skates ipad iris jackal jacuzzi jaguar jail jam janitor jelly jester jet_ski journalist jug jumper jungle
  jupiter katana keg kennel ketchup kettle kettlebell key_card key_ring keychain keypad killer_whale king_kong
  kingfisher kiosk kitchen kiwi_bird knee knight koi kraken ladle lake lamb lamp landlord lasagna lasso lava lavender
  lawn_mower lawyer leech leek leggings lego lemonade lemur lentils leotard leprechaun life_jacket lifeguard
  light_switch lighter lighthouse lilac lily lily_pad limo limousine lip_balm locker locksmith locust log_cabin
  london_eye lumberjack lupine lute lynx mac_and_cheese macaron macaroni machine magazine maggot magic_lamp magma magpie
  maid mail_carrier mailman manatee mandolin mansion mantis maple_syrup margarine marker market marmalade marmot mars
  marshmallow mascara mashed_potatoes matchstick mattress measuring_tape meatball meatballs medicine_cabinet meerkat
  memory_card microwave milk_carton milkshake mill miner minivan mink missile mitten mittens modem mole molecule monk
  monster_truck monument mop moth motor motorhome moustache moving_van mule mummy muskrat mussel mustache nachos nail
  nails napkin nappy narwhal nemo neptune netball newt night_light nightstand nintendo northern_lights notice_board oar
  oasis oboe observatory ocelot office_chair oil_lamp olive_oil omelet omelette onion_rings opossum optician optometrist
  orc orca orchid oreo orthodontist osprey ostrich outhouse outlet oval oven overalls pacifier paddle pagoda
  pain_au_chocolat paint_roller pan_pipes panther papaya paper_airplane paper_plane paper_towel papyrus paraglider
  parsnip party_hat passion_fruit passport pastry pavilion peanut_butter pearl peas pedicab pegasus pelican pencil_case
  pencil_sharpener peony perfume pet_food pharaoh pheasant phone_book photocopier photographer pianist piccolo pickle
  pickleball pie_chart pigeon piggy_bank pillar pillow pinboard pinwheel pipe_organ pirate pirate_ship pistachio pistol
  pitcher pitchfork pizza_oven plank platform platypus playground playstation pliers plough plum plumber police_station
  polo_shirt pomegranate pond pool pool_table poppy popsicle porcupine porpoise possum post_it postage_stamp postcard
  poster postman pot_of_gold potato_chips potato_wedges potion potty power_bank power_button power_drill power_plant
  power_station prairie_dog pram praying_mantis prison protractor puffin puma pumpkin punching_bag pushcart pyramid
  pyramids qr_code quadcopter quail quesadilla quiche quince radar radish raft rain_boots rainforest raisins rake raptor
  raspberry rattle ravioli realtor recipe_book recliner record_player recorder rectangle red_panda refinery refrigerator
  remote_control reporter revolver ribs rifle ring_binder risotto river rivet roadrunner roast_chicken robber
  rocking_horse rollerblades roof rope roulette router rubber_duck rubber_ducky ruby rudolph rug ruin ruins rv sack safe
  safe_deposit sail sailor salamander salami samosa samurai sandcastle santa_hat sasquatch satchel saucepan sauna
  sausage scaffolding scallop scanner scarecrow school_bus scoop scrambled_eggs screw scrub_brush scuba_diver sculpture
  sd_card seagull seahorse seat_belt seaweed security_camera seed seeds seesaw selfie_stick server server_rack
  sewing_machine shackles shampoo shark_fin shawl shed shelf shelves sheriff shopping_basket shovel shredder shrek shrew
  shrub signpost sink skater skeleton ski_boots ski_gear skirt sleeping_bag slipper slippers slug smart_watch smartwatch
  smoke_detector smoker smoothie snow_globe snowball snowboard soccer_player socket soda_can solar_panel soldier
  sombrero sorceress soybeans space_station space_suit spade spare_ribs spatula spear speedo speedometer sphere spices
  spiderman spinning_top spock spotlight spray_bottle spreadsheet spring_roll staircase stairs stamp staple stapler
  starfish station_wagon statue steam steering_wheel stegosaurus stick sticky_note stingray stockings stool stork stove
  straw straw_bale stream street_lamp stroller strongbox stylus submarine sugar suggestion_box suit sunscreen superman
  supermarket surfboard sweater sweatpants sweatshirt swimming_pool swing switch swordfish synthesizer table
  table_tennis_table tablet tadpole tailor tambourine tanker_truck tape tape_measure tapir tart tea_bag tea_kettle
  teepee tennis_court tennis_player tentacle termite tesla thermostat thief thigh throne tiara tin_whistle tinkerbell
  tipi tiramisu tissue toaster tobacco toffee toggle toggle_switch toothpaste toucan tourist tow_truck tower_crane
  toyota trackpad traffic_cone trash_bag treadmill treasure_chest tree_house tree_squirrel tree_stump triceratops
  tricycle trident trombone trowel truffle trunk tuba tugboat tunnel turbine turmeric turnip turntable tutu typewriter
  ukulele upright_piano usb usb_cable usb_stick vacuum vacuum_cleaner van vape vault velociraptor venus vet veterinarian
  vicuna vineyard vinyl vinyl_record violet violinist visor vodka vole volkswagen voucher vr_headset vulture waiter
  walkie_talkie walking_stick wall wallaby wallet walnut walrus wardrobe warehouse warrior warthog washing_machine wasp
  water_bottle waterfall watering_can weasel weather_vane webcam wedding_cake wedding_dress weights wellies werewolf
  wheelbarrow wheelie_bin whirlpool whisk whistle whiteboard willow wind_turbine windmill windsock wine_bottle
  wishing_well witch witch_hat wizard_hat wok wolverine wombat woodpecker xbox xylophone yak yeti yoga_mat yoghurt
  yogurt yurt zipper zucchini
`));
