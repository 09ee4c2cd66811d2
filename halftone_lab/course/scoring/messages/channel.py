"""Send and receive messages over a pair of pipes. A message is a JSON object, and may have bytes attached."""

import json
import os
import struct
from contextlib import suppress
from typing import IO, Any

Message = dict[str, Any]

ATTACHED = "attached"  # the key under which a message has its bytes
_SIZES = struct.Struct("<QQ")  # of the JSON and of the attached bytes
_MOST_JSON, _MOST_ATTACHED = 20_000_000, 200_000_000


class ChannelClosed(Exception):
    """The process at the other end has ended, or has sent something that is not a message."""


class Channel:
    """One end of a conversation between two processes."""

    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self._incoming, self._outgoing = incoming, outgoing

    @classmethod
    def on_descriptors(cls, incoming: int, outgoing: int) -> "Channel":
        return cls(os.fdopen(incoming, "rb"), os.fdopen(outgoing, "wb"))

    @classmethod
    def on_standard_streams(cls) -> "Channel":
        """Take over this program's input and output, so that whatever it reads or prints later is nothing."""
        channel = cls.on_descriptors(os.dup(0), os.dup(1))
        nothing = os.open(os.devnull, os.O_RDWR)
        os.dup2(nothing, 0)
        os.dup2(nothing, 1)
        os.close(nothing)
        return channel

    def send(self, message: Message, attached: bytes | bytearray = b"") -> None:
        text = json.dumps(message).encode("ascii")
        try:
            self._outgoing.write(_SIZES.pack(len(text), len(attached)) + text + attached)
            self._outgoing.flush()
        except (OSError, ValueError):
            raise ChannelClosed from None

    def receive(self) -> Message:
        """Wait for the next message. Any bytes that came with it are under the key `ATTACHED`."""
        try:
            text_size, attached_size = _SIZES.unpack(self._read(_SIZES.size))
            if text_size > _MOST_JSON or attached_size > _MOST_ATTACHED:
                raise ChannelClosed
            return {**json.loads(self._read(text_size)), ATTACHED: self._read(attached_size)}
        except (OSError, RecursionError, TypeError, ValueError):
            raise ChannelClosed from None

    def ask(self, message: Message, attached: bytes = b"") -> Message:
        """Send a message, and return the reply."""
        self.send(message, attached)
        return self.receive()

    def close(self) -> None:
        for stream in (self._outgoing, self._incoming):
            with suppress(OSError):
                stream.close()

    def _read(self, size: int) -> bytes:
        if len(content := self._incoming.read(size)) < size:
            raise ChannelClosed
        return content
