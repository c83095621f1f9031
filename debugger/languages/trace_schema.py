"""The JSON Schema of traces, made from every language's trace types.

After a change to those, write `schema.json` again with `python -m debugger.languages.trace_schema`.
"""

import operator
from functools import reduce
from typing import Any

import msgspec

from debugger.languages.registry import LANGUAGES
from debugger.traces.format import FORMAT, SCHEMA_PATH, VERSION


def schema() -> dict[str, Any]:
    documents: list[Any] = [language.traces.get().document for language in LANGUAGES]
    generated = msgspec.json.schema(reduce(operator.or_, documents))
    del generated["discriminator"]
    for definition in generated["$defs"].values():
        definition["description"] = " ".join(definition["description"].split())
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": f"{FORMAT} {VERSION}", **generated}


if __name__ == "__main__":
    SCHEMA_PATH.write_bytes(msgspec.json.format(msgspec.json.encode(schema()), indent=1) + b"\n")
