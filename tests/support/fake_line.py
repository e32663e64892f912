"""LINE's Messaging API, and its posts to the bot's route.

It refuses what LINE's published schemas refuse, where ../shared has them, and the limits that only its reference gives.
"""

import base64
import hmac
import json
import time
import urllib.error
import urllib.request
import uuid
from collections import defaultdict, deque
from dataclasses import dataclass
from functools import cache
from itertools import count
from pathlib import Path

from aiohttp import web

from tests.support.loopback import Service, wait_for

TOKEN, SECRET = "line-token/testtesttest+test=", "0123456789abcdef0123456789abcdef"
BOT, SKIPPER, MATE, CREW = "U" + "b" * 32, "U" + "1" * 32, "U" + "2" * 32, "C" + "3" * 32
SCHEMAS = Path(__file__).parents[3] / "shared/reach/line"


def user(number):
    return f"U{number:032x}"


@cache
def _schemas(file):
    import yaml

    return yaml.load((SCHEMAS / file).read_bytes(), yaml.CSafeLoader)["components"]["schemas"]


def faults_against(file, name, document, where=""):
    """What LINE's schema `name` refuses in the document. A misspelt field counts too, since LINE would ignore it."""
    if not SCHEMAS.is_dir():
        return []
    from jsonschema import Draft4Validator

    schemas = _schemas(file)

    def named(reference):
        return schemas[reference.rpartition("/")[2]]

    def parts(schema):
        yield schema
        for part in schema.get("allOf", ()):
            yield from parts(named(part["$ref"]) if "$ref" in part else part)

    def check(schema, value, path):
        schema = named(schema["$ref"]) if "$ref" in schema else schema
        if (choice := schema.get("discriminator")) and isinstance(value, dict):
            if value.get("type") not in choice["mapping"]:
                yield f"{path}.type"
                return
            schema = named(choice["mapping"][value["type"]])
        fields = {}
        for part in parts(schema):
            own = {word: rule for word, rule in part.items() if word not in ("allOf", "properties", "items")}
            yield from (f"{path}: {error.message}" for error in Draft4Validator(own).iter_errors(value))
            fields |= part.get("properties", {})
        if isinstance(value, dict) and fields:
            for field, inner in value.items():
                yield from check(fields[field], inner, f"{path}.{field}") if field in fields else [f"{path}.{field}"]
        elif isinstance(value, list) and "items" in schema:
            for place, inner in enumerate(value):
                yield from check(schema["items"], inner, f"{path}[{place}]")

    return [fault.lstrip(".") for fault in check(schemas[name], document, where)]


def _units(text):
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def _within(value):
    """Every object in this one, at any depth."""
    if isinstance(value, dict):
        yield value
    for inner in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from _within(inner)


def faults_in(name, request):
    faults = faults_against("messaging-api.yml", name, request)
    if not 1 <= len(request.get("messages", ())) <= 5:
        faults.append("messages")
    for place, message in enumerate(request.get("messages", ())):
        quick = [item["action"] for item in message.get("quickReply", {}).get("items", ())]
        on_card = [one["action"] for one in _within(message.get("contents")) if "action" in one]
        rules = {
            "text": message["type"] != "text" or 0 < _units(message["text"]) <= 5000,
            "altText": message["type"] != "flex" or 0 < _units(message["altText"]) <= 1500,
            "contents": len(json.dumps(message.get("contents"), ensure_ascii=False).encode()) <= 30_000,
            "quickReply": len(quick) <= 13 and all(0 < _units(one["label"]) <= 20 for one in quick),
            "action": all(one["type"] != "location" and _units(one.get("label", "")) <= 40 for one in on_card),
            "data": all(_units(one.get(key, "")) <= 300 for one in quick + on_card for key in ("data", "displayText")),
            "originalContentUrl": message.get("originalContentUrl", "https://").startswith("https://"),
        }
        faults += [f"messages[{place}].{field}" for field, is_kept in rules.items() if not is_kept]
    return faults


@dataclass
class Shown:
    """One push or reply, as its chat sees it."""

    chat: str
    request: dict
    at: float

    @property
    def text(self):
        return "\n\n".join(one["text"] for one in self.request["messages"] if one["type"] == "text")

    @property
    def buttons(self):
        """By the words that a reader sees on each."""
        last = self.request["messages"][-1]
        tiles = (one for one in _within([one.get("contents") for one in self.request["messages"]]) if "action" in one)
        quick = (item["action"] for item in last.get("quickReply", {}).get("items", ()))
        return {one["contents"][0]["text"]: one["action"] for one in tiles} | {one["label"]: one for one in quick}

    @property
    def images(self):
        return [one["originalContentUrl"] for one in self.request["messages"] if one["type"] == "image"]

    @property
    def is_reply(self):
        return "replyToken" in self.request

    @property
    def silent(self):
        return self.request.get("notificationDisabled", False)


class FakeLine(Service):
    def __init__(self):
        super().__init__()
        self.shown, self.refusals, self.unacknowledged = [], [], []
        self.pushes = []  # Each try, accepted or not: its retry key and its body.
        self.script = defaultdict(deque)  # By chat, for its next pushes: a status, "drop" or "hang".
        self.groups = {CREW: 5}  # Those that the bot is in, with their sizes.
        self.blocked = set()
        self.names = {SKIPPER: "船長", MATE: "Mate", CREW: "第三海幸丸"}
        self.limit, self.used = None, 0
        self.failing = set()  # The paths that answer 500.
        self.endpoint = None  # The webhook's URL, as the console has it.
        self.forwarded_to = None  # Where a post to that URL really goes.
        self.files, self.downloaded = {}, []  # By the ids of their messages. LINE deletes a file after a while.
        self._accepted, self._reply_tokens, self._ids = set(), {}, count(1)

    def to(self, chat):
        return [one for one in self.shown if one.chat == chat]

    # What people do

    def event(self, kind, chat, *, sender=MATE, at=None, **fields):
        source = {"type": "user", "userId": chat}
        if not chat.startswith("U"):
            source = {"type": "group", "groupId": chat} | ({"userId": sender} if sender else {})
        if kind not in ("unfollow", "leave"):
            fields["replyToken"] = uuid.uuid4().hex
            self._reply_tokens[fields["replyToken"]] = chat
        event = {
            "type": kind,
            "source": source,
            "timestamp": int((at or time.time()) * 1000),
            "mode": "active",
            "webhookEventId": f"01H{next(self._ids):023}",
            "deliveryContext": {"isRedelivery": False},
            **fields,
        }
        assert faults_against("webhook.yml", "Event", event) == []
        return event

    def saying(self, chat, text, quoting=None, **how):
        content = {"type": "text", "id": "1", "text": text, "quoteToken": "q"}
        quote = {"quotedMessageId": quoting["message"]["id"]} if quoting else {}
        return self.event("message", chat, message=content | quote, **how)

    def sending(self, chat, name, content, size=None):
        self.files[number := str(1000 + next(self._ids))] = content
        file = {"type": "file", "id": number, "fileName": name, "fileSize": size or len(content)}
        return self.event("message", chat, message=file)

    def sharing(self, chat, latitude, longitude, *, at=None, **fields):
        content = {"type": "location", "id": "1", "latitude": latitude, "longitude": longitude, **fields}
        return self.event("message", chat, at=at, message=content)

    def pressing(self, message, label, **how):
        action = next(action for words, action in message.buttons.items() if label in words)
        return self.event("postback", message.chat, postback={"data": action["data"]}, **how)

    def following(self, chat):
        self.blocked.discard(chat)
        return self.event("follow", chat, follow={"isUnblocked": False})

    def blocking(self, chat):
        self.blocked.add(chat)
        return self.event("unfollow", chat)

    def post(self, *events, body=None, secret=SECRET):
        """Posts to the bot's route, and returns the status."""
        body = body or json.dumps({"destination": BOT, "events": events}).encode()
        signature = base64.b64encode(hmac.digest(secret.encode(), body, "sha256")).decode()
        headers = {"x-line-signature": signature, "Content-Type": "application/json"}
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            with opener.open(urllib.request.Request(self.forwarded_to, body, headers), timeout=20) as response:
                return response.status
        except urllib.error.HTTPError as error:
            with error:
                return error.code

    def answer_to(self, event):
        """Posts the event, and returns the reply to it."""
        self.post(event)
        return wait_for(
            lambda: next((one for one in self.shown if one.request.get("replyToken") == event["replyToken"]), None),
            what=lambda: self.refusals,
        )

    # The API

    def routes(self):
        return [web.route("*", "/v2/bot/{path:.*}", self._api)]

    def _refuse(self, status, message, faults=()):
        self.refusals.append((status, message, *faults))
        details = {"details": [{"message": "invalid", "property": one} for one in faults]} if faults else {}
        return web.json_response({"message": message, **details}, status=status)

    async def _api(self, request):
        path = request.match_info["path"]
        if self.down or path in self.failing:
            return self._refuse(500, "Internal server error")
        if request.headers.get("Authorization") != f"Bearer {TOKEN}":
            return self._refuse(401, "Authentication failed")
        if request.method == "GET" and path.endswith("/content") and (number := path.split("/")[1]) in self.files:
            self.downloaded.append(number)
            return web.Response(body=self.files[number])
        if request.method == "GET":
            found = self._look_up(path.split("/"))
            return web.json_response(found or {"message": "Not found"}, status=200 if found else 404)
        if request.content_type != "application/json":
            return self._refuse(415, "The content type is not supported")
        if path == "channel/webhook/test":
            return web.json_response(await self.loopback.loop.run_in_executor(None, self._test_the_webhook))
        handler = {"message/push": self._push, "message/reply": self._reply}[path]
        return await handler(request, await request.json())

    def _look_up(self, path):
        match path:
            case ["info"]:
                return {"userId": BOT, "basicId": "@123abcde", "displayName": "北星海運", "chatMode": "bot"}
            case ["message", "quota"]:
                return {"type": "none"} if self.limit is None else {"type": "limited", "value": self.limit}
            case ["message", "quota", "consumption"]:
                return {"totalUsage": self.used}
            case ["profile", person] if person not in self.blocked:
                return {"userId": person, "displayName": self.names.get(person, "?"), "language": "ja"}
            case ["group", group, "member", person] if group in self.groups:
                return {"userId": person, "displayName": self.names.get(person, "?")}
            case ["group", group, "summary"] if group in self.groups:
                return {"groupId": group, "groupName": self.names.get(group, "?")}
            case ["group", group, "members", "count"] if group in self.groups:
                return {"count": self.groups[group]}
            case ["channel", "webhook", "endpoint"] if self.endpoint:
                return {"endpoint": self.endpoint, "active": True}
        return None

    def _test_the_webhook(self):
        try:
            status = self.post()
        except OSError:
            return {"success": False, "statusCode": 0, "reason": "COULD_NOT_CONNECT", "detail": "Connection refused"}
        reason = "OK" if status == 200 else "ERROR_STATUS_CODE"
        return {"success": status == 200, "statusCode": status, "reason": reason, "detail": str(status)}

    async def _reply(self, request, body):
        if "X-Line-Retry-Key" in request.headers:
            return self._refuse(400, "The retry key is not supported")
        if faults := faults_in("ReplyMessageRequest", body):
            return self._refuse(400, "The request body has error(s)", faults)
        if (chat := self._reply_tokens.pop(body["replyToken"], None)) is None:
            return self._refuse(400, "Invalid reply token")
        self.shown.append(Shown(chat, body, time.monotonic()))
        return web.json_response({"sentMessages": [{"id": str(next(self._ids))}]})

    async def _push(self, request, body):
        key, chat = request.headers.get("X-Line-Retry-Key"), body.get("to", "")
        self.pushes.append((key, await request.read()))
        if faults := faults_in("PushMessageRequest", body):
            return self._refuse(400, "The request body has error(s)", faults)
        if key and str(uuid.UUID(key)) != key:
            return self._refuse(400, "The value for the 'X-Line-Retry-Key' parameter is invalid")
        mishap = self.script[chat].popleft() if self.script[chat] else None
        if self.unlucky():
            mishap = self.dice.choice([500, 429, "drop"])
        if mishap == 500:
            self.errored.append((chat, time.monotonic(), Shown(chat, body, 0).text))
        if isinstance(mishap, int):
            return self._refuse(mishap, "The API rate limit has been exceeded." if mishap == 429 else "Failed")
        if key in self._accepted:  # Whatever the body now holds.
            return web.json_response({"message": "The retry key is already accepted"}, status=409)
        if not chat.startswith("U") and chat not in self.groups:
            return self._refuse(400, "Failed to send messages")
        cost = 0 if chat in self.blocked else self.groups.get(chat, 1)
        if self.limit is not None and self.used + cost > self.limit:
            return self._refuse(429, "You have reached your monthly limit.")
        self.used += cost
        self._accepted |= {key} - {None}
        if cost:
            self.shown.append(Shown(chat, body, time.monotonic()))
            if mishap:
                self.unacknowledged.append(self.shown[-1])
        if mishap == "hang":
            await self.loopback.loop.create_future()
        if mishap == "drop":
            return self.hang_up(request)
        return web.json_response({"sentMessages": [{"id": str(next(self._ids))}]})
