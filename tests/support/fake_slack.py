"""Slack's Web API, incoming webhooks and Socket Mode. It refuses bad blocks, long text and sending too fast."""

import html
import json
import re
import time
from collections import defaultdict, deque
from dataclasses import dataclass
from itertools import count
from zlib import crc32

from aiohttp import WSMsgType, web

from tests.support.loopback import Service, wait_for

BOT_TOKEN, APP_TOKEN = "xoxb-0000-testtesttest", "xapp-1-testtesttest"
HOOK = "/services/T000/B000/secretsecretsecret"
WORKFLOW = "/triggers/T000/1000/secretsecretsecret"


def channel_id(channel):
    return f"C{crc32(channel.encode())}" if channel.startswith("#") else channel


def texts(payload):
    blocks = [block for block in payload.get("blocks") or () if block["type"] != "actions"]
    return [one for block in blocks for one in block.get("elements") or [block["text"]]]


def rows_of_buttons(payload):
    return [block["elements"] for block in payload.get("blocks") or () if block["type"] == "actions"]


def fault_in(payload):
    blocks = payload.get("blocks") or []
    if not 0 < len(payload.get("text", "")) <= 4000:
        return "msg_too_long" if payload.get("text") else "no_text"
    limits = {"section": 3000, "context": 2000, "header": 150}
    for block in blocks:
        for text in texts({"blocks": [block]}):
            allowed = {"type", "text", "emoji" if text["type"] == "plain_text" else "verbatim"}
            if not 0 < len(text["text"]) <= limits.get(block["type"], 0) or text.keys() - allowed:
                return "invalid_blocks"
    for row in rows_of_buttons(payload):
        if not 0 < len(row) <= 25 or len({button["action_id"] for button in row}) < len(row):
            return "invalid_blocks"
        if not all(0 < len(button["text"]["text"]) <= 75 and 0 < len(button["value"]) <= 2000 for button in row):
            return "invalid_blocks"
    return "invalid_blocks" if len(blocks) > 50 else None


@dataclass
class Posted:
    channel: str
    ts: str
    payload: dict
    at: float

    @property
    def text(self):
        """As the reader sees it."""
        return html.unescape("\n".join(one["text"] for one in texts(self.payload)) or self.payload["text"])

    @property
    def buttons(self):
        return {
            html.unescape(one["text"]["text"]): one["value"] for row in rows_of_buttons(self.payload) for one in row
        }

    @property
    def ephemeral(self):
        """Only whoever asked sees it."""
        return self.payload.get("response_type") == "ephemeral"

    @property
    def pings(self):
        return set(re.findall(r"<[!@][^>]*>", json.dumps(self.payload)))


class FakeSlack(Service):
    def __init__(self):
        super().__init__()
        self.posted, self.uploads, self.refusals, self.unacknowledged = [], [], [], []
        self.script = defaultdict(deque)  # by channel, for its next posts: an error's name
        self.always = {}
        self.webhook_answer = {"text": "ok"}
        self.sockets, self.acknowledgements = [], {}
        self.edits = []  # each as it was sent; the message in `posted` changes too
        self.refuses_edits = None  # an error's name
        self.private = set()  # channels, by name. A press in one does not give that name
        self.unread = set()  # the envelopes that the bot has not acknowledged
        self.reads_files = True  # Without the scope files:read, Slack answers with its page to sign in on.
        self.downloaded = []
        self._responses, self._names = {}, {}
        self._ids, self._last, self._files = count(1), {}, {}

    def to(self, channel):
        return [one for one in self.posted if one.channel == channel_id(channel)]

    def command(self, channel, text, *, user="sato"):
        """Types /umiwatch in a channel, and returns the answer, from the acknowledgement or the response URL."""
        payload = {"command": "/umiwatch", "text": text, "channel_id": channel_id(channel), "channel_name": channel[1:]}
        self._names[channel_id(channel)] = channel[1:]
        answer = self._deliver("slash_commands", payload | {"user_id": "U1", "user_name": user})
        assert fault_in(answer) is None
        return Posted(channel_id(channel), self._timestamp(), answer, time.monotonic())

    def press(self, message, label, *, user="sato"):
        """Presses the first button with these words on it, and returns what is sent to the response URL."""
        value = next(value for words, value in message.buttons.items() if label in words)
        name = self._names.get(message.channel, "")
        payload = {
            "type": "block_actions",
            "user": {"id": "U1", "username": user, "name": user},
            "channel": {"id": message.channel, "name": "privategroup" if f"#{name}" in self.private else name},
            "container": {"type": "message", "message_ts": message.ts, "is_ephemeral": message.ephemeral},
            "actions": [{"type": "button", "value": value}],
        }
        answer = self._deliver("interactive", payload)
        assert fault_in(answer) is None
        if answer.get("replace_original", True):  # which cannot change who sees it
            message.payload = answer | {"response_type": "ephemeral" if message.ephemeral else "in_channel"}
            return message
        return Posted(message.channel, self._timestamp(), {"response_type": "ephemeral"} | answer, time.monotonic())

    def shortcut(self, channel, text, name=None, content=b"", **fields):
        """Chooses the app's shortcut on a message with this file, and returns what is sent to the response URL."""
        message = {"type": "message", "ts": self._timestamp(), "user": "U1", "text": html.escape(text, quote=False)}
        if name:
            self._files[name] = content
            url = f"{self.url}/files-pri/T1-F1/download/{name}"
            message["files"] = [{"id": "F1", "name": name, "size": len(content), "url_private_download": url} | fields]
        payload = {
            "type": "message_action",
            "callback_id": "voyage",
            "user": {"id": "U1", "name": "sato"},
            "channel": {"id": channel_id(channel), "name": channel[1:]},
            "message": message,
        }
        answer = self._deliver("interactive", payload)
        assert fault_in(answer) is None
        return Posted(channel_id(channel), self._timestamp(), answer, time.monotonic())

    def _timestamp(self):
        return f"1700000000.{next(self._ids):06}"

    def _deliver(self, kind, payload):
        socket = wait_for(lambda: self.sockets and not self.sockets[-1].closed and self.sockets[-1])
        envelope = f"e{next(self._ids)}"
        payload = payload | {"response_url": f"{self.url}/actions/{envelope}"}
        self.unread.add(envelope)
        self.loopback.call(socket.send_json({"type": kind, "envelope_id": envelope, "payload": payload}))
        answer = wait_for(
            lambda: self.acknowledgements.get(envelope, {}).get("payload") or self._responses.get(envelope)
        )
        assert kind == "slash_commands" or "payload" not in self.acknowledgements.get(envelope, {})
        return answer

    def routes(self):
        return [
            web.post("/api/{method}", self._api),
            web.post("/services/{rest:.*}", self._webhook),
            web.post("/triggers/{rest:.*}", self._workflow),
            web.post("/actions/{response}", self._respond),
            web.post("/upload/{file}", self._upload),
            web.get("/files-pri/T1-F1/download/{name}", self._download),
            web.get("/socket", self._socket),
        ]

    def _post(self, request, channel, payload, refuse, accept):
        error = self.script[channel].popleft() if self.script[channel] else self.always.get(channel)
        if self.unlucky():
            error = self.dice.choice(["service_unavailable", "ratelimited", "drop"])
        now = time.monotonic()
        error = error or fault_in(payload) or ("ratelimited" if now - self._last.get(channel, -9) < 0.9 else None)
        if error and error != "drop":
            self.refusals.append(error)
            if error == "ratelimited":
                return web.json_response({"ok": False, "error": error}, status=429, headers={"Retry-After": "1"})
            if error == "service_unavailable":
                self.errored.append((channel_id(channel), now, Posted(channel, "", payload, now).text))
                return web.Response(status=503)
            return refuse(error)
        self._last[channel] = now
        self._names.setdefault(channel_id(channel), channel[1:])
        posted = Posted(channel_id(channel), self._timestamp(), payload, now)
        self.posted.append(posted)
        if error:
            self.unacknowledged.append(posted)
            return self.hang_up(request)
        return accept(posted)

    async def _webhook(self, request):
        if self.down:
            return web.Response(status=503)
        statuses = {"no_service": 404, "channel_is_archived": 410}
        return self._post(
            request,
            request.path,
            await request.json(),
            lambda error: web.Response(status=statuses.get(error, 400), text=error),
            lambda _: web.Response(**self.webhook_answer),
        )

    async def _workflow(self, request):
        def refuse(error):
            return web.json_response({"ok": False, "error": error}, status=400)

        variables = await request.json()
        if not all(isinstance(value, str) for value in variables.values()):
            return refuse("invalid_workflow_input")
        return self._post(request, request.path, variables, refuse, lambda _: web.json_response({"ok": True}))

    async def _api(self, request):
        def answer(**fields):
            return web.json_response({"ok": "error" not in fields, **fields})

        method = request.match_info["method"]
        body = (
            await request.json()
            if request.content_type == "application/json" and request.can_read_body
            else await request.post()
        )
        fields = {**request.query, **(body or {})}
        if self.down:
            return web.Response(status=503, text="<html>down</html>")
        if request.headers.get("Authorization") != f"Bearer {APP_TOKEN if method.startswith('apps.') else BOT_TOKEN}":
            return answer(error="invalid_auth")
        if method == "chat.postMessage":
            return self._post(
                request,
                fields["channel"],
                fields,
                lambda error: answer(error=error),
                lambda posted: answer(ts=posted.ts, channel=posted.channel),
            )
        if method == "chat.update":
            return answer(**self._update(fields))
        if method == "apps.connections.open":
            return answer(url=self.url.replace("http", "ws") + "/socket")
        if method == "files.getUploadURLExternal":
            file = f"F{next(self._ids)}"
            return answer(file_id=file, upload_url=f"{self.url}/upload/{file}")
        if method == "files.completeUploadExternal" and fields["channel_id"].startswith("C"):
            (file,) = json.loads(fields["files"])
            self.uploads.append({**fields, "content": self._files[file["id"]]})
            return answer(files=[file])
        return answer(error="invalid_arguments")

    def _update(self, fields):
        old = next((one for one in self.posted if (one.channel, one.ts) == (fields["channel"], fields["ts"])), None)
        too_long = "msg_too_long" if len(fields["text"].encode()) > 4000 else None
        if error := self.refuses_edits or too_long or fault_in(fields) or (None if old else "message_not_found"):
            self.refusals.append(error)
            return {"error": error}
        old.payload = old.payload | {"text": fields["text"], "blocks": fields.get("blocks")}
        self.edits.append(Posted(old.channel, old.ts, fields, time.monotonic()))
        return {"channel": old.channel, "ts": old.ts}

    async def _respond(self, request):
        self._responses[request.match_info["response"]] = await request.json()
        return web.json_response({"ok": True})

    async def _download(self, request):
        if request.headers.get("Authorization") != f"Bearer {BOT_TOKEN}":
            raise web.HTTPFound(f"{self.url}/?redir={request.path}")
        if not self.reads_files:
            return web.Response(text="<!DOCTYPE html><html>Sign in</html>", content_type="text/html")
        self.downloaded.append(request.match_info["name"])
        return web.Response(body=self._files[request.match_info["name"]])

    async def _upload(self, request):
        self._files[request.match_info["file"]] = await request.read()
        return web.Response(text="OK")

    async def _socket(self, request):
        socket = web.WebSocketResponse()
        await socket.prepare(request)
        await socket.send_json({"type": "hello"})
        self.sockets.append(socket)
        async for message in socket:
            if message.type is WSMsgType.TEXT:
                self.acknowledgements[message.json()["envelope_id"]] = message.json()
                self.unread.discard(message.json()["envelope_id"])
        return socket
