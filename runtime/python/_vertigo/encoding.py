"""Lets `json` encode the views. Its C encoder knows only real lists and dicts."""

import sys
from collections.abc import Callable
from typing import Any

from _vertigo.stack import Stack
from _vertigo.variables import View


def teach_json() -> None:
    try:
        import _json
    except ImportError:
        return
    make_plain_encoder = _json.make_encoder

    def make_encoder(markers: Any, default: Callable[[Any], Any], *settings: Any) -> Any:
        def copy_or_default(value: Any) -> Any:
            return value.copy() if isinstance(value, (Stack, View)) else default(value)

        return make_plain_encoder(markers, copy_or_default, *settings)

    # Importing `json` itself would slow the start of every program.
    vars(_json)["make_encoder"] = make_encoder
    if "json.encoder" in sys.modules:
        vars(sys.modules["json.encoder"])["c_make_encoder"] = make_encoder
