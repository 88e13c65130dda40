"""Headless Firefox, driven by its own Marionette protocol on loopback, so no driver is needed."""

import json
import os
import socket
import subprocess
import time
from contextlib import contextmanager


def _port(process, profile):
    """Firefox takes a free port, and writes its number in the profile."""
    written, deadline = profile / "MarionetteActivePort", time.monotonic() + 120
    while not (written.exists() and written.read_text().strip()):
        assert process.poll() is None and time.monotonic() < deadline, "Firefox did not start"
        time.sleep(0.05)
    return int(written.read_text())


def _received(stream):
    """A message is its length, a colon, and JSON."""
    length = b""
    while (byte := stream.read(1)) != b":":
        assert byte, "Firefox closed the connection"
        length += byte
    return json.loads(stream.read(int(length)))


@contextmanager
def firefox(program, profile):
    """Gives a function that sends one WebDriver command, and returns its value."""
    (profile / "user.js").write_text('user_pref("marionette.port", 0);\n')
    process = subprocess.Popen(
        [program, "--headless", "--marionette", "--offline", "--no-remote", "--profile", profile],
        env=os.environ | {"HOME": str(profile)},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    try:
        address = ("127.0.0.1", _port(process, profile))
        with socket.create_connection(address, 120) as line, line.makefile("rb") as stream:

            def send(command, **parameters):
                message = json.dumps([0, 0, f"WebDriver:{command}", parameters]).encode()
                line.sendall(b"%d:%b" % (len(message), message))
                _, _, error, result = _received(stream)
                assert not error, error
                return (result or {}).get("value")

            _received(stream)  # the greeting
            send("NewSession", timeouts={"implicit": 30_000})
            yield send
    finally:
        process.kill()
        process.wait()
