"""Words that people put around the name of a thing, and which must not change what is drawn."""

from .words import listed

ADJECTIVES = listed(
    """cute, little, small, tiny, big, large, huge, giant, mini, baby, old, new, young, happy, sad, angry, sleepy,
    tired, scared, scary, funny, silly, crazy, cool, hot, cold, warm, fresh, fast, slow, quick, fluffy, furry, shiny,
    sparkly, glowing, bright, dark, light, pretty, beautiful, lovely, nice, good, great, bad, evil, friendly, fierce,
    wild, fat, chubby, thin, tall, short, long, round, square, flat, modern, vintage, retro, classic, fancy, plain,
    wooden, metal, plastic, paper, glass, magic, magical, broken, open, closed, empty, full, wet, dry, dirty, clean,
    sweet, spicy, juicy, ripe, tasty, delicious, yummy, frozen, sliced, striped, spotted, colorful, colourful, rainbow,
    smiling, laughing, crying, sleeping, dancing, running, flying, swimming, jumping, sitting, walking, singing,
    burning, steaming, melting, ringing, roaring, grumpy, hungry, lazy, lucky, lonely, proud, shy, smart, strong, brave,
    sick, excited, surprised, confused, nervous, bored, cheerful, spooky, kawaii, adorable, elegant, royal, rusty,
    heavy, soft, sharp, electric, digital, single, one, two, three, many, several, pet, toy, tropical, winter, summer,
    christmas, morning, daily, sunny, rainy, snowy, cozy, noisy, loud, quiet, healthy, favorite, realistic, cheap"""
)
WEAK_HEADS = listed(
    """app, button, sign, page, screen, tab, section, menu, feature, option, mode, picture, image, photo, pic, design,
    shape, outline, badge, avatar, mascot, character, service, status, indicator, level, list, manager, tracker,
    center, centre, time, day, area, category, item, items, stuff, shop, store, club, class, lesson, lessons, lover,
    website, site, company, business, toolbar, widget, view, panel, info, details, tool, system, report, log, reminder,
    booking, rental, delivery, emoticon, art, vector, silhouette, head, face, now, today, here, all, on, up"""
)
"""Nouns that say where an icon goes or what it is about, so that "pizza app" is a pizza."""
PORTIONS = listed(
    """slice, piece, bowl, plate, cup, glass, mug, bottle, can, jar, bag, box, basket, bunch, pair, pile, stack, set,
    group, couple, lot, lots, flock, herd, pack, bit, scoop, bar, head, face, outline, silhouette, portrait, view"""
)
ACTIONS = listed(
    """delete, remove, edit, rename, search, download, upload, share, save, print, refresh, sync, reload, undo,
    redo, copy, paste, attach, export, import, unlock, mute, cancel, block, filter, sort, archive, hide, pause"""
)
"""Verbs of an interface, whose icon is theirs whatever they act on."""
RULING_HEADS = listed("settings, preferences, notifications, notification, search, download, upload, security, chat")
VERBS = listed(
    """playing, eating, drinking, riding, driving, reading, holding, wearing, carrying, chasing, using, watching,
    sitting on, sitting in, standing on, sleeping on, sleeping in, lying on, flying over, flying in, jumping over,
    swimming in, running in, looking at, playing with, made of, full of, covered in, shaped like, floating in"""
)
PREPOSITIONS = listed(
    "with, with, with, in, in, on, on, and, for, for, at, under, near, next to, over, from, to, inside, behind, by"
)
SETTINGS = listed(
    """for app, for website, for web site, for mobile app, for game, for project, for blog, for toolbar, for menu,
    for nav bar, for navigation bar, for sidebar, for dashboard, for kids, for business, for presentation, for shop,
    for button, for home screen, for settings page, in sky, in water, in sea, in snow, in rain, in forest, in space,
    in garden, in morning, at night, on table, on road, on background, on beach, from side, in flat colors, in circle"""
)
OPENINGS = listed(
    """button for, button to, sign for, app for, picture for, image for, design, to, for, of, and, tab for, time to,
    time for, lets, go to, go, get, open, view, see, manage, check, how about, what about, love, like, use, take,
    building app and, working on website and, app about, for app, for website, help with, way to, place to, new,
    find, choose, select, buy, order, book, track, learn, daughter love, son like, kid love, friend, mom, dad, wife"""
)
PEOPLE = listed("man, woman, person, guy, lady, girl, boy, male, female, someone, people, kid")
FEELING_OPENINGS = listed("feeling, feel, so, super, someone, face, smiley, looking, mood")
FEELING_HEADS = listed("face, face, face, smiley, expression, emoticon, mood, reaction, feeling, person")
