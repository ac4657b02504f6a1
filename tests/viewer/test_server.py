"""The guards of the server that these tests start."""

import asyncio
import subprocess
from urllib.parse import parse_qs, urlsplit

import aiohttp
import msgpack
import pytest
from wslink.chunking import UnChunker, generate_chunks


def status(served, path, headers):
    async def get():
        url = f"http://{urlsplit(served.address).netloc}{path}"
        async with aiohttp.ClientSession() as session, session.get(url, headers=headers) as response:
            return response.status

    return asyncio.run(get())


def ask_for_issues(served, secret):
    """The server's last answer to a greeting and a request."""

    async def talk():
        url = f"http://{urlsplit(served.address).netloc}/ws"
        calls = [
            {"id": "system:c0:0", "method": "wslink.hello", "args": [{"secret": secret}]},
            {"id": "rpc:c0:1", "method": "trame.trigger", "args": ["part", ["issues"], {}]},
        ]
        reader, answer = UnChunker(), {}
        reader.set_max_message_size(1 << 20)
        async with aiohttp.ClientSession() as session, session.ws_connect(url) as socket:
            for call in calls:
                for chunk in generate_chunks(msgpack.packb({"wslink": "1.0", "kwargs": {}, **call}), 0):
                    await socket.send_bytes(chunk)
                while answer.get("id") != call["id"]:
                    answer = reader.process_chunk(await socket.receive_bytes(timeout=60)) or {}
        return answer

    return asyncio.run(talk())


def test_it_is_served_on_loopback(served):
    assert urlsplit(served.address).hostname == "127.0.0.1"
    assert status(served, "/index.html", {}) == 200


@pytest.mark.parametrize(
    ("path", "headers"),
    [
        ("/index.html", {"Host": "other.example"}),
        ("/index.html", {"Host": "127.0.0.1.other.example"}),
        ("/ws", {"Origin": "https://other.example"}),
        ("/ws", {"Origin": "http://127.0.0.1"}),
        ("/ws", {"Origin": "null"}),
        ("/index.html?sessionURL=elsewhere", {}),
    ],
)
def test_other_pages_are_refused(served, path, headers):
    assert status(served, path, headers) == 403


def test_only_the_printed_secret_is_answered(served):
    (secret,) = parse_qs(urlsplit(served.address).query)["secret"]
    assert "result" in ask_for_issues(served, secret)
    assert "error" in ask_for_issues(served, "wslink-secret")  # trame's default


def test_a_port_in_use_is_named(served):
    command = [*served.command, "--port", str(urlsplit(served.address).port)]
    assert (
        "Choose another --port" in subprocess.run(command, capture_output=True, text=True, timeout=120).stderr
    )
