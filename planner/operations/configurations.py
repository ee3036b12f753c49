"""A method with its parameters, written like `annealing:cooling=0.99`, and presets of those."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace

from planner.files.disk import home, read_bytes, write_bytes
from planner.files.errors import InputError
from planner.files.tables import columns_of, with_values
from planner.files.words import listing
from planner.problems.kind import AnyKind
from planner.search.core.options import Options


@dataclass(frozen=True)
class Configuration:
    """Beside the method's own parameters, it can set `threads` and `sharing`."""

    method: str
    params: tuple[tuple[str, str], ...] = ()

    def __str__(self) -> str:
        return self.method + ":" * bool(self.params) + ",".join(map("=".join, self.params))

    @staticmethod
    def parse(text: str) -> "Configuration":
        method, _, rest = text.partition(":")
        pairs = [part.partition("=") for part in rest.split(",") if part.strip()]
        if odd := [key for key, equals, _ in pairs if not equals]:
            raise InputError(f"In “{text}”, write “{odd[0]}” as KEY=VALUE.")
        params = {key.strip(): value.strip() for key, _, value in pairs}
        return Configuration(method.strip(), tuple(sorted(params.items())))

    @staticmethod
    def of(kind: AnyKind, options: Options) -> "Configuration":
        """With only what differs from the defaults."""
        row = with_values(kind.method(options.method).parameters(), options.params, "parameter")
        params = {
            c.option: c.show(row, {})
            for c in columns_of(type(row))
            if getattr(row, c.key) != c.default
        }
        if options.threads > 1:
            params |= {"threads": str(options.threads), "sharing": options.sharing}
        return Configuration(options.method, tuple(sorted(params.items())))

    def applied(self, options: Options) -> Options:
        params = dict(self.params)
        threads = params.pop("threads", str(options.threads))
        sharing = params.pop("sharing", options.sharing)
        if not (threads.isascii() and threads.isdigit()):
            raise InputError(f"In “{self}”, the threads must be a whole number.")
        return replace(
            options, method=self.method, params=params, threads=int(threads), sharing=sharing
        )

    def check(self, kind: AnyKind) -> None:
        Configuration.of(kind, self.applied(Options(threads=1)))

    def with_params(self, params: Mapping[str, str]) -> "Configuration":
        return replace(self, params=tuple(sorted((dict(self.params) | dict(params)).items())))


def presets() -> dict[str, Configuration]:
    path = home() / "presets.json"
    try:
        saved = json.loads(read_bytes(path)) if path.exists() else {}
        return {name: Configuration.parse(text) for name, text in saved.items()}
    except (ValueError, AttributeError) as error:
        raise InputError(
            f"The presets are damaged ({error}). Correct or delete the file.", path
        ) from error


def preset_named(name: str) -> Configuration:
    if name not in (known := presets()):
        remedy = f"Use {listing(known, 'or', 20)}." if known else "Tuning, in Compare, saves them."
        raise InputError(f"There is no preset “{name}”. {remedy}")
    return known[name]


def save_preset(name: str, configuration: Configuration) -> None:
    texts = {key: str(value) for key, value in (presets() | {name: configuration}).items()}
    home().mkdir(parents=True, exist_ok=True)
    write_bytes(home() / "presets.json", json.dumps(texts, indent=1).encode())
