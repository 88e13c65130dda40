"""What a file may make us allocate. A few compressed or sparse bytes can stand for gigabytes."""

from collections.abc import Iterable
from math import prod

from sptdb.errors import BadInput
from sptdb.limits import MAX_STATE_ENTRIES, MAX_STATE_TENSORS, MAX_TENSOR_ENTRIES


def require_small(name: str, shapes: Iterable[Iterable[int]]) -> None:
    """Refuse arrays of these shapes if one, or all of them together, are past the limits."""
    total = 0
    for count, shape in enumerate(shapes, 1):
        entries = prod(map(int, shape))
        total += entries
        if entries > MAX_TENSOR_ENTRIES:
            raise BadInput(
                f"{name} is past the limit of {MAX_TENSOR_ENTRIES:,} entries in one array"
            )
        if total > MAX_STATE_ENTRIES:
            raise BadInput(f"{name} is past the limit of {MAX_STATE_ENTRIES:,} entries in all")
        if count > MAX_STATE_TENSORS:
            raise BadInput(f"{name} is past the limit of {MAX_STATE_TENSORS:,} tensors")
