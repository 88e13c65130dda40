"""The rules that every command's arguments follow, beyond Typer's own."""

import re
from collections import Counter
from typing import Any

from typer.core import TyperCommand, TyperOption

from sptdb.errors import BadInput


class Command(TyperCommand):
    """Refuses a second value for an option that takes one, where Typer would drop the first."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _, _, given = self.make_parser(ctx).parse_args(list(args))
        for option, times in Counter(given).items():
            if times == 1 or not isinstance(option, TyperOption) or option.multiple:
                continue
            if option.secondary_opts or not option.is_flag:
                name = " or ".join([option.opts[0], *option.secondary_opts])
                raise BadInput(f"give {name} once, not {times} times")
        return super().parse_args(ctx, args)


class WithSignedTerms(Command):
    """A term or a gate may open with a minus. After a space, that is not taken for an option."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        from sptdb.readers.text.operators import looks_like_terms

        def is_signed_term(text: str) -> bool:
            return bool(re.match(r"-(?!-|[a-z]$)", text)) and (
                looks_like_terms(text) or "n[" in text
            )

        return super().parse_args(ctx, [f" {a}" if is_signed_term(a) else a for a in args])
