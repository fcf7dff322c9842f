"""The OpenAPI document, made from the one schema and the table of operations.

It only describes. The reader checks bodies, in a worker, and also takes Dutch names and numbers typed as text.
"""

from functools import cache
from typing import Any

from catchment import __version__
from catchment.model.catalogue import DEFAULT_LANGUAGE, text, use_language
from catchment.web.openapi import answers, inputs, paths, plans, surveys


@cache
@use_language(DEFAULT_LANGUAGE)
def document(key_required: bool) -> dict[str, Any]:
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "Catchment",
            "version": __version__,
            "description": text("command.catchment"),
        },
        "paths": paths.all_paths() | plans.paths() | surveys.paths(),
        "components": {
            "schemas": inputs.schemas() | answers.schemas() | plans.schemas() | surveys.schemas(),
            "securitySchemes": {
                "key": {"type": "http", "scheme": "bearer", "description": text("openapi.key")},
                "link": {"type": "http", "scheme": "bearer", "description": text("openapi.link_secret")},
            },
        },
        "security": [{"key": []}] if key_required else [],
    }
