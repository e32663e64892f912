"""What must hold of every row in the table of settings, so that a new row is tested as soon as it is written."""

import jsonschema
import pytest

from bot.catalogue import crew_phrases, operator_template
from bot.channels.incoming import Request
from bot.chat.commands import respond
from bot.chat.conversation import Conversation
from bot.store.choices import choices_as_stored, read_choices
from bot.store.encoding import as_json
from bot.subscriptions.choices import Choices, chat_of
from bot.subscriptions.file import FileError
from bot.subscriptions.settings.table import (
    CHARTS,
    CHOSEN_IN_CHATS,
    CONFIRM,
    CONFIRM_WITHIN,
    FALLBACK_AFTER,
    LANGUAGE,
    LIMITS,
    QUIET_HOURS,
    SETTINGS,
    TIMEZONE,
    WARNINGS,
)
from bot.subscriptions.subscription import Language
from scripts.write_schema import schema
from tests.chat.chat import Chat
from tests.support.stories import subscriptions

PAGES = [setting for setting in SETTINGS if setting.page]
OFFERS = [(setting, offer) for setting in PAGES for offer in setting.page.offers]
OFFERS += [(WARNINGS, "gale fog"), (WARNINGS, "off"), (LIMITS, "waves 2.5 m")]
each_offer = pytest.mark.parametrize(("setting", "offer"), OFFERS, ids=lambda one: getattr(one, "key", one))


def chat_with(*entries):
    file = subscriptions(*({"telegram": 1, "areas": 1030, **entry} for entry in entries))
    return chat_of(file.entries[0].address, file.entries, Choices(), None)


@pytest.fixture(scope="module")
def newcomer():
    """Gives the choices of a chat that is not in the file, after one command."""
    story = Chat()

    def after(words):
        request = Request(story.address, words)
        talk = Conversation(request, (), Choices(), "Test Line", story.engine.situation, None, story.now)
        return respond(talk, admin=True).choices

    return after


def test_no_two_settings_share_a_name():
    page_names = [name for setting in PAGES for name in (setting.page.name, *setting.page.other_names)]
    stored = [*vars(Choices()), *(setting.stored_as or setting.key for setting in CHOSEN_IN_CHATS)]
    for names in ([setting.key for setting in SETTINGS], page_names, stored):
        assert sorted(names) == sorted(set(names))


def test_every_setting_has_its_phrases():
    within_other_lines = (LANGUAGE, TIMEZONE, CONFIRM, CONFIRM_WITHIN, FALLBACK_AFTER)
    keys = [f"setting.on.{setting.key}" for setting in SETTINGS if setting not in within_other_lines]
    keys += [f"setting.needs.{setting.needs}" for setting in SETTINGS if setting.needs]
    keys.remove("setting.on.tsunami")  # Its line lists the coasts.
    assert [key for key in keys if not operator_template("en", key)] == []
    labels = {f"settings.{setting.page.name}" for setting in PAGES}
    assert all(labels <= crew_phrases(language).keys() for language in Language)


@each_offer
def test_what_a_button_offers_is_taken_and_comes_back_from_the_state(newcomer, setting, offer):
    choices = newcomer(f"settings {setting.page.name} {offer}")
    assert setting in choices.settings or offer == "off"
    assert read_choices(as_json(choices_as_stored(choices))) == choices


@each_offer
def test_a_chats_choice_is_written_so_that_the_file_and_the_schema_take_it(newcomer, setting, offer):
    chosen = newcomer(f"settings {setting.page.name} {offer}").settings
    value = chosen[setting]
    entry = {"name": "Ship", "telegram": 1, "ports": "横浜", "office": "Ops"}
    entry[setting.key] = setting.type.written(value) if value is not None else "off"
    ship, _ = subscriptions(entry, {"name": "Ops", "telegram": 2}).entries
    assert ship.settings[setting] == value
    jsonschema.validate({"operator": "Test Line", "subscriptions": [entry]}, schema())


def test_a_chat_that_writes_out_the_defaults_is_like_one_that_does_not():
    stated = chat_with({"warnings": "all", "typhoons": "on", "tsunami": "on", "nearby": "off", "updates": "changes"})
    assert {stated.interests} == {chat_with({}).interests}


def test_how_messages_are_delivered_does_not_keep_chats_from_sharing_a_draft():
    assert chat_with({"quiet_hours": "22:00-05:00", "charts": "on"}).interests == chat_with({}).interests
    assert chat_with({"briefing": "06:30"}).interests != chat_with({}).interests


def test_the_first_entry_to_set_a_thing_wins_even_if_it_sets_the_default():
    chat = chat_with({"language": "ja", "charts": "off"}, {"charts": "on", "quiet_hours": "22:00-05:00"})
    assert (chat.language, chat.settings[CHARTS], str(chat.settings[QUIET_HOURS])) == ("ja", False, "22:00-05:00")


@pytest.mark.parametrize("entry", [{"confirm": "gale"}, {"confirm_within": "5 min"}])
def test_a_setting_without_the_one_that_it_needs_is_a_mistake(entry):
    with pytest.raises(FileError, match=f"{next(iter(entry))} needs an office"):
        chat_with(entry)


@pytest.mark.parametrize("key", [setting.key for setting in SETTINGS])
@pytest.mark.parametrize("wrong", ["${UNSET}", [["nested"]]])
def test_a_value_that_cannot_be_read_is_a_mistake_that_names_its_key(key, wrong):
    if key == "limits" and isinstance(wrong, list):
        wrong = {"wind": wrong}
    with pytest.raises(FileError, match=f"{key}|wind"):
        chat_with({key: wrong})
