"""Leaves "kept" in the buffer of one file for each thing that can hold a file."""

import ctypes
import gzip
import json
import sys  # noqa: F401
from typing import TextIO

import helper


def unflushed(name: str) -> TextIO:
    file = open(name, "w")
    file.write("kept")
    return file


class Finaliser:
    """It needs the module's globals when it goes."""

    def __init__(self) -> None:
        self.file = open("finaliser", "w")

    def __del__(self) -> None:
        self.file.write(json.loads('"kept"'))


held = unflushed("global")
registers["packed"] = gzip.open("packed.gz", "wt")
registers["packed"].write("kept")
finaliser = Finaliser()
helper.held = unflushed("helper")
instruction_handlers["HOLD"] = lambda words, file=unflushed("handler"): None
idt[9] = unflushed("interrupt").flush
registers["r"] = unflushed("register")
registers["added"] = unflushed("added-register")
immutables["+added"] = unflushed("immutable")
settings["added"] = unflushed("setting")
stacks["s"] = [[unflushed("stack")]]
stacks["added_stack"] = [unflushed("added-stack")]

c = ctypes.CDLL(None)
c.fopen.restype = ctypes.c_void_p
c.fputs(b"kept", ctypes.c_void_p(c.fopen(b"c", b"w")))
