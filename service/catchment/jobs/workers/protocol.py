"""Messages between the service and a worker process: a line of JSON, then the byte strings that it announces."""

import json
from dataclasses import dataclass, field
from typing import IO, Any


@dataclass(frozen=True)
class Message:
    kind: str
    values: dict[str, Any] = field(default_factory=dict)
    contents: list[bytes] = field(default_factory=list)


def send(pipe: IO[bytes], message: Message) -> None:
    sizes = [len(content) for content in message.contents]
    pipe.write(json.dumps([message.kind, message.values, sizes], default=lambda number: number.item()).encode() + b"\n")
    pipe.writelines(message.contents)
    pipe.flush()


def receive(pipe: IO[bytes]) -> Message | None:
    """None once the other side has gone, even in the middle of a message."""
    line = pipe.readline()
    if not line.endswith(b"\n"):
        return None
    kind, values, sizes = json.loads(line)
    contents = [pipe.read(size) for size in sizes]
    return Message(kind, values, contents) if [len(content) for content in contents] == sizes else None
